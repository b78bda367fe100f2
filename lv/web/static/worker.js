// Starts a second Python, off the main thread, and runs lv.lab's jobs in it.

const MAX_OUTPUT = 50_000;
const HEARTBEAT_MS = 2000;
const running = new Set();
let python;
let loading = Promise.resolve();
let printed = 0;

function print(line) {
  if (printed > MAX_OUTPUT) return;
  printed += line.length + 20;
  postMessage({ output: line.slice(0, MAX_OUTPUT), cut: printed > MAX_OUTPUT });
}

async function startPython(base) {
  const { loadPyodide } = await import(`${base}pyodide/pyodide.mjs`);
  const [pyodide, response] = await Promise.all([
    loadPyodide({ indexURL: `${base}pyodide/`, stdout: print, stderr: print }),
    fetch(`${base}lv.zip`),
  ]);
  if (!response.ok) throw new Error(`lv.zip: HTTP ${response.status}`);
  pyodide.FS.writeFile("/lv.zip", new Uint8Array(await response.arrayBuffer()));
  pyodide.runPython('import sys; sys.path.insert(0, "/lv.zip")');
  pyodide.setStdin({ error: true });
  return pyodide;
}

async function loadPackages(pyodide, names) {
  const problems = [];
  await pyodide.loadPackage(names, { messageCallback() {}, errorCallback: (text) => problems.push(text) });
  if (problems.length) throw new Error(problems.at(-1));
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
  const dispatch = pyodide.pyimport("lv.lab.dispatch");
  const argument = pyodide.toPy(request);
  const reports = dispatch.reports(argument);
  try {
    for (const report of reports) {
      postMessage({ id, report: report.toJs() });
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
  if (data.base) {
    python = startPython(data.base);
    // The page waits for this lock, and so learns at once if the worker is gone.
    navigator.locks?.request(data.lock, () => new Promise(() => postMessage({ locked: true }))).catch(() => {});
    setInterval(() => running.size && postMessage({}), HEARTBEAT_MS);
  } else if (data.cancel) {
    running.delete(data.cancel);
  } else {
    run(data).catch((error) => postMessage({ died: String(error.message ?? error) }));
  }
};
