import { checkSize, LARGEST_ARCHIVE } from "./limits.js";
import { viewOf } from "./records.js";

/** Appends little-endian fields to a buffer that grows. */
export class RecordWriter {
  length = 0;
  private buffer: Buffer;
  private view: DataView;

  constructor(
    expectedSize: number,
    private readonly file: string,
  ) {
    this.buffer = Buffer.allocUnsafeSlow(Math.min(expectedSize, LARGEST_ARCHIVE));
    this.view = viewOf(this.buffer);
  }

  u16(value: number): void {
    const at = this.advance(2);
    this.view.setUint16(at, value, true);
  }

  u32(value: number): void {
    const at = this.advance(4);
    this.view.setUint32(at, value, true);
  }

  u64(value: number): void {
    const at = this.advance(8);
    this.view.setBigUint64(at, BigInt(value), true);
  }

  bytes(value: Buffer): void {
    if (value.length === 0) return;
    const at = this.advance(value.length);
    this.buffer.set(value, at);
  }

  written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** Returns where the next `count` bytes go. It may replace the buffer and its view, so call it before using them. */
  private advance(count: number): number {
    const at = this.length;
    if (at + count > this.buffer.length) this.grow(at + count);
    this.length += count;
    return at;
  }

  private grow(needed: number): void {
    checkSize("the output", needed, LARGEST_ARCHIVE, { file: this.file });
    const larger = Buffer.allocUnsafeSlow(Math.min(needed * 2, LARGEST_ARCHIVE));
    larger.set(this.written());
    this.buffer = larger;
    this.view = viewOf(larger);
  }
}
