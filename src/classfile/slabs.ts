// Memory for the thousands of small arrays that live as long as their classes. Cut from a few slabs, they cost the
// collector nothing to move, and leave no gaps: a page that is touched for the first time costs as much as parsing a class.
import type { ByteWriter } from "./bytes.js";

const SLAB_LENGTH = 256 * 1024;

/** Gives out zeroed parts of arrays of one kind. */
class Slabs<T extends Int32Array | Buffer> {
  private slab?: T;
  private used = 0;

  constructor(private readonly allocate: (length: number) => T) {}

  cut(length: number): T {
    if (length > SLAB_LENGTH / 4) return this.allocate(length);
    if (!this.slab || this.used + length > SLAB_LENGTH) [this.slab, this.used] = [this.allocate(SLAB_LENGTH), 0];
    return this.slab.subarray(this.used, (this.used += length)) as T;
  }
}

const tables = new Slabs((length) => new Int32Array(length));
/** Shared, so that another thread can deflate a class without being sent a copy. */
const classes = new Slabs((length) => Buffer.from(new SharedArrayBuffer(length)));

export function newTable(length: number): Int32Array {
  return tables.cut(length);
}

/** A lasting copy of what has been written. */
export function keptCopy(out: ByteWriter): Buffer {
  const copy = classes.cut(out.length);
  copy.set(out.toBuffer());
  return copy;
}

/** Room to write one class after another in. What is to last needs a `keptCopy`. */
export function workspace(): Buffer {
  return Buffer.allocUnsafeSlow(SLAB_LENGTH);
}
