import { type Packed, unpackInBackground, unpackTogether } from "./compression.js";

const LARGEST_MEMBER = 64 * 1024;
const BATCH_BYTES = 512 * 1024;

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
  /** The batch that zlib's thread pool inflates while this one is being read. */
  private next?: { start: number; end: number; contents: Promise<Buffer[] | undefined> };

  /** Enrols a deflated entry, and returns its ticket; undefined for one so large that it gains nothing. */
  enrol(member: Member): number | undefined {
    return member.size > LARGEST_MEMBER ? undefined : this.members.push(member) - 1;
  }

  /** Undefined where there is nothing to wait for. */
  prepare(ticket: number): Promise<void> | undefined {
    if (ticket < this.batchEnd) return undefined;
    const { next } = this;
    const isOnItsWay = next !== undefined && ticket >= next.start && ticket < next.end;
    const first = isOnItsWay ? [] : this.batchFrom(ticket);
    this.inflateInBackground(isOnItsWay ? next.end : ticket + first.length);
    if (isOnItsWay) return next.contents.then((contents) => this.use(next.start, next.end, contents));
    this.use(ticket, ticket + first.length, unpackTogether(first));
    return undefined;
  }

  /** The checked content, or undefined if the entry has to be inflated by itself. */
  take(ticket: number): Buffer | undefined {
    const bytes = ticket < this.batchStart ? undefined : this.batch[ticket - this.batchStart];
    if (bytes) this.batch[ticket - this.batchStart] = undefined;
    return bytes;
  }

  private use(start: number, end: number, contents: Buffer[] = []): void {
    [this.batchStart, this.batchEnd, this.batch] = [start, end, contents];
  }

  private inflateInBackground(start: number): void {
    const packed = this.batchFrom(start);
    this.next =
      packed.length > 0 ? { start, end: start + packed.length, contents: unpackInBackground(packed) } : undefined;
  }

  private batchFrom(start: number): Packed[] {
    const packed: Packed[] = [];
    for (let bytes = 0; bytes < BATCH_BYTES;) {
      const next = this.members[start + packed.length]?.packed();
      if (!next) break;
      packed.push(next);
      bytes += Math.max(next.size, next.data.length);
    }
    return packed;
  }
}
