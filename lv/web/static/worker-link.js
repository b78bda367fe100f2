// The page's end of a worker: passes messages on, and notices when it dies.

import { isStoredLight } from "./offline.js";

// Even on a slow laptop, no job keeps silent this long.
const SILENCE_MS = 90_000;
const PATIENCE_MS = 3000;

async function isOutdated() {
  if (lvFiles.embedded || !navigator.onLine) return false;
  const tooLong = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  return (await Promise.race([lvFiles.currentPage().catch(() => {}), tooLong])) === null;
}

export class WorkerLink {
  /** What to say when the worker cannot start because the server has a newer build. */
  static outdated = "";

  /** `onMessage(kind, id, payload)`, where kind is "report", "output", "cut", "died" or "unstored". */
  constructor(onMessage) {
    this.onMessage = onMessage;
    this.started = this.start().catch((error) => this.die(error.message));
  }

  async start() {
    const address = await lvFiles.forWorker("worker.js");
    if (!this.onMessage) return;
    this.worker = new Worker(address, { type: "module" });
    const lock = `lv-${Math.random()}`;
    this.worker.postMessage({ lock, maxTouchPoints: navigator.maxTouchPoints });
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.die(event.message ?? "");
    };
    this.worker.onmessage = ({ data }) => {
      this.watch(this.watching);
      if (data.locked) navigator.locks.request(lock, () => this.die(""));
      if (data.wanted) this.supply(data.wanted).catch((error) => this.die(error.message));
      if (data.report) this.onMessage?.("report", data.id, data.report);
      if ("output" in data) this.onMessage?.("output", 0, data.output);
      if (data.cut) this.onMessage?.("cut", 0, "");
      if ("died" in data) this.die(data.died, data.unfetched);
    };
  }

  async supply(name) {
    const file = await lvFiles.forWorker(name);
    this.worker.postMessage({ supplied: name, file }, typeof file === "string" ? [] : [file]);
  }

  send(message) {
    this.started.then(() => this.worker?.postMessage(message));
  }

  run(id, packages, request) {
    this.send({ id, packages: packages.split(" ").filter(Boolean), request: request.toJs() });
  }

  cancel(id) {
    this.send({ cancel: id });
  }

  /** While this is on, a long silence counts as death. */
  watch(on) {
    this.watching = on;
    clearTimeout(this.timer);
    if (on) this.timer = setTimeout(() => this.die(""), SILENCE_MS);
  }

  /** `unfetched` says that the cause was a library that did not arrive. */
  async die(detail, unfetched = false) {
    if (this.dying) return; // ending it frees its lock, which would report it again with no cause
    this.dying = true;
    this.worker?.terminate();
    let kind = "died";
    if (this.onMessage && (await isOutdated())) detail = WorkerLink.outdated;
    else if (unfetched && (await isStoredLight())) kind = "unstored";
    const { onMessage } = this;
    this.stop();
    onMessage?.(kind, 0, detail);
  }

  stop() {
    this.onMessage = null;
    this.watch(false);
    this.worker?.terminate();
  }
}
