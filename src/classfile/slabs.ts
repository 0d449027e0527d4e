// Memory for the thousands of small arrays that live as long as their classes. Cut from a few slabs, they cost the
// collector nothing to move, and leave no gaps: a page that is touched for the first time costs as much as parsing a class.
import type { ByteWriter } from "./bytes.js";

const SLAB_SIZE = 256 * 1024;

class Slabs<Memory extends ArrayBufferLike> {
  private slab?: Memory;
  private used = 0;

  constructor(private readonly allocate: (size: number) => Memory) {}

  /** Gives `view` the place of `size` bytes that are all zero. */
  cut<View>(size: number, view: (slab: Memory, start: number, size: number) => View): View {
    if (size > SLAB_SIZE / 4) return view(this.allocate(size), 0, size);
    if (!this.slab || this.used + size > SLAB_SIZE) [this.slab, this.used] = [this.allocate(SLAB_SIZE), 0];
    this.used += size;
    return view(this.slab, this.used - size, size);
  }
}

const forTables = new Slabs((size) => new ArrayBuffer(size));
const asTable = (slab: ArrayBuffer, start: number, size: number): Int32Array => new Int32Array(slab, start, size / 4);

export function newTable(length: number): Int32Array {
  return forTables.cut(4 * length, asTable);
}

/** Shared, so that another thread can deflate a class without being sent a copy. */
const forClasses = new Slabs((size) => new SharedArrayBuffer(size));
const asBuffer = (slab: SharedArrayBuffer, start: number, size: number): Buffer => Buffer.from(slab, start, size);

/** A lasting copy of what has been written. */
export function keptCopy(out: ByteWriter): Buffer {
  const copy = forClasses.cut(out.length, asBuffer);
  copy.set(out.toBuffer());
  return copy;
}

/** Room to write one class after another in. What is to last needs a `keptCopy`. */
export function workspace(): Buffer {
  return Buffer.allocUnsafeSlow(SLAB_SIZE);
}
