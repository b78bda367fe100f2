// Loads the modules, wherever lvFiles keeps them.
// A classic script, because Firefox takes no import map once a module has begun to load.
(async () => {
  if (document.documentElement.dataset.lv !== "loading") return;
  // Under the service worker, Pyodide is nearly always stored, and counting would only delay it.
  const isStored = performance.getEntriesByType("navigation")[0]?.workerStart > 0;
  // These two take the longest, so they do not wait for the modules, which report on them.
  const wasm = (lvFiles.wasm = { received: 0 });
  wasm.result = lvFiles.fetch("pyodide/pyodide.asm.wasm").then((response) => {
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    // Counted on a copy: browsers cache compiled WebAssembly only for a real response.
    const write = (chunk) => {
      wasm.received += chunk.length;
      wasm.onProgress?.();
    };
    if (!isStored) {
      // Reading the copy costs time too, so it waits to see whether the line is slow.
      const copy = response.clone().body;
      const reading = setTimeout(() => copy.pipeTo(new WritableStream({ write })).catch(() => {}), 500);
      wasm.result.finally(() => {
        clearTimeout(reading);
        return copy.cancel();
      }).catch(() => {});
    }
    // Browsers refuse WebAssembly under any other type, and many school servers do not know it.
    const headers = { "Content-Type": "application/wasm" };
    const typed = response.headers.get("Content-Type") === headers["Content-Type"];
    return typed ? response : new Response(response.body, { headers });
  }).catch((error) => {
    throw new Error(`pyodide/pyodide.asm.wasm: ${error.message}`, { cause: error });
  }).then(WebAssembly.compileStreaming);
  wasm.result.catch(() => {});
  if ("snapshot.bin" in lvFiles.files) {
    const snapshot = (lvFiles.snapshot = { received: 0 });
    snapshot.result = lvFiles.forWorker("worker-gunzip.js").then((address) => {
      const worker = new Worker(address);
      worker.postMessage([lvFiles.url("snapshot.bin"), lvFiles.files["snapshot.bin"].unpacked]);
      return new Promise((resolve, reject) => {
        worker.onerror = (event) => {
          event.preventDefault();
          reject(new Error(event.message));
        };
        worker.onmessage = ({ data: { bytes, buffer, problem } }) => {
          snapshot.received += bytes ?? 0;
          snapshot.onProgress?.();
          if (buffer) resolve(buffer);
          if (problem !== undefined) reject(new Error(problem));
        };
      }).finally(() => worker.terminate());
    });
    snapshot.result.catch(() => {});
  }
  const add = (tag, properties) => document.head.append(Object.assign(document.createElement(tag), properties));
  const names = Object.keys(lvFiles.files).filter((name) => /\.m?js$/.test(name));
  const urls = await Promise.all(names.map((name) => lvFiles.url(name)));
  // In the single file modules have no folder, so they find each other by name. A site does without
  // the map, which a strict Content-Security-Policy would refuse.
  if (lvFiles.embedded) {
    const imports = Object.fromEntries(names.map((name, i) => [`lv/${name}`, urls[i]]));
    imports["./interpreter.js"] = imports["lv/interpreter.js"]; // as pyscript.toml names it
    add("script", { type: "importmap", textContent: JSON.stringify({ imports }) });
  }
  lvFiles.moduleUrl = (name) => urls[names.indexOf(name)];
  // Or each module would be fetched only when the one that imports it has arrived.
  for (const name of names.filter((file) => lvFiles.files[file].first)) {
    add("link", { rel: "modulepreload", href: lvFiles.moduleUrl(name) });
  }
  await (await import(lvFiles.moduleUrl("loader.js"))).load();
})().catch((error) => lvFail("failed", error));
