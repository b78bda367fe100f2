// Restores the Python that the build saved, through a private part of Pyodide.

const SECTIONS = 4;
const STDLIB = "pyodide/python_stdlib.zip";
const STDLIB_MOUNT = "/lib/python314.zip";

/** What lv/site/snapshot.py packed. gzip's checksum refuses a damaged file. */
export async function unpack(stream) {
  const buffer = await new Response(stream.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  let end = 4 * SECTIONS;
  const [memory, lv, stdlib, leftOut] = Array.from(
    new Uint32Array(buffer, 0, SECTIONS),
    (length) => new Uint8Array(buffer, (end += length) - length, length),
  );
  return { memory, lv, stdlib, leftOut: new TextDecoder().decode(leftOut) };
}

/** `boot(options, prepare)` starts Pyodide, and calls `prepare` with its module before it runs. */
export async function restore({ memory, lv, stdlib, leftOut }, boot) {
  const pyodide = await boot({ _loadSnapshot: memory, stdLibURL: "data:," }, (module) => {
    if (memory.length > module.HEAPU8.length) module.growMemory(memory.length);
    addStaticData(memory, module.HEAPU32.subarray(0, module.___heap_base / 4));
  });
  pyodide.FS.writeFile("/lv.zip", lv.slice());
  pyodide.FS.writeFile(STDLIB_MOUNT, stdlib.slice());
  const preload = pyodide.pyimport("lv.web.preload");
  preload.resume(leftOut, installer(pyodide.FS));
  preload.destroy();
  return pyodide;
}

/**
 * The snapshot holds only how static data differs from the WebAssembly file's. This also keeps
 * the way of calling C functions that Python chose for this browser, in place of Node's.
 */
function addStaticData(memory, initial) {
  const [, start] = new Uint32Array(memory.buffer, memory.byteOffset, 2);
  const words = new Uint32Array(memory.buffer, memory.byteOffset + start, initial.length);
  for (let i = 0; i < initial.length; i++) words[i] ^= initial[i];
}

/** A last resort, for a module that the build did not foresee. An import cannot wait, so this blocks. */
const installer = (FS) => () => {
  const request = new XMLHttpRequest();
  request.open("GET", lvFiles.url(STDLIB), false);
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`${STDLIB}: HTTP ${request.status}`);
  FS.writeFile(STDLIB_MOUNT, Uint8Array.from(request.responseText, (character) => character.charCodeAt(0)));
};
