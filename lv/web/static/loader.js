// Starts PyScript, showing true progress, and notices the failures that it would only log.

const WASM_TYPE = "application/wasm";

/** Resolves once Python has run the page's script, and rejects if it never will. */
export async function load() {
  const needed = Object.entries(lvFiles.files).filter(([, file]) => file.first);
  const sizes = Object.fromEntries(needed.map(([name, file]) => [name, file.size]));
  const advance = progressBar(sizes);
  const restoreDatabase = hideDatabase();
  const { instantiateStreaming } = WebAssembly;
  const listening = new AbortController();
  const { signal } = listening;

  try {
    await new Promise((resolve, reject) => {
      addEventListener("py:done", resolve, { signal });
      addEventListener("unhandledrejection", (event) => reject(event.reason), { signal });

      // PyScript would ask for these files one after another. Start them all now, and hand
      // each one over when it is asked for.
      answerFetches(startDownloads(sizes, advance, reject));

      // Pyodide waits for ever when the browser cannot compile it.
      WebAssembly.instantiateStreaming = (...args) => {
        const result = instantiateStreaming(...args);
        result.catch(reject);
        return result;
      };

      startPyScript(reject).catch(reject);
    });
  } finally {
    listening.abort();
    restoreDatabase();
    WebAssembly.instantiateStreaming = instantiateStreaming;
  }
}

/** PyScript and Pyodide ask for files by their plain names, beside the page. */
function answerFetches(started) {
  const { fetch } = globalThis;
  const address = (resource) => new URL(resource.url ?? resource, document.baseURI).href;
  const names = new Map(Object.keys(lvFiles.files).map((name) => [address(name), name]));
  globalThis.fetch = (resource, options) => {
    const name = names.get(address(resource));
    if (!name) return fetch(resource, options);
    const response = started.get(name);
    started.delete(name);
    return response ?? lvFiles.fetch(name, options);
  };
}

/**
 * PyScript opens a database of packages, which lv does not use, and cannot start where storage
 * is forbidden. This gives it an empty one, and returns a function that undoes that.
 */
function hideDatabase() {
  const real = Object.getOwnPropertyDescriptor(globalThis, "indexedDB");
  const giving = (result) => () => {
    const request = {};
    queueMicrotask(() => request.onsuccess({ target: { result } }));
    return request;
  };
  const store = { getAllKeys: giving([]), clear: giving() };
  const value = { open: giving({ transaction: () => ({ objectStore: () => store }), close() {} }) };
  Object.defineProperty(globalThis, "indexedDB", { value, configurable: true });
  return () => (real ? Object.defineProperty(globalThis, "indexedDB", real) : delete globalThis.indexedDB);
}

/** Returns a function that moves the bar on by a number of bytes. */
function progressBar(sizes) {
  const bar = document.querySelector("#loader progress");
  bar.max = Object.values(sizes).reduce((total, size) => total + size);
  bar.value = 0;
  return (bytes) => {
    bar.value += bytes;
  };
}

/** Returns the pending responses by their names. */
function startDownloads(sizes, advance, fail) {
  const started = new Map();
  for (const [name, size] of Object.entries(sizes)) {
    if (name.endsWith(".mjs")) {
      // A module's bytes cannot be watched, so they count when it has arrived.
      import(`lv/${name}`).then(() => advance(size), fail);
    } else {
      const response = download(name);
      // Counted on a copy: browsers cache compiled WebAssembly only for a real response.
      response.then((arrived) => count(arrived.clone().body, advance)).catch(fail);
      started.set(name, response);
    }
  }
  return started;
}

async function download(name) {
  const response = await lvFiles.fetch(name).catch((error) => {
    throw new Error(`${name}: ${error.message}`);
  });
  if (!response.ok) throw new Error(`${name}: HTTP ${response.status}`);
  // Browsers refuse WebAssembly under any other type, and many school servers do not know it.
  if (name.endsWith(".wasm") && response.headers.get("Content-Type") !== WASM_TYPE) {
    return new Response(response.body, { headers: { "Content-Type": WASM_TYPE } });
  }
  return response;
}

async function count(stream, advance) {
  const reader = stream.getReader();
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    advance(chunk.value.length);
  }
}

async function startPyScript(fail) {
  await import("./bridge.js");
  const { config, hooks } = await import("lv/pyscript/core.js");
  if (!config.py?.interpreter) throw new Error("pyscript.toml: no interpreter");
  // An exception in Python reaches stderr as an Error; printed text comes as a string.
  hooks.main.onReady.add(({ io }) => {
    const { stderr } = io;
    io.stderr = (message, ...rest) => {
      if (message instanceof Error) fail(message);
      stderr(message, ...rest);
    };
  });
}
