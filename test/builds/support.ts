// What the tests of whole builds share.
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { buildSync } from "esbuild";
import { expect } from "vitest";
import { rawZip, type RawEntry, type RawOptions } from "../archive/raw-zip.js";
import { compile, jdkTool, manifest, projectRoot, tempDir } from "../support/java.js";
import { attempt, type Settings } from "../support/variant.js";

export type Files = Record<string, string | Buffer>;

export const MAIN = manifest({ "Main-Class": "app.Main" });
export const FREE: Settings = { define: { pro: false } };

/** Prints `free` and its plugins once `pro` is false, and then holds no SECRET. */
export function compileApp(): Files {
  return compile({
    "app/Main.java": `package app;
      public class Main {
        @jstrip.Flag("pro") static final boolean PRO = Boolean.parseBoolean("true");
        public static void main(String[] args) {
          System.out.print(PRO ? new paid.SECRET().toString() : lib.Tool.name());
          for (Runnable plugin : java.util.ServiceLoader.load(Runnable.class)) plugin.run();
        }
      }`,
    "lib/Tool.java": `package lib;
      public class Tool implements Runnable {
        public static String name() { return "free"; }
        public void run() { System.out.print(" tool"); }
        @jstrip.When("pro") static String key() { return "SECRET one"; }
      }`,
    "lib/Plain.java": "package lib; public class Plain { int answer() { return 0x1234; } }",
    "paid/SECRET.java": `package paid;
      @jstrip.When("pro") public class SECRET implements Runnable { public void run() {} }`,
  });
}

export function entriesOf(files: Files): RawEntry[] {
  return Object.entries(files).map(([name, content]) => ({ name, content }));
}

export function under(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [folder + name, content]));
}

export function matching(files: Files, pattern: RegExp): Files {
  return Object.fromEntries(Object.entries(files).filter(([name]) => pattern.test(name)));
}

export function zipOf(files: Files | RawEntry[], options?: RawOptions): Buffer {
  return rawZip(Array.isArray(files) ? files : entriesOf(files), options);
}

export function saved(bytes: Buffer, name = "app.jar", folder = tempDir()): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** Every name in the central directory, repeats and folders included, which jszip would hide or invent. */
export function namesIn(jar: string | Buffer): string[] {
  const bytes = typeof jar === "string" ? readFileSync(jar) : jar;
  const end = bytes.lastIndexOf("PK\x05\x06");
  const names: string[] = [];
  for (let at = end - bytes.readUInt32LE(end + 12); at < end;) {
    const [name, extra, comment] = [28, 30, 32].map((field) => bytes.readUInt16LE(at + field));
    names.push(bytes.toString("utf8", at + 46, at + 46 + name));
    at += 46 + name + extra + comment;
  }
  return names;
}

/** A build of these entries that must succeed. */
export async function built(
  files: Files | RawEntry[],
  settings: Settings,
  options?: RawOptions,
): ReturnType<typeof attempt> {
  const result = await attempt(saved(zipOf(files, options)), settings);
  expect(result.exitCode, result.said).toBe(0);
  return result;
}

export function java(...args: string[]): string {
  const { status, output } = jdkTool("java", args);
  expect(status, output).toBe(0);
  return output.trim();
}

/** The files under META-INF/versions, sorted. */
export function layersIn(jar: string): string[] {
  return namesIn(jar)
    .flatMap((name) => /^META-INF\/versions\/(.*[^/])$/.exec(name)?.[1] ?? [])
    .sort();
}

/** What `app.Main` prints when the JVM picks the layers as each of these releases would. */
export function printedOn(jar: string, releases: number[], ...others: string[]): string[] {
  const classpath = [jar, ...others].join(delimiter);
  return releases.map((release) => java(`-Djdk.util.jar.version=${release}`, "-cp", classpath, "app.Main"));
}

export function expectValid(jar: string): void {
  const { status, output } = jdkTool("jar", ["--validate", "--file", jar]);
  expect(status, output).toBe(0);
}

/** A program that builds with the options in its argument, and sends itself `signal` once it has begun to write. */
export function bundleBuild(): string {
  const outfile = join(tempDir(), "jstrip.cjs");
  const contents = `
    import { build } from "./src/index.js";
    const { signal, ...options } = JSON.parse(process.argv[2]);
    if (signal) require("node:fs").watch(options.output, () => process.kill(process.pid, signal)).unref();
    build({ config: false, ...options }).then(({ exitCode, diagnostics }) => {
      for (const { code, message } of diagnostics) console.log(code + ": " + message);
      process.exitCode = exitCode;
    });`;
  buildSync({
    stdin: { contents, resolveDir: projectRoot },
    outfile,
    bundle: true,
    platform: "node",
    logLevel: "error",
  });
  return outfile;
}
