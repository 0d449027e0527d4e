// The tagged blocks after an entry's name (APPNOTE 4.5, 4.6).
import { NO_BYTES } from "./records.js";

export const ZIP64_FIELD = 0x0001;

/** Times (NTFS, two of Info-ZIP's), owners, and the JAR marker: true whatever the entry's name and content. */
export const NEUTRAL_FIELDS: ReadonlySet<number> = new Set([0x000a, 0x5455, 0x5855, 0x7855, 0x7875, 0xcafe]);

/** Info-ZIP's Unicode copies of the name and the comment. */
export const UNICODE_FIELDS: ReadonlySet<number> = new Set([0x7075, 0x6375]);

interface Block {
  /** -1 for trailing bytes that are no block, such as alignment padding. */
  readonly id: number;
  readonly start: number;
  readonly end: number;
}

function blocksOf(extra: Buffer): Block[] {
  const blocks: Block[] = [];
  let start = 0;
  while (start + 4 <= extra.length) {
    const end = start + 4 + extra.readUInt16LE(start + 2);
    if (end > extra.length) break;
    blocks.push({ id: extra.readUInt16LE(start), start, end });
    start = end;
  }
  if (start < extra.length) blocks.push({ id: -1, start, end: extra.length });
  return blocks;
}

export function findField(extra: Buffer, id: number): Buffer | undefined {
  const block = blocksOf(extra).find((candidate) => candidate.id === id);
  return block && extra.subarray(block.start + 4, block.end);
}

export function filterFields(extra: Buffer, keep: (id: number) => boolean): Buffer {
  if (extra.length === 0) return NO_BYTES;
  const blocks = blocksOf(extra);
  const kept = blocks.filter(({ id }) => keep(id));
  return kept.length === blocks.length
    ? extra
    : Buffer.concat(kept.map(({ start, end }) => extra.subarray(start, end)));
}

export function zip64Field(size: number, packedSize: number): Buffer {
  const field = Buffer.alloc(20);
  field.writeUInt16LE(ZIP64_FIELD, 0);
  field.writeUInt16LE(16, 2);
  field.writeBigUInt64LE(BigInt(size), 4);
  field.writeBigUInt64LE(BigInt(packedSize), 12);
  return field;
}
