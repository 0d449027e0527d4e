import { execFileSync } from "node:child_process";
import path from "node:path";
import JSZip from "jszip";
import { describe, expect, test } from "vitest";
import { crc32ByGzip } from "../../src/archive/crc32.js";
import { withoutDuplicates } from "../../src/archive/duplicates.js";
import { newEntry, withContent, withName } from "../../src/archive/entry.js";
import { Budget } from "../../src/archive/limits.js";
import { openArchive, openIndex, openNested } from "../../src/archive/open.js";
import { emptyArchive, encodeZip } from "../../src/archive/write.js";
import { Log } from "../../src/diagnostics/diagnostic.js";
import { archiveOf, failureOf, judge, namesOf, opened, program, saved, scratch, textsOf } from "./fixtures.js";
import { extraField, type RawEntry, rawZip } from "./raw-zip.js";

const SCRIPT = '#!/bin/sh\nexec java -jar "$0" "$@"\n';
const TWO = [
  { name: "a.txt", content: "first" },
  { name: "b.txt", content: "second", method: 0 },
];
const TWO_TEXTS = [
  ["a.txt", "first"],
  ["b.txt", "second"],
];
const counting = (length: number): string => Array.from({ length }, (_, i) => i * i).join();

describe("copying", () => {
  test("keeps order, times, modes, comments, extra fields and compressed bytes", async () => {
    const extra = Buffer.concat([extraField(0x5455, "\x01time"), extraField(0x1234, "own"), Buffer.alloc(3)]);
    const uncompressedBlock = Buffer.from("\x01\x02\x00\xfd\xffhi", "latin1");
    const input = rawZip([{ name: "z", content: "hi", data: uncompressedBlock, extra, comment: "note" }, ...TWO], {
      comment: "about",
    });
    const output = await encodeZip(opened(input));
    const facts = (bytes: Buffer): unknown => opened(bytes).entries.map((e) => [e.name, e.header(), e.packed()]);
    expect(facts(output)).toEqual(facts(input));
    expect(opened(output).entries[0]!.header().localExtra).toEqual(extra);
    const z = (await JSZip.loadAsync(output, { checkCRC32: true })).file("z")!;
    expect([z.comment, z.unixPermissions, z.date.toISOString()]).toEqual([
      "note",
      0o100755,
      "2025-01-01T13:26:00.000Z",
    ]);
    expect(opened(output).comment.toString()).toBe("about");
  });

  test("reads what the jar tool writes, and the jar tool reads the copy", async () => {
    const root = scratch({ "in/a/b.txt": "text" });
    execFileSync("jar", ["cf", path.join(root, "in.jar"), "-C", path.join(root, "in"), "a"]);
    const copy = saved(await encodeZip(openArchive(path.join(root, "in.jar"), new Budget())));
    const listing = (file: string): string => execFileSync("jar", ["tvf", file], { encoding: "utf8" });
    expect(listing(copy)).toBe(listing(path.join(root, "in.jar")));
    expect(judge("both", copy)).toContain("a/b.txt 4");
  });

  test("puts the manifest first, and keeps names that are special to JavaScript", async () => {
    const names = ["404", "__proto__", "META-INF/MANIFEST.MF", "constructor", "META-INF/"];
    const input = rawZip(names.map((name) => ({ name, content: name.endsWith(".MF") ? "Key: found\n" : "" })));
    const output = await encodeZip(opened(input));
    expect(namesOf(opened(output))).toEqual(["META-INF/", "META-INF/MANIFEST.MF", "404", "__proto__", "constructor"]);
    expect(judge("manifest", saved(output), "Key")).toEqual(["found"]);
    expect(openIndex(saved(output)).has("__proto__")).toBe(true);
  });

  test("makes data descriptors and empty entries fit ZipInputStream", async () => {
    const input = rawZip([...TWO.map((entry) => ({ ...entry, flags: 8 })), { name: "empty", data: Buffer.alloc(0) }]);
    expect(judge("both", saved(await encodeZip(opened(input))))).toEqual(["a.txt 5", "b.txt 6", "empty 0"]);
  });

  test("an archive may be empty, padded, or have an end signature in its comment", async () => {
    expect(opened(await encodeZip(emptyArchive("none"))).entries).toEqual([]);
    expect(textsOf(opened(Buffer.concat([rawZip(TWO), Buffer.alloc(100)])))).toEqual(TWO_TEXTS);
    expect(textsOf(opened(rawZip(TWO, { comment: `PK\x05\x06${"x".repeat(30)}` })))).toEqual(TWO_TEXTS);
  });

  test("names that are not ASCII read as on the JVM and keep their bytes", async () => {
    const output = await encodeZip(opened(rawZip([{ name: "é" }, { name: "日本", flags: 0x800 }])));
    expect(opened(output).entries.map((e) => [e.name, e.header().flags])).toEqual([
      ["é", 0],
      ["日本", 0x800],
    ]);
    expect(judge("both", saved(output))).toEqual(["é 0", "日本 0"]);

    const legacy = opened(await encodeZip(opened(rawZip([{ name: Buffer.from([0x82, 0xff]) }])))).entries[0]!;
    expect([legacy.name, legacy.header().rawName]).toEqual(["é\u00a0", Buffer.from([0x82, 0xff])]);
    expect(withName(legacy, "è").header()).toMatchObject({ flags: 0x800, rawName: undefined });
  });

  test("keeps the duplicate that the JVM loads, and warns only where they differ", () => {
    const input = rawZip(
      ["x:first", "y:same", "x:last", "y:same"].map((pair) => ({ name: pair[0]!, content: pair.slice(2) })),
    );
    const log = new Log();
    expect(judge("load", saved(input), "x")).toEqual(["last"]);
    expect(namesOf(opened(input))).toEqual(["x", "y", "x", "y"]);
    expect(textsOf(withoutDuplicates(opened(input), log))).toEqual([
      ["x", "last"],
      ["y", "same"],
    ]);
    expect(log.sorted()).toMatchObject([{ code: "duplicate-entry", place: { file: "test.jar", entry: "x" } }]);
    expect(openIndex(saved(input)).read("x")?.toString()).toBe("last");
  });
});

