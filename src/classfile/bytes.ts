import { fail, type Place } from "../diagnostics/diagnostic.js";

export function damaged(origin: Place, cause: string): never {
  return fail("bad-class", `${origin.entry ?? "a class file"} is damaged: ${cause}`, {
    place: origin,
    help: "rebuild the input; if the entry is not meant to be a class, give it another extension",
  });
}

/** Reads big-endian numbers, and never past `end`. */
export class ByteReader {
  constructor(
    readonly bytes: Buffer,
    readonly origin: Place,
    public position: number,
    public end: number,
  ) {}

  /** Moves on by `count` bytes and returns where they start. */
  skip(count: number): number {
    const start = this.position;
    if (count > this.end - start) this.cutShort();
    this.position = start + count;
    return start;
  }

  u1(): number {
    return this.bytes[this.skip(1)]!;
  }

  // A run is over before V8 inlines much, so the commonest reads and writes call nothing.
  u2(): number {
    const { bytes, position } = this;
    if (position + 2 > this.end) this.cutShort();
    this.position = position + 2;
    return (bytes[position]! << 8) | bytes[position + 1]!;
  }

  u4(): number {
    return s4At(this.bytes, this.skip(4)) >>> 0;
  }

  take(count: number): Buffer {
    return this.bytes.subarray(this.skip(count), this.position);
  }

  private cutShort(): never {
    return damaged(this.origin, `it is cut short at byte ${this.end}`);
  }
}

export function u2At(bytes: Uint8Array, at: number): number {
  return (bytes[at]! << 8) | bytes[at + 1]!;
}

export function s4At(bytes: Uint8Array, at: number): number {
  return (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
}

export function putU2(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >> 8;
  bytes[at + 1] = value;
}

export class ByteWriter {
  bytes: Buffer;
  length = 0;

  /** It starts in a buffer of this size, or in this very one, and moves to a larger one when it has to. */
  constructor(room: number | Buffer) {
    this.bytes = typeof room === "number" ? Buffer.allocUnsafe(room) : room;
  }

  /** Makes room for `count` bytes and returns where they start. */
  reserve(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafe(this.length * 2);
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
    }
    return start;
  }

  u1(value: number): void {
    const at = this.length < this.bytes.length ? this.length++ : this.reserve(1);
    this.bytes[at] = value;
  }

  u2(value: number): void {
    const at = this.reserve(2);
    this.bytes[at] = value >> 8;
    this.bytes[at + 1] = value;
  }

  u4(value: number): void {
    this.u2(value >>> 16);
    this.u2(value & 0xffff);
  }

  append(source: Buffer, start = 0, end = source.length): void {
    const at = this.reserve(end - start);
    const { bytes } = this;
    // A native copy costs more to call than a short loop takes to run.
    if (end - start > 160) source.copy(bytes, at, start, end);
    else for (let i = start; i < end; i++) bytes[at + i - start] = source[i]!;
  }

  /** Writes a four-byte length, then what it measures. */
  sized(write: () => void): void {
    const at = this.reserve(4);
    write();
    this.bytes.writeUInt32BE(this.length - at - 4, at);
  }

  toBuffer(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}
