// Builds a variant of real Java through the library, and has the JVM judge it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { readClass } from "../../src/classfile/class-reader.js";
import { build, type BuildOptions } from "../../src/index.js";
import { compile, entriesHolding, manifest, readJar, runJava, tempDir, writeJar, type CompileOptions } from "./java.js";
import { linkProblems } from "./links.js";

type Files = Record<string, string | Buffer>;
export type Settings = Omit<BuildOptions, "inputs">;

/** Compiles and packs. With an `app.Main` among the files, that is the main class. */
export async function jarOf(files: Files, options?: CompileOptions) {
  const classes = compile(files, options);
  const attributes = "app/Main.class" in classes ? { "Main-Class": "app.Main" } : {};
  return writeJar(join(tempDir(), "app.jar"), { ...manifest(attributes), ...classes });
}

/** Runs a build that may fail. `said` is all its diagnostics as text. */
export async function attempt(jar: string, settings: Settings) {
  const path = join(tempDir(), "out.jar");
  const result = await build({ config: false, inputs: [jar], output: path, ...settings });
  expect(existsSync(path)).toBe(result.exitCode === 0);
  const said = result.diagnostics
    .map(({ code, message, place, notes, help }) =>
      [`${code}: ${message}`, `${place?.source ?? place?.entry}:${place?.line}`, ...notes, help].join("\n"),
    )
    .join("\n");
  return { ...result, path, said, codes: [...new Set(result.diagnostics.map(({ code }) => code))] };
}

/** Runs a build that must succeed, link on the JVM, and hold neither the word SECRET nor a jstrip annotation. */
export async function variantOf(jar: string, settings: Settings, libraries: string[] = []) {
  const result = await attempt(jar, settings);
  expect(result.exitCode, result.said).toBe(0);
  const files = await readJar(result.path);
  expect([...entriesHolding(files, "SECRET"), ...entriesHolding(files, "Ljstrip/")]).toEqual([]);
  expect(linkProblems(result.path, libraries)).toEqual([]);
  return {
    ...result,
    files,
    run: () => runJava([result.path, ...libraries]),
    holding: (text: string) => entriesHolding(files, text),
  };
}

/** Drops each line that ends in `//-` and each file that starts with `//- file`, and uncovers what follows `//+ `. */
export function edited(sources: Record<string, string>) {
  const edit = (text: string) =>
    text
      .split("\n")
      .filter((line) => !line.endsWith("//-"))
      .join("\n")
      .replaceAll("//+ ", "");
  return Object.fromEntries(
    Object.entries(sources)
      .filter(([, text]) => !text.trimStart().startsWith("//- file"))
      .map(([name, text]) => [name, edit(text)]),
  );
}

/** Classes, supertypes and members, without the numbers that compilers give to what they make. */
export function declarations(files: Files) {
  return Object.entries(files)
    .filter(([name]) => name.endsWith(".class"))
    .flatMap(([entry, bytes]) => {
      const cls = readClass(bytes as Buffer, { entry });
      const members = cls.members
        .filter(({ name }) => name !== "<clinit>")
        .map(({ name, descriptor }) => `${cls.name}.${name}:${descriptor}`);
      return [`${cls.name} < ${cls.supertypes.toSorted()}`, ...members];
    })
    .map((line) => line.replace(/lambda\$[^:]*/, "lambda").replace(/\$\d+/g, "$N"))
    .sort();
}

/** The promise itself: the variant declares and prints what the edited source does when it is compiled again. */
export async function expectAsRecompiled(
  sources: Record<string, string>,
  settings: Settings,
  options?: CompileOptions,
) {
  const variant = await variantOf(await jarOf(sources, options), settings);
  const reference = await jarOf(edited(sources), options);
  expect(declarations(variant.files)).toEqual(declarations(await readJar(reference)));
  const printed = variant.run();
  expect(printed).toBe(runJava([reference]));
  return { ...variant, printed };
}
