// Starts a second Python, off the main thread, and runs the page's jobs in it.

const MAX_OUTPUT = 50_000;
const HEARTBEAT_MS = 2000;
// Addresses under this are never fetched: they name the files that the page supplies.
const ROOT = "file:///lv/";
const asked = new Map();
const running = new Set();
let python;
let loading = Promise.resolve();
let printed = 0;

/** A stream for Python that passes text on as it is written, with or without a newline. */
function outputStream() {
  const decoder = new TextDecoder();
  return {
    write(bytes) {
      if (printed <= MAX_OUTPUT) {
        const text = decoder.decode(bytes.slice(0, MAX_OUTPUT), { stream: true });
        printed += bytes.length + 20;
        postMessage({ output: text, cut: printed > MAX_OUTPUT });
      }
      return bytes.length;
    },
  };
}

/** The address of one of lv's files, or else its bytes. */
function locate(name) {
  postMessage({ wanted: name });
  return new Promise((resolve) => asked.set(name, [...(asked.get(name) ?? []), resolve]));
}

const fetchAddress = fetch;
globalThis.fetch = async (resource, options) => {
  if (!String(resource).startsWith(ROOT)) return fetchAddress(resource, options);
  const name = String(resource).slice(ROOT.length);
  const file = await locate(name);
  const response = typeof file === "string" ? await fetchAddress(file, options) : new Response(file);
  if (!response.ok) throw new Error(`${name}: HTTP ${response.status}`);
  // Browsers refuse WebAssembly under any other type, and many school servers do not know it.
  const headers = { "Content-Type": "application/wasm" };
  const mistyped = name.endsWith(".wasm") && response.headers.get("Content-Type") !== headers["Content-Type"];
  return mistyped ? new Response(response.body, { headers }) : response;
};

async function startPython() {
  const load = async (name) => import(await locate(name));
  const [{ loadPyodide }, { default: createPyodideModule }, response, { Helpers }, helper] = await Promise.all([
    load("pyodide/pyodide.mjs"),
    load("pyodide/pyodide.asm.mjs"),
    fetch(`${ROOT}lv.zip`),
    load("worker-helpers.js"),
    locate("worker-kernels.js"),
  ]);
  globalThis.lvHelpers = new Helpers(helper);
  const pyodide = await new Promise((resolve, reject) => {
    // Pyodide waits for ever when its WebAssembly does not arrive.
    const { instantiateStreaming } = WebAssembly;
    WebAssembly.instantiateStreaming = (...args) => {
      const result = instantiateStreaming(...args);
      result.catch(reject);
      return result;
    };
    loadPyodide({ indexURL: `${ROOT}pyodide/`, createPyodideModule }).then(resolve, reject);
  });
  pyodide.FS.writeFile("/lv.zip", new Uint8Array(await response.arrayBuffer()));
  pyodide.runPython('import sys; sys.path.insert(0, "/lv.zip")');
  pyodide.setStdin({ error: true });
  pyodide.setStdout(outputStream());
  pyodide.setStderr(outputStream());
  return pyodide;
}

async function loadPackages(pyodide, names) {
  const problems = [];
  await pyodide.loadPackage(names, { messageCallback() {}, errorCallback: (text) => problems.push(text) });
  if (problems.length) throw Object.assign(new Error(problems.at(-1)), { unfetched: true });
}

/** Lets waiting messages in, without the delay of a timer. */
function breathe() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

async function run({ id, packages, request }) {
  running.add(id);
  const pyodide = await python;
  await (loading = loading.then(() => loadPackages(pyodide, packages)));
  printed = 0;
  const dispatch = pyodide.pyimport("lv.web.worker_main");
  const argument = pyodide.toPy(request);
  const reports = dispatch.reports(argument);
  try {
    for (const report of reports) {
      if (report.length) postMessage({ id, report: report.toJs() });
      report.destroy();
      await breathe();
      if (!running.has(id)) break;
    }
  } finally {
    running.delete(id);
    for (const proxy of [reports, argument, dispatch]) proxy.destroy();
  }
}

onmessage = ({ data }) => {
  if (data.supplied) {
    for (const resolve of asked.get(data.supplied) ?? []) resolve(data.file);
    asked.delete(data.supplied);
  } else if (data.lock) {
    // Pyodide tells an iPad from a Mac by this, to avoid a crash there, and workers lack it.
    Object.defineProperty(navigator, "maxTouchPoints", { value: data.maxTouchPoints });
    python = startPython();
    // The page waits for this lock, and so learns at once if the worker is gone.
    navigator.locks?.request(data.lock, () => new Promise(() => postMessage({ locked: true }))).catch(() => {});
    setInterval(() => running.size && postMessage({}), HEARTBEAT_MS);
  } else if (data.cancel) {
    running.delete(data.cancel);
  } else {
    run(data).catch((error) => postMessage({ died: String(error.message ?? error), unfetched: error.unfetched }));
  }
};
