// Makes Pyodide's memory smaller to download.

/** Freed memory still holds what it held, which would have to be downloaded. */
export function wipeUnused(module) {
  const top = module._sbrk(0);
  const taken = [];
  for (let size = 1 << 20; size >= 8; size = size > 512 ? size >> 1 : size - 8) {
    for (;;) {
      const address = module._malloc(size);
      taken.push(address);
      module.HEAPU8.fill(0, address, address + module._malloc_usable_size(address));
      if (address + size > top - (1 << 16)) break;
    }
    module._free(taken.pop());
  }
  for (const address of taken) module._free(address);
}

/**
 * Pyodide's header, the static data and the heap. The stack, between those two, is empty. Most
 * static data is as the WebAssembly file left it, so only the difference is kept.
 */
export function sections(snapshot, module, initial) {
  const [, start] = new Uint32Array(snapshot.buffer);
  const words = new Uint32Array(snapshot.buffer, start);
  return {
    header: snapshot.subarray(0, start),
    statics: initial.map((word, i) => word ^ words[i]),
    heap: snapshot.subarray(start + module.___heap_base, start + module._sbrk(0)),
  };
}
