// Restores the Python that the build saved, through a private part of Pyodide.

import { linkLightly } from "./linking.js";

const SECTIONS = ["header", "statics", "heap", "stdlib", "leftOut"];
const IO_ERROR = 29; // EIO, in Emscripten
const HEADER_ROOM = 4096;
const STDLIB_MOUNT = "/lib/python314.zip";
export const LATER = "later.bin";
const DECODER = "decoder.bin";

/** The sections that lv/site/snapshot.py packed, once it is gunzipped. */
export function unpack(buffer) {
  const lengths = new Uint32Array(buffer, 0, SECTIONS.length);
  let end = lengths.byteLength;
  const next = (length) => new Uint8Array(buffer, (end += length) - length, length);
  return Object.fromEntries(SECTIONS.map((name, i) => [name, next(lengths[i])]));
}

/**
 * `boot(options)` starts Pyodide, whose module `createModule` makes while the sections arrive.
 * `early` is a promise of later.bin, if this start needs it.
 */
export async function restore(sections, early, boot, createModule) {
  // Pyodide gets only a header, and that late. Filling the memory here spares it a copy.
  const header = new Uint8Array(HEADER_ROOM);
  const createPyodideModule = async (settings) => {
    let initial;
    settings.preRun.push((module) => (initial = module.HEAPU32.slice(0, module.___stack_low / 4)));
    linkLightly(settings);
    const module = await createModule(settings);
    fillMemory(module, initial, await sections);
    header.set((await sections).header);
    new Uint32Array(header.buffer)[1] = HEADER_ROOM; // where the memory would begin
    return module;
  };
  const pyodide = await boot({ _loadSnapshot: header, createPyodideModule });
  const { stdlib, leftOut } = await sections;
  await mountLater(pyodide.FS, early);
  pyodide.FS.writeFile(STDLIB_MOUNT, stdlib);
  const preload = pyodide.pyimport("lv.web.preload");
  preload.resume(new TextDecoder().decode(leftOut), await installer(pyodide.FS));
  preload.destroy();
  return pyodide;
}

function fillMemory(module, initial, { statics, heap }) {
  const end = module.___heap_base + heap.length;
  if (end > module.HEAPU8.length) module.growMemory(end);
  module.HEAPU8.set(heap, module.___heap_base);
  // The snapshot holds only how static data differs from its initial state. That also keeps the
  // way of calling C functions that Python chose for this browser, in place of Node's.
  const changes = new Uint32Array(statics.buffer, statics.byteOffset, initial.length);
  const words = module.HEAPU32;
  for (let i = 0; i < initial.length; i++) words[i] = initial[i] ^ changes[i];
}

/** An import cannot wait, so this blocks. Null if the file cannot be had. */
function fetchAtOnce(name) {
  const request = new XMLHttpRequest();
  request.open("GET", lvFiles.url(name), false);
  request.overrideMimeType("text/plain; charset=x-user-defined");
  try {
    request.send();
  } catch {
    return null;
  }
  return request.status === 200 ? Uint8Array.from(request.responseText, (character) => character.charCodeAt(0)) : null;
}

/**
 * Gives a function that replaces the standard library by an archive with more of it, and says
 * whether it could. A request that blocks misses the stored site, so decoder.bin is fetched ahead:
 * once the page is ready, or now if the link names a table of the user's own.
 */
async function installer(FS) {
  const fetched = {};
  const fetchDecoder = async () => {
    const response = await lvFiles.fetch(DECODER);
    if (response.ok) fetched[DECODER] = new Uint8Array(await response.arrayBuffer());
  };
  if (/[#&]data=own/.test(location.hash)) await fetchDecoder().catch(() => {});
  else addEventListener("py:done", () => fetchDecoder().catch(() => {}), { once: true });
  return (name) => {
    const bytes = fetched[name] ?? fetchAtOnce(name);
    if (bytes) FS.writeFile(STDLIB_MOUNT, bytes);
    return Boolean(bytes);
  };
}

/** Mounts later.bin, which is fetched once the page is ready, or at once if Python reads it sooner. */
async function mountLater(FS, early) {
  FS.writeFile("/lv.zip", new Uint8Array((await early) ?? 0));
  if (early) return;
  const { node } = FS.lookupPath("/lv.zip");
  const fetching = new AbortController();
  const fill = (bytes) => {
    for (const [key, value] of [["contents", bytes], ["usedBytes", bytes.length]]) {
      Object.defineProperty(node, key, { value, writable: true });
    }
    fetching.abort();
  };
  for (const key of ["contents", "usedBytes"]) {
    const get = () => {
      fetching.abort();
      const bytes = fetchAtOnce(LATER);
      if (!bytes) throw new FS.ErrnoError(IO_ERROR);
      fill(bytes);
      return node[key];
    };
    Object.defineProperty(node, key, { get });
  }
  const start = async () => {
    const response = await lvFiles.fetch(LATER, { signal: fetching.signal });
    if (response.ok) fill(new Uint8Array(await response.arrayBuffer()));
  };
  addEventListener("py:done", () => start().catch(() => {}), { once: true });
}
