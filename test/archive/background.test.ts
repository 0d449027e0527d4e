// Other threads inflate and deflate ahead. They must never change a result.
import { deflateRawSync } from "node:zlib";
import { expect, test } from "vitest";
import { DEFLATE_LEVEL, pack } from "../../src/archive/compression.js";
import { DeflateAhead } from "../../src/archive/deflate-ahead.js";
import { DEFLATED } from "../../src/archive/records.js";
import { failureOf, opened } from "./fixtures.js";
import { rawZip } from "./raw-zip.js";

// Enough for several batches.
const classes = Array.from({ length: 200 }, (_, i) => ({ name: `C${i}.class`, content: `${i},`.repeat(4000) }));

async function readInOrder(zip: Buffer, isWanted: (index: number) => boolean = () => true) {
  const texts: string[] = [];
  for (const entry of opened(zip).entries.filter((_, index) => isWanted(index))) {
    await entry.prepare?.();
    texts.push(entry.read().toString());
  }
  return texts;
}

test.each([1, 3, 90])("every class %i apart has its own content", async (step) => {
  const isWanted = (index: number) => index % step === 0;
  const expected = classes.filter((_, index) => isWanted(index)).map(({ content }) => content);
  expect(await readInOrder(rawZip(classes), isWanted)).toEqual(expected);
});

test("a damaged class in a later batch is the one that is named", async () => {
  const zip = rawZip(classes.map((entry, i) => (i === 150 ? { ...entry, crc: 1 } : entry)));
  expect(await failureOf(() => readInOrder(zip))).toMatchObject({
    code: "bad-archive",
    place: { entry: "C150.class" },
  });
});

test("the second thread deflates to the same bytes as the first", async () => {
  const contents = classes.map(({ content }) => Buffer.from(content));
  const ahead = DeflateAhead.forBytes(Infinity);
  for (const content of contents) ahead?.offer(content);
  await ahead?.collect();
  ahead?.close();
  for (const content of contents)
    expect(pack(content, DEFLATED).data.equals(deflateRawSync(content, { level: DEFLATE_LEVEL }))).toBe(true);
});
