// Starts PyScript, showing true progress, and notices the failures that it would only log.

const WASM_TYPE = "application/wasm";

/** Resolves once Python has run the page's script, and rejects if it never will. */
export async function load() {
  const sizes = JSON.parse(document.getElementById("loader-sizes").textContent);
  const advance = progressBar(sizes);
  const { fetch } = globalThis;
  const { instantiateStreaming } = WebAssembly;
  const listening = new AbortController();
  const { signal } = listening;

  try {
    await new Promise((resolve, reject) => {
      addEventListener("py:done", resolve, { signal });
      addEventListener("unhandledrejection", (event) => reject(event.reason), { signal });

      // PyScript would ask for these files one after another. Start them all now, and hand
      // each one over when it is asked for.
      const started = startDownloads(sizes, advance, reject);
      globalThis.fetch = (resource, ...options) => {
        const url = new URL(resource.url ?? resource, document.baseURI).href;
        const response = started.get(url);
        started.delete(url);
        return response ?? fetch(resource, ...options);
      };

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
    globalThis.fetch = fetch;
    WebAssembly.instantiateStreaming = instantiateStreaming;
  }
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

/** Returns the pending responses by their addresses. */
function startDownloads(sizes, advance, fail) {
  const started = new Map();
  for (const [name, size] of Object.entries(sizes)) {
    const url = new URL(name, document.baseURI).href;
    if (name.endsWith(".mjs")) {
      // A module's bytes cannot be watched, so they count when it has arrived.
      import(url).then(() => advance(size), fail);
    } else {
      const response = download(name, url);
      // Counted on a copy: browsers cache compiled WebAssembly only for a real response.
      response.then((arrived) => count(arrived.clone().body, advance)).catch(fail);
      started.set(url, response);
    }
  }
  return started;
}

async function download(name, url) {
  const response = await fetch(url).catch((error) => {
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
  const { config, hooks } = await import("./pyscript/core.js");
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
