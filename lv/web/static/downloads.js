// Fetches the files that the start needs, and shows true progress.

const bar = document.querySelector("#loader progress");
// Each move of the bar has the page painted again, which takes time from the start itself.
const BAR_INTERVAL_MS = 250;
let total = 0;
let arrived = 0;
let timer = null;

/** Promises of what to answer, by address, when PyScript or Pyodide fetches something. */
export const answers = new Map();

/** Counts bytes that have arrived, and has the bar show them soon. */
function report(bytes) {
  arrived += bytes;
  timer ??= setTimeout(() => {
    timer = null;
    bar.max = total;
    bar.value = arrived;
  }, BAR_INTERVAL_MS);
}

/** Adds a file to the bar. */
function expect(name) {
  total += lvFiles.files[name].size;
  bar.value += 0; // makes it determinate, which ends its animation
  report(0);
}

/** A module's bytes cannot be watched, so they count when it has arrived. */
export async function importModule(name) {
  expect(name);
  const module = await import(lvFiles.moduleUrl(name));
  report(lvFiles.files[name].size);
  return module;
}

/** Shows the progress of a file that start.js has asked for, and gives what it made of it. */
export function watch(name, job) {
  expect(name);
  const { size } = lvFiles.files[name];
  let shown = 0;
  const show = (bytes) => {
    report(Math.min(bytes, size) - shown);
    shown = Math.min(bytes, size);
  };
  job.onProgress = () => show(job.received);
  job.onProgress();
  return job.result.finally(() => show(size));
}

export async function download(name) {
  expect(name);
  let left = lvFiles.files[name].size;
  const advance = (bytes) => {
    report(Math.min(bytes, left));
    left -= Math.min(bytes, left);
  };
  try {
    const response = await lvFiles.fetch(name);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    count(response.clone().body, advance).catch(() => {}).then(() => advance(left));
    return response;
  } catch (error) {
    advance(left);
    throw new Error(`${name}: ${error.message}`, { cause: error });
  }
}

async function count(stream, advance) {
  const reader = stream.getReader();
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    advance(chunk.value.length);
  }
}
