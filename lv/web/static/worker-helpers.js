// The worker's helpers, which let a map use the other cores. lv.web.webassembly gives them work.

// Each is sent its next record before it has ended this one, so that it need not wait for Python.
const QUEUED = 2;

function start(address) {
  const helper = { worker: new Worker(address), tasks: [] };
  helper.worker.onmessage = ({ data }) => (helper.tasks.shift().record = data);
  helper.worker.onerror = (event) => {
    event.preventDefault();
    helper.worker.terminate();
    helper.failed = true;
  };
  return helper;
}

export class Helpers {
  /** They start on first use, from the script at `address`. */
  constructor(address) {
    this.address = address;
    this.cores = navigator.hardwareConcurrency ?? 1;
    this.all = [];
  }

  /** Starts as many as it takes to have this many. */
  hire(count) {
    try {
      while (this.all.length < count) this.all.push(start(this.address));
    } catch {
      // Some browsers and policies allow no worker inside a worker. Python then does it all.
    }
  }

  get free() {
    return this.all.find(({ tasks, failed }) => !failed && tasks.length < QUEUED);
  }

  /**
   * Sends a record to a free helper, with the program to run on it unless the helper has that.
   * Gives a task, which gets the finished `record` if the helper ever answers.
   */
  send(program, record, end) {
    const helper = this.free;
    helper.worker.postMessage({ program: program !== helper.program && program, record, end }, [record.buffer]);
    helper.program = program;
    helper.tasks.push({ record: null });
    return helper.tasks.at(-1);
  }
}
