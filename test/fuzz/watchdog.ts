// No timer fires inside an endless loop, so a second thread watches the fuzzer, and saves the input that stops it.
import { Worker } from "node:worker_threads";

const LARGEST_INPUT = 1 << 20;
const MOST_SECONDS = 60;
const MOST_BYTES = 2 ** 31;

const WATCHER = `
  const { writeFileSync, writeSync } = require("node:fs");
  const { counters, input, file } = require("node:worker_threads").workerData;
  let [last, seconds] = [0, 0];
  setInterval(() => {
    [last, seconds] = [counters[0], counters[0] === last ? seconds + 1 : 0];
    if (seconds < ${MOST_SECONDS} && process.memoryUsage.rss() < ${MOST_BYTES}) return;
    writeFileSync(file, input.subarray(0, counters[1]));
    writeSync(2, (seconds < ${MOST_SECONDS} ? "runaway allocation" : "hang") + " on " + file + "\\n");
    process.kill(process.pid, "SIGKILL");
  }, 1000);
`;

export class Watchdog {
  /** How many inputs have begun, and the length of the last. */
  private readonly counters = new Int32Array(new SharedArrayBuffer(8));
  private readonly input = new Uint8Array(new SharedArrayBuffer(LARGEST_INPUT));
  private readonly worker: Worker;

  constructor(file: string) {
    const workerData = { counters: this.counters, input: this.input, file };
    this.worker = new Worker(WATCHER, { eval: true, execArgv: [], workerData });
  }

  begin(input: Buffer): void {
    this.input.set(input);
    this.counters.set([this.counters[0] + 1, input.length]);
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}
