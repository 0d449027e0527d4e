import assert from "node:assert/strict";
import JSZip from "jszip";
import { withoutDuplicates } from "../../src/archive/duplicates.js";
import { encodeZip } from "../../src/archive/encode-zip.js";
import { withContent, withName } from "../../src/archive/entry.js";
import { Budget } from "../../src/archive/limits.js";
import { type Manifest, parseManifest } from "../../src/archive/manifest.js";
import { readZip } from "../../src/archive/read-zip.js";
import { withoutDigests } from "../../src/archive/signatures.js";
import { Log } from "../../src/diagnostics/diagnostic.js";
import { extraField, rawZip } from "../archive/raw-zip.js";
import type { FuzzTarget } from "./fuzzer.js";

const MANIFEST = `Manifest-Version: 1.0\r\nMain-Class: a.B\r\nClass-Path: ${"é".repeat(28)}\r\n x.jar\r\n\r\nName: a/B.class\r\nSHA-256-Digest: AAAA\r\nSealed: true\r\n\r\n`;

async function zipSeeds(): Promise<Buffer[]> {
  const entries = [
    { name: "a/", method: 0 },
    { name: "a/B.class", content: "class B ".repeat(20), extra: extraField(0x5455, "\x01time") },
    { name: "a/Ç.class", content: "class C ".repeat(20), flags: 0x800, comment: "note" },
    { name: "META-INF/MANIFEST.MF", content: MANIFEST },
    { name: "stored.txt", content: "stored", method: 0 },
  ];
  const streamed = new JSZip().file("A.class", "class A ".repeat(20), { date: new Date(Date.UTC(2020, 0, 1)) });
  return [
    rawZip(entries, { comment: "comment" }),
    rawZip(entries, { zip64: true }),
    rawZip(entries, { prefix: "#!/bin/sh\n" }),
    Buffer.concat([Buffer.from("#!/bin/sh\n"), rawZip(entries)]),
    await streamed.generateAsync({ type: "nodebuffer", compression: "DEFLATE", streamFiles: true }),
  ];
}

/** Once an input has been accepted, a Failure about what we made of it is a fault too. */
function mustNotFail<T>(action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new Error("jstrip cannot read its own output", { cause });
  }
}

async function runZip(input: Buffer): Promise<void> {
  const archive = withoutDuplicates(readZip(input, "fuzz.jar", new Budget()), new Log());
  const entries = archive.entries.map((entry, index) => {
    const bytes = entry.read();
    return [entry, withContent(entry, bytes), withName(entry, `${index}-${entry.name}`)][index % 3] ?? entry;
  });
  const output = await encodeZip({ ...archive, entries });
  const again = mustNotFail(
    () => new Map(readZip(output, "again.jar", new Budget()).entries.map((e) => [e.name, e.read()])),
  );
  assert.deepEqual(again, new Map(entries.map((entry) => [entry.name, entry.read()])));
}

function runManifest(input: Buffer): void {
  const manifest = withoutDigests(parseManifest(input, {})).with("Manifest-Version", "1.0");
  const again = mustNotFail(() => parseManifest(manifest.toBytes(), {}));
  const meaning = (m: Manifest): unknown => [m.with("Manifest-Version", undefined).mainAttributes, m.sections];
  assert.deepEqual(meaning(again), meaning(manifest));
}

export const archiveTargets: FuzzTarget[] = [
  { name: "zip", seeds: zipSeeds, run: runZip },
  {
    name: "manifest",
    seeds: async () => [MANIFEST, `\ufeff${MANIFEST.replaceAll("\r", "").trimEnd()}`].map((text) => Buffer.from(text)),
    run: runManifest,
  },
];
