import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  emptyManifest,
  isManifestPath,
  type Manifest,
  MANIFEST_PATH,
  parseManifest,
} from "../../src/archive/manifest.js";
import { isSignatureFile, withoutDigests } from "../../src/archive/signatures.js";
import { encodeZip } from "../../src/archive/write.js";
import { archiveOf, failureOf, judge, saved } from "./fixtures.js";

const place = { file: "a.jar", entry: MANIFEST_PATH };
const parse = (text: string): Manifest => parseManifest(Buffer.from(text), place);
const CLEAN = "Manifest-Version: 1.0\r\nMain-Class: a.B\r\n\r\nName: a/\r\nSealed: true\r\n\r\n";

test.each([
  ["CRLF", CLEAN],
  ["LF", CLEAN.replaceAll("\r", "")],
  ["CR", CLEAN.replaceAll("\n", "")],
  ["no final newline", CLEAN.trimEnd()],
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["an end-of-file mark", `${CLEAN}\x1a`],
  ["continuation lines", CLEAN.replace("a.B", "a\r\n .\n B")],
  ["the version last", CLEAN.replace(/(.*\r\n)(.*\r\n)/, "$2$1")],
  ["no version", CLEAN.replace(/.*\r\n/, "")],
])("a manifest with %s gives the clean one", (_, text) => {
  expect(parse(text).toBytes().toString()).toBe(CLEAN);
});

test("a character that a line break splits is joined", () => {
  expect(parseManifest(Buffer.from("A: \xc3\r\n \xa9\r\n", "latin1"), place).get("A")).toBe("é");
});

test("names ignore case, the last repeat counts, and edits make copies", () => {
  const manifest = parse("A: 1\nB: 2\na: 3\n");
  expect(manifest.with("a", "4").mainAttributes).toEqual([
    { name: "A", value: "4" },
    { name: "B", value: "2" },
  ]);
  expect(manifest.with("A", undefined).get("a")).toBeUndefined();
  expect(manifest.get("A")).toBe("3");
  expect(["meta-inf/manifest.mf", "a/META-INF/MANIFEST.MF"].map(isManifestPath)).toEqual([true, false]);
});

test("sections can be renamed and dropped", () => {
  const edited = parse("\nName: a/\nX: 1\n\nName: b/\nX: 2\n").mapSections((s) =>
    s.name === "a/" ? undefined : { ...s, name: "c/" },
  );
  expect(edited.toBytes().toString()).toBe("Manifest-Version: 1.0\r\n\r\nName: c/\r\nX: 2\r\n\r\n");
});

test("any value survives, in lines of whole characters and at most 72 bytes", () => {
  const values = fc.string({ unit: "binary", maxLength: 200, size: "max" }).filter((value) => !/[\r\n\0]/.test(value));
  const property = fc.property(fc.integer({ min: 1, max: 70 }), values, (length, value) => {
    const bytes = emptyManifest().with("N".repeat(length), value).toBytes();
    const lines = bytes.toString("latin1").split("\r\n");
    expect(lines.filter((line) => line.length > 72 || !isUtf8(Buffer.from(line, "latin1")))).toEqual([]);
    expect(parseManifest(bytes, place).get("n".repeat(length))).toBe(value);
  });
  fc.assert(property, { seed: 1 });
});

test("the JVM reads a wrapped value", async () => {
  const value = "é 日本 😀".repeat(30);
  const jar = await encodeZip(archiveOf({ [MANIFEST_PATH]: emptyManifest().with("Title", value).toBytes() }));
  expect(judge("manifest", saved(jar), "Title")).toEqual([value]);
});

test.each([
  ["A B", "x"],
  ["", "x"],
  ["A\n", "x"],
  ["N".repeat(71), "x"],
  ["A", "x\nMain-Class: y"],
  ["A", "\r"],
  ["A", "\0"],
])("setting %j to %j is refused", async (name, value) => {
  expect((await failureOf(() => emptyManifest().with(name, value))).code).toBe("config");
  const edit = (): unknown => parse(CLEAN).mapSections(() => ({ name: "a", attributes: [{ name, value }] }));
  expect((await failureOf(edit)).code).toBe("config");
});

test.each([
  ["A: 1\n more\nnonsense\n", 3],
  ["A:1\n", 1],
  [" A: 1\n", 1],
  ["A: 1\n\nB: 2\n", 3],
  ["A: \0\n", 1],
])("%j is damaged at line %i", async (text, line) => {
  expect(await failureOf(() => parse(text))).toMatchObject({ code: "bad-archive", place: { ...place, line } });
});

test("a manifest of endless lines is past the limit", async () => {
  expect((await failureOf(() => parse("\n".repeat(2e6)))).code).toBe("limit");
});

test("signature files are those directly in META-INF", () => {
  const signing = [
    "META-INF/A.SF",
    "meta-inf/a.rsa",
    "META-INF/A.DSA",
    "META-INF/A.EC",
    "META-INF/SIG-A",
    "META-INF/SIG-A.P7",
  ];
  const others = ["A.SF", "META-INF/keys/A.RSA", MANIFEST_PATH, "META-INF/SIG-A.properties"];
  expect([...signing, ...others].filter(isSignatureFile)).toEqual(signing);
});

test("digests go, and so do sections that held nothing else", () => {
  const signed = `${CLEAN.trimEnd()}\nSHA1-Digest: x\n\nName: a/B.class\nSHA-256-Digest: y\n`;
  expect(withoutDigests(parse(signed)).toBytes().toString()).toBe(CLEAN);
});
