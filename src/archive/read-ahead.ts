import { type Packed, unpackTogether } from "./compression.js";

const LARGEST_MEMBER = 64 * 1024;
const BATCH_BYTES = 256 * 1024;

interface Member {
  readonly size: number;
  packed(): Packed;
}

/**
 * Classes are read once, in order, and inflating them in batches is much cheaper than one by one. A batch starts only
 * beyond the last one, so reads in any other order waste at most one pass.
 */
export class ReadAhead {
  private readonly members: Member[] = [];
  private batch: (Buffer | undefined)[] = [];
  private batchStart = 0;
  private batchEnd = 0;

  /** Enrols a deflated entry, and returns its ticket; undefined for one so large that it gains nothing. */
  enrol(member: Member): number | undefined {
    return member.size > LARGEST_MEMBER ? undefined : this.members.push(member) - 1;
  }

  /** The checked content, or undefined if the entry has to be inflated by itself. */
  take(ticket: number): Buffer | undefined {
    if (ticket >= this.batchEnd) this.inflateFrom(ticket);
    const bytes = ticket < this.batchStart ? undefined : this.batch[ticket - this.batchStart];
    if (bytes) this.batch[ticket - this.batchStart] = undefined;
    return bytes;
  }

  private inflateFrom(start: number): void {
    const packed: Packed[] = [];
    for (let bytes = 0; bytes < BATCH_BYTES;) {
      const next = this.members[start + packed.length]?.packed();
      if (!next) break;
      packed.push(next);
      bytes += Math.max(next.size, next.data.length);
    }
    this.batch = unpackTogether(packed) ?? [];
    this.batchStart = start;
    this.batchEnd = start + packed.length;
  }
}
