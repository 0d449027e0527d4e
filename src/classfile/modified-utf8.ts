// JVMS 4.4.7. Each UTF-16 code unit is encoded by itself, so NUL and lone surrogates survive.
import type { ByteWriter } from "./bytes.js";

/** Undefined when the bytes are not Modified UTF-8. */
export function decodeModifiedUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  // Adding the units to a string one by one would make an object for each.
  const units = Buffer.allocUnsafe(2 * (end - start));
  let length = 0;
  for (let at = start; at < end;) {
    const lead = bytes[at++]!;
    if (lead === 0 || lead >= 0xf0 || (lead & 0xc0) === 0x80) return undefined;
    let following = lead < 0x80 ? 0 : lead < 0xe0 ? 1 : 2;
    let unit = lead < 0x80 ? lead : lead & (0x3f >> following);
    for (; following > 0; following--) {
      if (at === end || (bytes[at]! & 0xc0) !== 0x80) return undefined;
      unit = (unit << 6) | (bytes[at++]! & 0x3f);
    }
    units[length++] = unit;
    units[length++] = unit >> 8;
  }
  return units.toString("utf16le", 0, length);
}

/** Writes the text without a length, and returns how many bytes it took. */
export function encodeModifiedUtf8(out: ByteWriter, text: string): number {
  const start = out.reserve(text.length * 3);
  const { bytes } = out;
  let at = start;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit !== 0 && unit < 0x80) {
      bytes[at++] = unit;
      continue;
    }
    if (unit < 0x800) {
      bytes[at++] = 0xc0 | (unit >> 6);
    } else {
      bytes[at++] = 0xe0 | (unit >> 12);
      bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (unit & 0x3f);
  }
  out.length = at;
  return at - start;
}
