// Spares the page the part of Emscripten's dynamic linking that only a worker's wheels need.
// The build links in the same way, since the snapshot holds the addresses of functions.

/** Makes Emscripten's settings leave out the C++ library's 3,700 exports, and WebGL's 260 imports. */
export function linkLightly(settings) {
  const { instantiateWasm } = settings;
  settings.instantiateWasm = (imports, done) => instantiateWasm(imports, (instance, module) => {
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      if (from === "GOT.func" && name.startsWith("emscripten_gl")) imports[from][name].value = 0;
    }
    const exports = Object.create(null);
    for (const name in instance.exports) if (!name.startsWith("_Z")) exports[name] = instance.exports[name];
    done({ exports }, module);
  });
}
