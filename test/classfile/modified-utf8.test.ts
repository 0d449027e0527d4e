import fc from "fast-check";
import { expect, test } from "vitest";
import { ByteWriter } from "../../src/classfile/bytes.js";
import { decodeModifiedUtf8, encodeModifiedUtf8 } from "../../src/classfile/modified-utf8.js";

function encode(text: string) {
  const out = new ByteWriter(1);
  expect(encodeModifiedUtf8(out, text)).toBe(out.length);
  return out.toBuffer();
}

const decode = (bytes: Uint8Array) => decodeModifiedUtf8(bytes, 0, bytes.length);
const unit = fc.oneof(fc.nat(0xffff), fc.constantFrom(0, 0x7f, 0x80, 0x7ff, 0x800, 0xd800, 0xdfff, 0xffff));

test("any UTF-16 code units survive, and take no zero byte and no four-byte form", () => {
  const property = fc.property(fc.array(unit), (units) => {
    const text = String.fromCharCode(...units);
    const bytes = encode(text);
    expect(decode(bytes)).toBe(text);
    expect(bytes.every((byte) => byte > 0 && byte < 0xf0)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  ["\0", "c080"],
  ["é", "c3a9"],
  ["€", "e282ac"],
  ["😀", "eda0bdedb880"],
])("%j is %s", (text, hex) => {
  expect(encode(text).toString("hex")).toBe(hex);
});

test.each(["00", "80", "c3", "e282", "c328", "f09f9880"])("%s is refused", (hex) => {
  expect(decode(Buffer.from(hex, "hex"))).toBeUndefined();
});
