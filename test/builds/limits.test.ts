// Damaged and outsized inputs, built by a process with a 512 MB heap.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { zeros, type RawEntry } from "../archive/raw-zip.js";
import { manifest, readJar, spawn, tempDir } from "../support/java.js";
import { attempt, type Settings } from "../support/variant.js";
import { built, bundleBuild, compileApp, entriesOf, FREE, saved, zipOf } from "./support.js";

const app = compileApp();
const program = bundleBuild();

const u2 = (...values: number[]): Buffer => Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
const utf8 = (text: string): Buffer => Buffer.concat([Buffer.of(1), u2(text.length), Buffer.from(text)]);

interface Shape {
  readonly isInterface?: boolean;
  /** Its name is pool entry 7, and its text entry 8. */
  readonly attribute?: { name: string; text: string; bytes: Buffer };
}

/** A class without members, or an interface that extends `parent`. */
function classEntry(name: string, parent: string, { isInterface, attribute }: Shape = {}): RawEntry {
  const classes = [name, parent, "java/lang/Object"].flatMap((each, i) => [utf8(each), Buffer.of(7), u2(2 * i + 1)]);
  const content = Buffer.concat([
    ...[u2(0xcafe, 0xbabe, 0, 52, 9), ...classes, utf8(attribute?.name ?? "a"), utf8(attribute?.text ?? "b")],
    isInterface ? u2(0x601, 2, 6, 1, 4, 0, 0) : u2(0x21, 2, 4, 0, 0, 0),
    ...(attribute ? [u2(1, 7, attribute.bytes.length >> 16, attribute.bytes.length), attribute.bytes] : [u2(0)]),
  ]);
  return { name: `${name}.class`, content, method: 0 };
}

const chain = (shape: Shape): RawEntry[] =>
  Array.from({ length: 20_000 }, (_, i) => classEntry(`deep/C${i}`, i === 0 ? "lib/Plain" : `deep/C${i - 1}`, shape));
const nestedJars = (depth: number): RawEntry[] =>
  depth === 0 ? [] : [{ name: "WEB-INF/lib/a.jar", content: zipOf(nestedJars(depth - 1)) }];
const withAttribute = (name: string, text: string, bytes: Buffer): RawEntry[] => [
  classEntry("deep/A", "java/lang/Object", { attribute: { name, text, bytes } }),
];
const NESTED_SIGNATURE = `${"La<".repeat(10_000)}Lpaid/SECRET;${">;".repeat(10_000)}`;
const NESTED_ARRAYS = Buffer.concat([u2(1, 8, 1, 7), Buffer.from("[\0\x01".repeat(100_000)), Buffer.from("c"), u2(8)]);
const KEEP_DEEP = { shrink: true, keep: ["deep.*"] };

test.each<[string, () => RawEntry[], RegExp, Settings?]>([
  ["a class of 600 MB", () => [{ name: "Big.class", ...zeros(600) }], /^limit: the class is 600 MiB/],
  ["a class that understates its size", () => [{ name: "Big.class", ...zeros(600), size: 100 }], /^bad-archive/],
  ["a manifest of 900 MB", () => [{ name: "META-INF/MANIFEST.MF", ...zeros(900) }], /^limit: the manifest/],
  ["a service file of 900 MB", () => [{ name: "META-INF/services/a.B", ...zeros(900) }], /^limit: the service file/],
  ["a library of 2 GB", () => [{ name: "WEB-INF/lib/a.jar", ...zeros(2000) }], /^limit/],
  ["libraries within libraries", () => nestedJars(10), /^limit: archives are nested/],
  ["a cycle", () => [classEntry("A", "B"), classEntry("B", "A")], /^bad-class: .*cyclic/],
  [
    "a cycle through a library",
    () => [classEntry("A", "B"), { name: "WEB-INF/lib/b.jar", content: zipOf([classEntry("B", "A")]) }],
    /^bad-class: .*cyclic/,
  ],
  ["20,000 superclasses", () => chain({}), /^limit: .* deep/, KEEP_DEEP],
  ["20,000 superinterfaces", () => chain({ isInterface: true }), /^limit: .* deep/, KEEP_DEEP],
  ["a deep signature", () => withAttribute("Signature", NESTED_SIGNATURE, u2(8)), /^limit: .*signature/],
  [
    "a deep annotation",
    () => withAttribute("RuntimeVisibleAnnotations", "Lpaid/SECRET;", NESTED_ARRAYS),
    /^limit: .*annotation/,
  ],
])("%s is exit 2", (_, entries, message, settings = {}) => {
  const output = join(tempDir(), "out.jar");
  const options = { inputs: [saved(zipOf([...entriesOf(app), ...entries()]))], output, ...FREE, ...settings };
  // The time limit only stops a hang.
  const result = spawn(process.execPath, ["--max-old-space-size=512", program, JSON.stringify(options)], {
    timeout: 60_000,
  });
  expect(result).toMatchObject({ status: 2, output: expect.stringMatching(message) });
  expect(existsSync(output)).toBe(false);
});

test("a resource or an index of any size is copied without being inflated", async () => {
  const huge = ["video.bin", "META-INF/INDEX.LIST"].map((name) => ({ name, ...zeros(1500) }));
  expect((await built([...entriesOf(app), ...huge], { ...FREE, relocate: { lib: "to" } })).codes).toEqual([]);
});

test("classes of different layers make no cycle together", async () => {
  const layer = [classEntry("B", "A"), classEntry("A", "java/lang/Object")];
  const [b, a] = layer.map((entry) => ({ ...entry, name: `META-INF/versions/9/${entry.name}` }));
  const root = [classEntry("B", "java/lang/Object"), classEntry("A", "B")];
  const entries = [...entriesOf(manifest({ "Multi-Release": "true" })), a, ...root, b];
  expect((await built(entries, {})).codes).toEqual(["jar-validate"]);
});

const plain = Buffer.from(app["lib/Plain.class"]);

test.each([
  ["is cut short", plain.subarray(0, -3)],
  ["has bytes after its end", Buffer.concat([plain, Buffer.of(0)])],
  ["is only the magic number", plain.subarray(0, 4)],
])("a class that %s is exit 2, though no pass touches it", async (_, bytes) => {
  const { exitCode, said } = await attempt(saved(zipOf({ ...app, "lib/Plain.class": bytes })), FREE);
  expect([exitCode, said]).toEqual([2, expect.stringMatching(/^bad-class.*lib\/Plain.class/s)]);
});

test("an unknown instruction is copied as it is, and is exit 2 once its method is read", async () => {
  const at = plain.indexOf(Buffer.of(0x11, 0x12, 0x34));
  const damaged = { ...app, "lib/Plain.class": Buffer.from(plain).fill(0xfd, at, at + 1) };
  expect((await readJar((await built(damaged, FREE)).path))["lib/Plain.class"]).toEqual(damaged["lib/Plain.class"]);
  const read = await attempt(saved(zipOf(damaged)), { ...FREE, shrink: true, keep: ["lib.Plain#*"] });
  expect([read.exitCode, read.codes]).toEqual([2, ["bad-class"]]);
});
