// Deflating is a quarter of a relocation's work. A second thread can do it while the first is still renaming. zlib's
// own thread pool is no help there: handing it one class costs more than deflating the class.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { DEFLATE_LEVEL, rememberDeflated } from "./compression.js";

const BATCH_BYTES = 128 * 1024;
/** The classes of a smaller archive are deflated sooner than a thread starts. */
const LEAST_WORTH_A_THREAD = 512 * 1024;

/** Takes a batch of contents, and gives them back as gzip files, end to end. */
const WORKER = `
  const { parentPort, workerData: level } = require("node:worker_threads");
  const { gzipSync } = require("node:zlib");
  parentPort.on("message", (contents) => {
    const parts = contents.map((content) => gzipSync(content, { level, chunkSize: content.length + 64 }));
    const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
    parentPort.postMessage({ bytes, sizes: parts.map((part) => part.length) }, [bytes.buffer]);
  });`;

interface Batch {
  readonly bytes: Uint8Array;
  readonly sizes: readonly number[];
}

/** Only ever saves time: what it does not get done is deflated as usual, to the same bytes. */
export class DeflateAhead {
  private readonly worker = new Worker(WORKER, { eval: true, workerData: DEFLATE_LEVEL, execArgv: [] });
  private readonly sent: Buffer[][] = [];
  private next: Buffer[] = [];
  private nextBytes = 0;
  private hasExited = false;
  /** Called when nothing is left to wait for. */
  private onIdle?: () => void;

  private constructor() {
    this.worker.on("message", (batch: Batch) => this.receive(batch));
    // An error is followed by the exit.
    this.worker.on("error", () => {});
    this.worker.on("exit", () => {
      this.sent.length = 0;
      this.hasExited = true;
      this.onIdle?.();
    });
    this.worker.unref();
  }

  static forBytes(expected: number): DeflateAhead | undefined {
    try {
      return expected >= LEAST_WORTH_A_THREAD && availableParallelism() > 1 ? new DeflateAhead() : undefined;
    } catch {
      // Node's permission model can forbid threads.
      return undefined;
    }
  }

  /** Content that will probably be written, as this very buffer. One in shared memory is not copied. */
  offer(bytes: Buffer): void {
    this.next.push(bytes);
    if ((this.nextBytes += bytes.length) >= BATCH_BYTES) this.flush();
  }

  /** Hands over what has been offered so far. */
  flush(): void {
    if (this.next.length === 0 || this.hasExited) return;
    this.worker.postMessage(this.next);
    this.sent.push(this.next);
    [this.next, this.nextBytes] = [[], 0];
  }

  /** Waits for what has been offered. */
  async collect(): Promise<void> {
    this.flush();
    if (this.sent.length === 0) return;
    this.worker.ref();
    await new Promise<void>((done) => (this.onIdle = done));
  }

  close(): void {
    void this.worker.terminate();
  }

  private receive({ bytes, sizes }: Batch): void {
    const joined = Buffer.from(bytes.buffer);
    let at = 0;
    this.sent.shift()?.forEach((content, i) => rememberDeflated(content, joined.subarray(at, (at += sizes[i]!))));
    if (this.sent.length === 0) this.onIdle?.();
  }
}