describe("launch scripts", () => {
  test.each([
    ["absolute", false, rawZip(TWO, { prefix: SCRIPT })],
    ["unadjusted", true, Buffer.concat([Buffer.from(SCRIPT), rawZip(TWO)])],
    ["unadjusted ZIP64", true, Buffer.concat([Buffer.from(SCRIPT), rawZip(TWO, { zip64: true })])],
  ])("are kept with %s offsets", async (_, unadjustedOffsets, input) => {
    const archive = opened(input);
    const output = await encodeZip({ ...archive, entries: archive.entries.slice(1) });
    expect(opened(output)).toMatchObject({ launchScript: Buffer.from(SCRIPT), unadjustedOffsets });
    expect(judge("file", saved(output))).toEqual(["b.txt 6"]);
    expect(openIndex(saved(input)).read("a.txt")?.toString()).toBe("first");
  });

  test("an entry that the directory no longer lists is not taken for one", async () => {
    const stale = rawZip([{ name: "secret", method: 0 }]).toString("latin1", 0, 36);
    expect((await encodeZip(opened(rawZip(TWO, { prefix: stale })))).includes("secret")).toBe(false);
  });
});

describe("ZIP64", () => {
  const many = Array.from({ length: 66_000 }, (_, i) => ({ name: `e${i}`, method: 0 }));

  test("fields are read, and left out where they are not needed", async () => {
    const input = rawZip(TWO, { zip64: true });
    expect(judge("both", saved(input))).toEqual(["a.txt 5", "b.txt 6"]);
    expect(await encodeZip(opened(input))).toEqual(await encodeZip(opened(rawZip(TWO))));
  });

  test("more than 65,535 entries go in and out, also from a wrapped count and behind a script", async () => {
    const output = await encodeZip(opened(rawZip(many)));
    expect(output.includes("PK\x06\x06")).toBe(true);
    expect(judge("both", saved(output))).toHaveLength(66_000);
    expect(Object.keys((await JSZip.loadAsync(output)).files)).toHaveLength(66_000);
    const scripted = await encodeZip(opened(Buffer.concat([Buffer.from(SCRIPT), output])));
    expect(judge("file", saved(scripted))).toHaveLength(66_000);
  });
});

