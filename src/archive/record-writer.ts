import { checkSize, LARGEST_ARCHIVE } from "./limits.js";
import { viewOf } from "./records.js";

const PIECE_SIZE = 256 * 1024;

/** Takes the next bytes of a file. They are overwritten after the call. */
export type Sink = (piece: Buffer) => void;

/** Appends little-endian fields, and passes them on in pieces: one small buffer is much cheaper than one for the whole file. */
export class RecordWriter {
  private readonly buffer = Buffer.allocUnsafeSlow(PIECE_SIZE);
  private readonly view = viewOf(this.buffer);
  private filled = 0;
  private passedOn = 0;

  constructor(
    private readonly sink: Sink,
    private readonly file: string,
  ) {}

  get length(): number {
    return this.passedOn + this.filled;
  }

  u16(value: number): void {
    this.view.setUint16(this.advance(2), value, true);
  }

  u32(value: number): void {
    this.view.setUint32(this.advance(4), value, true);
  }

  u64(value: number): void {
    this.view.setBigUint64(this.advance(8), BigInt(value), true);
  }

  bytes(value: Buffer): void {
    if (value.length > PIECE_SIZE) {
      this.flush();
      this.passOn(value);
    } else if (value.length > 0) this.buffer.set(value, this.advance(value.length));
  }

  flush(): void {
    this.passOn(this.buffer.subarray(0, this.filled));
    this.filled = 0;
  }

  /** Returns where the next `count` bytes go. */
  private advance(count: number): number {
    if (this.filled + count > PIECE_SIZE) this.flush();
    return (this.filled += count) - count;
  }

  private passOn(piece: Buffer): void {
    checkSize("the output", (this.passedOn += piece.length), LARGEST_ARCHIVE, { file: this.file });
    this.sink(piece);
  }
}
