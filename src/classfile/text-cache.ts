// The same names and descriptors stand in hundreds of pools. Handing out one string for each saves making it again,
// and lets every Map that it is a key of reuse its hash and compare it by identity. The cache has a fixed size, and a
// newcomer simply takes the place of what it collides with.
import { decodeModifiedUtf8 } from "./modified-utf8.js";

const SIZE = 1 << 16;
const LONGEST_CACHED = 1024;
const cache = new Array<string>(SIZE).fill("");

/** Undefined when the bytes are not Modified UTF-8. */
export function textAt(bytes: Buffer, start: number, end: number): string | undefined {
  const length = end - start;
  // Names mostly differ near their end, so the bytes before that are only sampled.
  let hash = length;
  for (let at = end - 1; at >= start; at -= end - at < 8 ? 1 : 5) hash = ((hash << 5) - hash + bytes[at]!) & 0xffffff;
  const slot = (hash ^ (hash >>> 11)) & (SIZE - 1);
  const known = cache[slot]!;
  if (known.length === length) {
    let same = 0;
    while (same < length && known.charCodeAt(same) === bytes[start + same]) same++;
    if (same === length) return known;
  }
  for (let at = start; at < end; at++) if (bytes[at]! >= 0x80) return decodeModifiedUtf8(bytes, start, end);
  const text = bytes.toString("latin1", start, end);
  if (length <= LONGEST_CACHED) cache[slot] = text;
  return text;
}