describe("editing", () => {
  const time = extraField(0x5455, "\x01time");
  const extra = Buffer.concat([time, extraField(0x7075, "\x01crc.old/Name"), extraField(0x1234, "digest")]);
  const old = opened(rawZip([{ name: "old/Name", content: "text", extra, comment: "old/Name" }, TWO[1]!])).entries;
  const lasting = { dosTime: 0x5a216b40, externalAttributes: 0o100755 * 0x10000 };

  test("a new name keeps the compressed bytes and leaves no trace of the old", async () => {
    const renamed = withName(old[0]!, "new/Name");
    expect(renamed.packed()).toEqual(old[0]!.packed());
    expect(renamed.header()).toMatchObject({ ...lasting, localExtra: time, centralExtra: time });
    expect((await encodeZip({ ...emptyArchive("x"), entries: [renamed] })).includes("old/")).toBe(false);
  });

  test("new content keeps time, mode and method, and drops unknown fields", async () => {
    const large = Buffer.from(counting(40_000));
    const output = await encodeZip({ ...emptyArchive("x"), entries: old.map((entry) => withContent(entry, large)) });
    expect(opened(output).entries.map((e) => e.header())).toMatchObject([
      { ...lasting, method: 8 },
      { ...lasting, method: 0 },
    ]);
    expect(output.includes("digest")).toBe(false);
    expect(await (await JSZip.loadAsync(output, { checkCRC32: true })).file("old/Name")!.async("string")).toBe(
      large.toString(),
    );
  });

  test("a new entry has a fixed time unless it is modelled on another", async () => {
    const zip = await JSZip.loadAsync(await encodeZip(archiveOf({ "a/": "", "a/b": "" })));
    expect(Object.values(zip.files).map((f) => [f.dir, f.unixPermissions, f.date.toISOString()])).toEqual([
      [true, 0o40755, "1980-02-01T00:00:00.000Z"],
      [false, 0o100644, "1980-02-01T00:00:00.000Z"],
    ]);
    expect(newEntry("c", Buffer.alloc(0), old[0]).header()).toMatchObject(lasting);
    expect(newEntry("c/", Buffer.alloc(0), old[0]).header()).toMatchObject({ dosTime: lasting.dosTime, method: 0 });
  });

  test("a stored nested JAR stays stored", async () => {
    const outer = opened(rawZip([{ name: "lib/a.jar", content: rawZip(TWO), method: 0 }]));
    const inner = openNested(outer, outer.entries[0]!, new Budget());
    expect(inner.file).toBe("test.jar!/lib/a.jar");
    const edited = await encodeZip({ ...inner, entries: inner.entries.slice(1) });
    expect((await encodeZip({ ...outer, entries: [withContent(outer.entries[0]!, edited)] })).includes(edited)).toBe(
      true,
    );
  });

  test("a name too long for the format is refused", async () => {
    expect(await failureOf(() => encodeZip(archiveOf({ ["x".repeat(70_000)]: "" })))).toMatchObject({ code: "output" });
  });

  test("the bytes do not depend on time zone, locale or thread count", () => {
    const folder = scratch({ "I.txt": counting(50_000), "i/ä.txt": counting(60_000), "Z.class": "z" });
    const script = program(`
      import { openArchive } from "./open.js"; import { Budget } from "./limits.js"; import { encodeZip } from "./write.js";
      process.stdout.write(await encodeZip(openArchive(process.argv[2], new Budget())));`);
    const run = (TZ: string, LC_ALL: string, UV_THREADPOOL_SIZE: string): Buffer =>
      execFileSync(process.execPath, [script, folder], { env: { ...process.env, TZ, LC_ALL, UV_THREADPOOL_SIZE } });
    const first = run("Pacific/Kiritimati", "tr_TR.UTF-8", "1");
    expect(opened(first).entries).toHaveLength(4);
    expect(first.equals(run("America/Los_Angeles", "C", "8"))).toBe(true);
  });
});

