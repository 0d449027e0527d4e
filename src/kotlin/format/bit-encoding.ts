// How `d1` holds bytes in strings: one to a character after a NUL, or in the older form seven bits to a character.

const BYTE_MARKER = "\0";
const SEVEN_BIT_MARKER = "\uffff";

/** Each character takes at most two of a constant's 65,535 bytes. */
const LONGEST_STRING = 32_767;

export function bytesOfStrings(strings: readonly string[]): Uint8Array {
  const text = strings.join("");
  if (text.startsWith(BYTE_MARKER)) return Buffer.from(text.slice(1), "latin1");
  const groups = text.startsWith(SEVEN_BIT_MARKER) ? text.slice(1) : text;
  const bytes = new Uint8Array(Math.floor((groups.length * 7) / 8));
  let pending = 0;
  let bits = 0;
  for (let from = 0, to = 0; from < groups.length; from++) {
    // Each group is stored one higher, so that the common zero takes one byte.
    pending |= ((groups.charCodeAt(from) - 1) & 0x7f) << bits;
    bits += 7;
    if (bits < 8) continue;
    bytes[to++] = pending & 0xff;
    pending >>= 8;
    bits -= 8;
  }
  return bytes;
}

export function stringsOfBytes(bytes: Buffer): string[] {
  const text = BYTE_MARKER + bytes.toString("latin1");
  const strings: string[] = [];
  for (let at = 0; at < text.length; at += LONGEST_STRING) strings.push(text.slice(at, at + LONGEST_STRING));
  return strings;
}
