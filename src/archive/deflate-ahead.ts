// Deflating is a quarter of a relocation's work. A second thread can do it while the first is still renaming. zlib's
// own thread pool is no help there: handing it one class costs more than deflating the class.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { DEFLATE_LEVEL, rememberDeflated } from "./compression.js";

const BATCH_BYTES = 128 * 1024;
/** The classes of a smaller archive are deflated sooner than a thread starts. */
const LEAST_WORTH_A_THREAD = 512 * 1024;

/** Takes a batch of contents, end to end, and gives them back deflated in the same form. */
const WORKER = `
  const { parentPort, workerData: level } = require("node:worker_threads");
  const { deflateRawSync } = require("node:zlib");
  parentPort.on("message", ({ bytes, sizes }) => {
    let at = 0;
    const parts = sizes.map((size) => deflateRawSync(bytes.subarray(at, (at += size)), { level, chunkSize: size + 64 }));
    parentPort.postMessage({ bytes: Buffer.concat(parts), sizes: parts.map((part) => part.length) });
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

  private constructor() {
    this.worker.on("error", () => (this.sent.length = 0)).unref();
  }

  static forBytes(expected: number): DeflateAhead | undefined {
    try {
      return expected >= LEAST_WORTH_A_THREAD && availableParallelism() > 1 ? new DeflateAhead() : undefined;
    } catch {
      // Node's permission model can forbid threads.
      return undefined;
    }
  }

  /** Content that will probably be written, as this very buffer. */
  offer(bytes: Buffer): void {
    this.next.push(bytes);
    if ((this.nextBytes += bytes.length) >= BATCH_BYTES) this.send();
  }

  /** Waits for what has been offered. Call it without having left the event loop since the first offer. */
  async collect(): Promise<void> {
    this.send();
    if (this.sent.length === 0) return;
    await new Promise<void>((done) => {
      this.worker.once("exit", () => done());
      this.worker.on("message", ({ bytes, sizes }: Batch) => {
        let at = bytes.byteOffset;
        this.sent.shift()?.forEach((content, i) => {
          rememberDeflated(content, Buffer.from(bytes.buffer, at, sizes[i]));
          at += sizes[i]!;
        });
        if (this.sent.length === 0) done();
      });
      this.worker.ref();
    });
  }

  close(): void {
    void this.worker.terminate();
  }

  private send(): void {
    if (this.next.length === 0) return;
    const bytes = new Uint8Array(this.nextBytes);
    this.next.reduce((at, content) => (bytes.set(content, at), at + content.length), 0);
    this.worker.postMessage({ bytes, sizes: this.next.map(({ length }) => length) } satisfies Batch, [bytes.buffer]);
    this.sent.push(this.next);
    [this.next, this.nextBytes] = [[], 0];
  }
}