describe("reading", () => {
  const classes = Array.from({ length: 200 }, (_, i) => ({ name: `C${i}.class`, content: counting(i * 5) }));
  const expected = classes.map(({ name, content }) => [name, content]);

  test("classes read the same in any order, and twice", () => {
    const archive = opened(rawZip(classes));
    expect([textsOf(archive), textsOf(archive)]).toEqual([expected, expected]);
    const fresh = opened(rawZip(classes));
    expect(textsOf({ ...fresh, entries: fresh.entries.toReversed() })).toEqual(expected.toReversed());
  });

  test("a damaged class does not spoil its neighbours", async () => {
    const { entries } = opened(rawZip([classes[1]!, { ...classes[2]!, crc: 1 }, classes[3]!]));
    expect(entries[0]!.read().toString()).toBe(classes[1]!.content);
    expect((await failureOf(() => entries[1]!.read())).place).toEqual({ file: "test.jar", entry: "C2.class" });
    expect(entries[2]!.read().toString()).toBe(classes[3]!.content);
  });

  test("the checksum for older Node versions gives the standard check value", () => {
    expect(crc32ByGzip(Buffer.from("123456789"))).toBe(0xcbf43926);
  });

  test.each<[Partial<RawEntry>, string]>([
    [{ flags: 1 }, "is encrypted"],
    [{ method: 12 }, "compressed with bzip2"],
    [{ method: 77 }, "compressed with method 77"],
    [{ crc: 1 }, "checksum does not match"],
    [{ size: 3 }, "more than the 3 bytes"],
    [{ size: 30 }, "holds 7 bytes but states 30"],
    [{ size: 30, method: 0 }, "cannot hold the 30"],
    [{ size: 0xffffffff }, "ZIP64 sizes are missing"],
    [{ data: Buffer.from([7, 7, 7]) }, "invalid block type"],
    [{ localAt: 1 }, "local header is missing"],
    [{ localAt: 9999 }, "local header is missing"],
  ])("an entry with %o is refused", async (fault, cause) => {
    const file = saved(rawZip([{ name: "x", content: "content", ...fault }]));
    const refusal = { code: "bad-archive", message: expect.stringContaining(cause), place: { file, entry: "x" } };
    expect(await failureOf(() => textsOf(openArchive(file, new Budget())))).toMatchObject(refusal);
    expect(await failureOf(() => openIndex(file).read("x"))).toMatchObject(refusal);
  });

  test.each([
    ["it is empty", Buffer.alloc(0)],
    ["is not a ZIP", Buffer.from("<html>Not found, and sorry about it</html>")],
    ["cut short", rawZip(TWO).subarray(0, -10)],
    ["cut short", rawZip([{ name: "lib/a.jar", content: rawZip(TWO), method: 0 }]).subarray(0, -30)],
    [
      "damaged at record 2",
      ((zip) => zip.fill(0, zip.lastIndexOf("PK\x01\x02"), zip.lastIndexOf("PK\x01\x02") + 1))(rawZip(TWO)),
    ],
    ["split over several files", ((zip) => zip.fill(1, zip.length - 18, zip.length - 17))(rawZip(TWO))],
  ])("a bad file is refused: %s", async (cause, bytes) => {
    expect(await failureOf(() => opened(bytes))).toMatchObject({
      code: "bad-archive",
      message: expect.stringContaining(cause),
    });
  });

  test("a missing file is named by its label", async () => {
    const failure = await failureOf(() => openArchive(path.join(scratch(), "no.jar"), new Budget(), "no.jar"));
    expect(failure).toMatchObject({ code: "input", message: "cannot read no.jar: no such file or folder" });
  });

  test("an index lists and reads", () => {
    const index = openIndex(saved(rawZip([...TWO, { name: "é", content: "third" }], { zip64: true })));
    expect([...index.names()].map((name) => [name, index.read(name)?.toString()])).toEqual([
      ...TWO_TEXTS,
      ["é", "third"],
    ]);
    expect(index.read("A.txt")).toBeUndefined();
  });
});
