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

  /** Content that will probably be written, as this very buffer. One in shared memory is not copied. */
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
    this.worker.postMessage(this.next);
    this.sent.push(this.next);
    [this.next, this.nextBytes] = [[], 0];
  }
}
