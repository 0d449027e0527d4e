import { execFileSync } from "node:child_process";
import { truncateSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { Budget, DEEPEST_NESTING, MOST_ENTRIES } from "../../src/archive/limits.js";
import { openArchive, openIndex, openNested } from "../../src/archive/open.js";
import { encodeZip } from "../../src/archive/write.js";
import { failureOf, judge, opened, program, saved, scratch } from "./fixtures.js";
import { rawZip, zeros } from "./raw-zip.js";

const repeated = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

test.each<[string, () => Buffer, string]>([
  [
    "a 600 MiB class",
    () => rawZip([{ name: "A.class", ...zeros(600) }]),
    "limit: the class is 600 MiB, and the limit is 64 MiB",
  ],
  [
    "one that states 100 bytes",
    () => rawZip([{ name: "A.class", ...zeros(600), size: 100 }]),
    "more than the 100 bytes",
  ],
  ["a size that its data cannot hold", () => rawZip([{ name: "a", size: 2 ** 30 }]), "cannot hold"],
  ["a 2 GiB resource", () => rawZip([{ name: "a", ...zeros(2048) }]), "limit: the entry is 2048 MiB"],
  [
    "many large classes",
    () => rawZip(repeated(40, (i) => ({ name: `${i}.class`, ...zeros(60) }))),
    "add up to more than 2048 MiB",
  ],
  ["overlapping entries", () => rawZip(repeated(3, (i) => ({ name: `${i}`, ...zeros(10), localAt: 0 }))), "overlaps 0"],
  [
    "too many entries",
    () => {
      const one = rawZip([{ name: "a", method: 0 }]);
      const directory = Buffer.alloc(47 * (MOST_ENTRIES + 1), one.subarray(31, 78));
      one.writeUInt32LE(directory.length, 78 + 12);
      return Buffer.concat([one.subarray(0, 31), directory, one.subarray(78)]);
    },
    "limit: the inputs hold more than 1000000 entries",
  ],
])("%s is refused in little memory", (_, bomb, message) => {
  const script = program(`
    import { openArchive } from "./open.js"; import { Budget } from "./limits.js";
    try { openArchive(process.argv[2], new Budget()).entries.forEach((entry) => entry.read()); }
    catch ({ diagnostics: [{ code, message }] }) { console.log(JSON.stringify([code + ": " + message, process.memoryUsage().arrayBuffers])); }`);
  const output = execFileSync(process.execPath, ["--max-old-space-size=64", script, saved(bomb())], {
    encoding: "utf8",
  });
  const [refusal, buffers] = JSON.parse(output) as [string, number];
  expect(refusal).toContain(message);
  expect(buffers).toBeLessThan(100 * 2 ** 20);
});

test("a resource of over 4 GiB is copied, never inflated", async () => {
  // The checksum is that of 4,100 MiB of zeros.
  const input = rawZip([{ name: "huge", ...zeros(4100), crc: 0x7f74208b }], { zip64: true });
  const archive = opened(input, new Budget({ inflatedBytes: 0 }));
  expect(judge("file", saved(await encodeZip(archive)))).toEqual([`huge ${4100 * 2 ** 20}`]);
});

test("inflated bytes count once for each entry, across archives", async () => {
  const budget = new Budget({ inflatedBytes: 150 });
  const [first, second] = repeated(
    2,
    () => opened(rawZip([{ name: "a", content: "x".repeat(100) }]), budget).entries[0]!,
  );
  expect([first!.read().length, first!.read().length]).toEqual([100, 100]);
  expect(await failureOf(() => second!.read())).toMatchObject({ code: "limit", place: { entry: "a" } });
});

test("nesting ends", async () => {
  let bytes = rawZip([]);
  for (let i = 0; i <= DEEPEST_NESTING; i++) bytes = rawZip([{ name: "a.jar", content: bytes }]);
  let archive = opened(bytes);
  const descend = (): unknown => (archive = openNested(archive, archive.entries[0]!, new Budget()));
  repeated(DEEPEST_NESTING, descend);
  expect(await failureOf(descend)).toMatchObject({ code: "limit", message: "archives are nested more than 8 deep" });
});

test("the limits hold for folders and libraries too", async () => {
  const folder = scratch({ "A.class": "", b: "" });
  expect((await failureOf(() => openArchive(folder, new Budget({ entries: 1 })))).code).toBe("limit");
  truncateSync(path.join(folder, "A.class"), 65 * 2 ** 20);
  const refusal = { code: "limit", place: { entry: "A.class" } };
  expect(await failureOf(() => openArchive(folder, new Budget()))).toMatchObject(refusal);
  for (const library of [folder, saved(rawZip([{ name: "A.class", ...zeros(600) }]))])
    expect(await failureOf(() => openIndex(library).read("A.class"))).toMatchObject(refusal);
});
