// Fetches the files that the start needs, and shows true progress.

const bar = document.querySelector("#loader progress");
// Each move of the bar has the page painted again, which takes time from the start itself.
const BAR_INTERVAL_MS = 250;
let total = 0;
let arrived = 0;
let timer = null;

/** Promises of what to answer, by address, when PyScript or Pyodide fetches something. */
export const answers = new Map();

/** Adds a file to the bar. Gives a function that takes how much of it has come; by default, all. */
function expect(name) {
  const { size } = lvFiles.files[name];
  let counted = 0;
  const report = (bytes = size) => {
    arrived += Math.min(bytes, size) - counted;
    counted = Math.min(bytes, size);
    timer ??= setTimeout(() => {
      timer = null;
      bar.max = total;
      bar.value = arrived;
    }, BAR_INTERVAL_MS);
  };
  total += size;
  bar.value += 0; // makes it determinate, which ends its animation
  report(0);
  return report;
}

/** A module's bytes cannot be watched, so they count when it has arrived. */
export function importModule(name) {
  return import(lvFiles.moduleUrl(name)).finally(expect(name));
}

/** Shows the progress of a file that start.js has asked for, and gives what it made of it. */
export function watch(name, job) {
  const report = expect(name);
  job.onProgress = () => report(job.received);
  job.onProgress();
  return job.result.finally(report);
}

export async function download(name) {
  const report = expect(name);
  try {
    const response = await lvFiles.fetch(name);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    let received = 0;
    const write = (chunk) => report((received += chunk.length));
    response.clone().body.pipeTo(new WritableStream({ write })).catch(() => {}).finally(report);
    return response;
  } catch (error) {
    report();
    throw new Error(`${name}: ${error.message}`, { cause: error });
  }
}
