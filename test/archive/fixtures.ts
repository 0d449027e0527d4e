import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { onTestFinished } from "vitest";
import { type Archive, emptyArchive } from "../../src/archive/archive.js";
import { newEntry } from "../../src/archive/entry.js";
import { Budget } from "../../src/archive/limits.js";
import { readZip } from "../../src/archive/read-zip.js";
import { type Diagnostic, Failure } from "../../src/diagnostics/diagnostic.js";
import { compile, jdkTool, tempDir, writeFiles } from "../support/java.js";

const here = path.dirname(fileURLToPath(import.meta.url));

export type Files = Readonly<Record<string, string | Buffer>>;

/** A new folder with these files, deleted when the test ends. */
export function scratch(files: Files = {}): string {
  const root = mkdtempSync(path.join(tmpdir(), "jstrip-archive-"));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), content);
  }
  return root;
}

export function saved(bytes: Buffer): string {
  return path.join(scratch({ "test.jar": bytes }), "test.jar");
}

export function tree(root: string): string[] {
  return readdirSync(root, { recursive: true, encoding: "utf8" })
    .map((name) => name.replaceAll(path.sep, "/"))
    .sort();
}

export function archiveOf(files: Files): Archive {
  const entries = Object.entries(files).map(([name, content]) => newEntry(name, Buffer.from(content)));
  return { ...emptyArchive("test.jar"), entries };
}

export function opened(bytes: Buffer, budget: Budget = new Budget()): Archive {
  return readZip(bytes, "test.jar", budget);
}

export function namesOf(archive: Archive): string[] {
  return archive.entries.map(({ name }) => name);
}

export function textsOf(archive: Archive): [string, string][] {
  return archive.entries.map((entry) => [entry.name, entry.read().toString()]);
}

export async function failureOf(action: () => unknown): Promise<Diagnostic> {
  try {
    await action();
  } catch (error) {
    if (error instanceof Failure) return error.diagnostics[0]!;
    throw error;
  }
  throw new Error("expected a Failure");
}

let compiledJudge: string | undefined;

function compileJudge(): string {
  const folder = tempDir();
  writeFiles(folder, compile({ "Judge.java": readFileSync(path.join(here, "Judge.java")) }));
  return folder;
}

/** What the JVM makes of a ZIP file: see Judge.java. */
export function judge(mode: "file" | "both" | "load" | "manifest", file: string, ...rest: string[]): string[] {
  const { status, stdout, output } = jdkTool("java", [
    "-cp",
    (compiledJudge ??= compileJudge()),
    "Judge",
    mode,
    file,
    ...rest,
  ]);
  if (status !== 0) throw new Error(output);
  return stdout.trimEnd().split(/\r?\n/);
}

/** A program for a child process. `source` imports the archive layer's files as `./name.js`. */
export function program(source: string): string {
  const outfile = path.join(scratch(), "program.mjs");
  const stdin = { contents: source, resolveDir: path.join(here, "../../src/archive") };
  buildSync({ stdin, outfile, bundle: true, platform: "node", format: "esm" });
  return outfile;
}
