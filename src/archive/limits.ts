import { fail, type Place } from "../diagnostics/diagnostic.js";

const MIB = 2 ** 20;

export const LARGEST_CLASS = 64 * MIB;
/** For an entry that has to be inflated. One that is only copied may have any size. */
export const LARGEST_ENTRY = 1024 * MIB;
/** A resource above this size is not searched for class names. */
export const LARGEST_TEXT = 8 * MIB;
/** An archive is one Buffer, which Node 20 caps at 4 GiB. It follows that every offset fits 32 bits. */
export const LARGEST_ARCHIVE = 4000 * MIB;
export const LARGEST_DIRECTORY = 256 * MIB;
export const LARGEST_MANIFEST = 64 * MIB;
export const MOST_MANIFEST_LINES = 1_000_000;
const MOST_CLASS_BYTES = 2048 * MIB;
const MOST_INFLATED_BYTES = 4096 * MIB;
export const MOST_ENTRIES = 1_000_000;
/** Links that fan out to the same folders multiply without ever forming a loop. */
export const MOST_LINKS_TO_A_FOLDER = 100;
/** A JAR in a WAR is at depth 1. */
export const DEEPEST_NESTING = 8;

export interface Allowance {
  readonly entries: number;
  readonly classBytes: number;
  readonly inflatedBytes: number;
}

/** What all the inputs of one run may add up to. */
export class Budget {
  private readonly most: Allowance;
  private entries = 0;
  private classBytes = 0;
  private inflatedBytes = 0;

  constructor(most: Partial<Allowance> = {}) {
    this.most = { entries: MOST_ENTRIES, classBytes: MOST_CLASS_BYTES, inflatedBytes: MOST_INFLATED_BYTES, ...most };
  }

  addEntries(count: number, file: string): void {
    this.entries += count;
    if (this.entries > this.most.entries)
      fail("limit", `the inputs hold more than ${this.most.entries} entries`, { place: { file } });
  }

  /** Every class gets read, so classes are counted on opening, by their stated size: a bomb is never inflated. */
  addClass(size: number, place: Place): void {
    checkSize("the class", size, LARGEST_CLASS, place);
    this.classBytes += size;
    if (this.classBytes > this.most.classBytes)
      fail("limit", `the classes of the inputs add up to more than ${sizeText(this.most.classBytes)}`, { place });
    this.addInflated(size, place);
  }

  addInflated(size: number, place: Place): void {
    this.inflatedBytes += size;
    if (this.inflatedBytes > this.most.inflatedBytes)
      fail("limit", `the inputs inflate to more than ${sizeText(this.most.inflatedBytes)}`, { place });
  }
}

export function checkSize(what: string, size: number, largest: number, place: Place): void {
  if (size > largest) fail("limit", `${what} is ${sizeText(size)}, and the limit is ${sizeText(largest)}`, { place });
}

function sizeText(bytes: number): string {
  return bytes < MIB ? `${bytes} bytes` : `${Math.ceil(bytes / MIB)} MiB`;
}
