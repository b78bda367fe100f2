// Run by Node in a folder that holds Pyodide and lv.zip. Writes Python's memory there, and in
// modules.json the files that it holds, those that the page may come to need, and those with which
// it can open a file too.
import { readFileSync, writeFileSync } from "node:fs";
import { sections, wipeUnused } from "./heap.mjs";
import { linkLightly } from "./linking.mjs";
import createModule from "./pyodide.asm.mjs";
import { loadPyodide } from "./pyodide.mjs";

// The first screen needs html.escape, but not the 80 kB of entities that its module imports.
// Whatever imports html later gets it afresh, and whole.
const PREPARE = `
import types
sys.modules["html.entities"] = types.SimpleNamespace(html5=None)
from lv.web import preload
preload.prepare()
del sys.modules["html"], sys.modules["html.entities"]
`;
const IMPORTED = `
import json, sys
json.dumps([file for m in list(sys.modules.values()) if (file := getattr(m, "__dict__", {}).get("__file__"))])
`;

// So that the same sources give the same bytes, and an unchanged site is not downloaded again.
Date.now = () => 0;
Object.defineProperty(performance, "now", { value: () => 0 }); // Node 18 refuses an assignment

try {
  let initial;
  const pyodide = await loadPyodide({
    indexURL: process.cwd(), // see compile.mjs
    _makeSnapshot: true,
    _sysExecutable: "./this.program",
    env: { PYTHONHASHSEED: "0", PYTHONNODEBUGRANGES: "1", LANG: "C.UTF-8" },
    createPyodideModule(settings) {
      settings.preRun.push((module) => (initial = module.HEAPU32.slice(0, module.___stack_low / 4)));
      linkLightly(settings);
      return createModule(settings);
    },
  });
  pyodide.FS.writeFile("/lv.zip", readFileSync("lv.zip"));
  pyodide.runPython('import sys; sys.path.insert(0, "/lv.zip")');
  pyodide.runPython(PREPARE);
  // Pyodide makes a Python class for each kind of JavaScript object that it meets, which is slow.
  const meet = pyodide.runPython("lambda *kinds: None");
  const nodeList = { length: 0, [Symbol.toStringTag]: "NodeList", [Symbol.iterator]: () => [].values() };
  meet([], [].values(), nodeList, new Map(), new Uint8Array(), new ArrayBuffer(0), () => {});
  meet.destroy();
  wipeUnused(pyodide._module);
  const memory = sections(pyodide.makeMemorySnapshot(), pyodide._module, initial);
  for (const [name, data] of Object.entries(memory)) writeFileSync(`${name}.bin`, data);
  const before = pyodide.runPython(IMPORTED);
  pyodide.runPython("preload.import_the_rest()");
  const later = pyodide.runPython(IMPORTED);
  pyodide.runPython("preload.import_for_files()");
  writeFileSync("modules.json", `[${before}, ${later}, ${pyodide.runPython(IMPORTED)}]`);
} catch (error) {
  console.error(String(error.message));
  process.exitCode = 1;
}
