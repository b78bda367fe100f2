// The page's end of a worker: passes messages on, and notices when it dies.

// Even on a slow laptop, no job keeps silent this long.
const SILENCE_MS = 90_000;

export class WorkerLink {
  /** `onMessage(kind, id, payload)`, where kind is "report", "output", "cut" or "died". */
  constructor(onMessage) {
    this.onMessage = onMessage;
    this.worker = new Worker(new URL("worker.js", document.baseURI), { type: "module" });
    const lock = `lv-${Math.random()}`;
    this.worker.postMessage({ base: new URL(".", document.baseURI).href, lock });
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.die(event.message ?? "");
    };
    this.worker.onmessage = ({ data }) => {
      this.watch(this.watching);
      if (data.locked) navigator.locks.request(lock, () => this.die(""));
      if (data.report) this.onMessage?.("report", data.id, data.report);
      if ("output" in data) this.onMessage?.("output", 0, data.output);
      if (data.cut) this.onMessage?.("cut", 0, "");
      if ("died" in data) this.die(data.died);
    };
  }

  run(id, packages, request) {
    this.worker.postMessage({ id, packages: packages.split(" ").filter(Boolean), request: request.toJs() });
  }

  cancel(id) {
    this.worker.postMessage({ cancel: id });
  }

  /** While this is on, a long silence counts as death. */
  watch(on) {
    this.watching = on;
    clearTimeout(this.timer);
    if (on) this.timer = setTimeout(() => this.die(""), SILENCE_MS);
  }

  die(detail) {
    const { onMessage } = this;
    this.stop();
    onMessage?.("died", 0, detail);
  }

  stop() {
    this.onMessage = null;
    this.watch(false);
    this.worker.terminate();
  }
}
