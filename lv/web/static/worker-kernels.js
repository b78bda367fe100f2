// A helper of the worker: runs a compiled kernel on each record that it is sent. It has no Python.

let kernels;
let kernel;
let address;

const instantiate = (code) => new WebAssembly.Instance(new WebAssembly.Module(code), { kernels }).exports;

function load([module, formulas, name, recordAddress]) {
  kernels = instantiate(module);
  formulas.forEach((code, slot) => kernels.table.set(slot, instantiate(code).formula));
  [kernel, address] = [kernels[name], recordAddress];
}

onmessage = ({ data: { program, record, end } }) => {
  if (program) load(program);
  while (kernels.memory.buffer.byteLength < end) kernels.memory.grow(1);
  const place = new Uint8Array(kernels.memory.buffer, address, record.length);
  place.set(record);
  kernel();
  record.set(place);
  postMessage(record, [record.buffer]);
};
