// Seeded damage. The same seed gives the same inputs on any machine.
import { createHash } from "node:crypto";

/** A whole number below `bound`. */
export type Random = (bound: number) => number;

/** Marsaglia's xorshift. */
export function seeded(seed: string): Random {
  let state = createHash("sha256").update(seed).digest().readInt32LE(0) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

export function pick<T>(items: readonly T[], random: Random): T {
  return items[random(items.length)];
}

const PUNCTUATION = [...Buffer.from("\"'[]{}()<>.,;:=#*$/\\\n 0LT")];
const EXTREMES = [[0], [0, 0], [0, 0, 0, 0], [255, 255], [127, 255, 255, 255], [255, 255, 255, 255], [80, 75, 5, 6]];

function patchFor(bytes: Buffer, at: number, random: Random): Uint8Array {
  const from = random(bytes.length);
  const patches = [
    [random(256)],
    // Small numbers are tags, counts and pool indexes that exist.
    [random(32)],
    [(bytes[at] ?? 0) + pick([-2, -1, 1, 2], random)],
    [(bytes[at] ?? 0) ^ (1 << random(8))],
    [pick(PUNCTUATION, random)],
    pick(EXTREMES, random),
    bytes.subarray(from, from + 1 + random(8)),
  ];
  return Uint8Array.from(pick<ArrayLike<number>>(patches, random));
}

/** Most edits keep the length: a shifted binary file fails its first length check and gets no further. */
export function mutate(original: Buffer, random: Random): Buffer {
  let bytes = original;
  for (let edits = pick([1, 1, 1, 2, 3], random); edits > 0; edits--) {
    const at = random(bytes.length + 1);
    const patch = patchFor(bytes, at, random);
    const cut = random(8) === 0 ? pick([0, 2, 20], random) : patch.length;
    bytes = Buffer.concat([bytes.subarray(0, at), patch, bytes.subarray(at + cut)]);
  }
  return bytes;
}
