import { expect, test } from "vitest";
import { RecordWriter } from "../../src/archive/record-writer.js";

const PIECE = 256 * 1024;

test.each([PIECE - 15, PIECE - 7, PIECE - 1, PIECE, PIECE + 1, 3 * PIECE])(
  "fields around %i bytes of content arrive whole and in order",
  (size) => {
    const pieces: Buffer[] = [];
    const writer = new RecordWriter((piece) => pieces.push(Buffer.from(piece)), "out.jar");
    const content = Buffer.alloc(size, "abcdefg");
    writer.u16(0x0201);
    writer.bytes(content);
    writer.u64(0x060504030201);
    writer.u32(0x04030201);
    writer.bytes(content);
    writer.flush();
    const expected = Buffer.concat([Buffer.of(1, 2), content, Buffer.of(1, 2, 3, 4, 5, 6, 0, 0, 1, 2, 3, 4), content]);
    expect(writer.length).toBe(expected.length);
    expect(Buffer.concat(pieces).equals(expected)).toBe(true);
  },
);
