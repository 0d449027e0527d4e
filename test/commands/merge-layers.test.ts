// The rules for layers, held against `jar --validate`.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { merge } from "../../src/commands/merge.js";
import { readClass } from "../../src/classfile/class-reader.js";
import { Log } from "../../src/diagnostics/diagnostic.js";
import { checkLayers, mismatchesOf, type Layer } from "../../src/transform/layers/api.js";
import { compile, debianJar, jdkTool, readJar, runJava, tempDir, writeJar } from "../support/java.js";

const CASES: [name: string, root: string, layer: string, code?: string][] = [
  ["a body", "public class A { public int m() { return 1; } }", "public class A { public int m() { return 2; } }"],
  [
    "private and package members",
    "public class A {}",
    "public class A { private int f; void m() {} class N {} } class B {}",
  ],
  [
    "the public members of a hidden nested class",
    "public class A { class N {} }",
    "public class A { class N { public int f; } }",
  ],
  ["an added method", "public class A {}", "public class A { public void m() {} }", "api-mismatch"],
  ["a dropped field", "public class A { protected int f; }", "public class A {}", "api-mismatch"],
  ["static", "public class A { public void m() {} }", "public class A { public static void m() {} }", "api-mismatch"],
  [
    "throws",
    "public class A { public void m() {} }",
    "public class A { public void m() throws Exception {} }",
    "api-mismatch",
  ],
  ["a final class", "public class A {}", "public final class A {}", "api-mismatch"],
  ["a public superclass", "public class A {}", "public class A extends Thread {}", "api-mismatch"],
  ["an interface", "public class A {}", "public class A implements Cloneable {}", "api-mismatch"],
  ["a class that becomes public", "class A {}", "public class A {}", "api-mismatch"],
  ["a new public class", "class B {}", "public class A {}", "api-mismatch"],
  ["a new public nested class", "public class A {}", "public class A { public class N {} }", "api-mismatch"],
  [
    "synchronized",
    "public class A { public void m() {} }",
    "public class A { public synchronized void m() {} }",
    "jar-validate",
  ],
  ["a hidden superclass", "public class A {}", "public class A extends B {} class B {}", "jar-validate"],
  ["the public members of a hidden class", "class A {}", "class A { public void m() {} }", "jar-validate"],
  ["the superclass of a hidden class", "class A {}", "class A extends Thread {}", "jar-validate"],
];

const compiled = (column: 1 | 2, release: number) =>
  compile(Object.fromEntries(CASES.map((row, i) => [`p${i}/A.java`, `package p${i}; ${row[column]}`])), {
    options: ["--release", String(release)],
  });
const [roots, layers] = [compiled(1, 8), compiled(2, 11)];
const ofCase = (files: Record<string, string | Buffer>, i: number) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => name.startsWith(`p${i}/`)));
const validates = (jar: string) => jdkTool("jar", ["--validate", "--file", jar]).status === 0;

async function merged(...inputs: [release: number, files: Record<string, string | Buffer>][]) {
  const folder = tempDir();
  const jars = await Promise.all(inputs.map(([, files], i) => writeJar(join(folder, `${i}.jar`), files)));
  const output = join(folder, "out.jar");
  const result = await merge({
    inputs: jars.map((path, i) => (inputs[i][0] ? { path, release: inputs[i][0] } : path)),
    output,
  });
  return { ...result, path: output, codes: [...new Set(result.diagnostics.map(({ code }) => code))] };
}

test.each(CASES.map(([name, , , code], i) => ({ name, code, i })))("$name: $code", async ({ code, i }) => {
  const { codes, path } = await merged([0, ofCase(roots, i)], [11, ofCase(layers, i)]);
  expect(codes).toEqual(code ? [code] : []);
  if (code === "api-mismatch") expect(existsSync(path)).toBe(false);
  else expect(validates(path)).toBe(code === undefined);
});

test("a deprecation or a module descriptor that differs is a warning", async () => {
  const build = (modifier: string, exports: string) =>
    compile({
      "module-info.java": `module m { ${exports} }`,
      "p/A.java": `package p; public class A { ${modifier} public void m() {} }`,
    });
  const root = build("", "");
  const exporting = await merged([0, root], [17, build("", "exports p;")]);
  expect(exporting.codes).toEqual(["jar-validate"]);
  expect(validates(exporting.path)).toBe(false);
  const using = await merged([0, root], [17, build("", "uses Runnable; requires java.sql;")]);
  expect(using.codes).toEqual([]);
  expect(validates(using.path)).toBe(true);
  // Only the tool of older JDKs minds this one.
  expect((await merged([0, root], [17, build("@Deprecated", "")])).codes).toEqual(["jar-validate"]);
});

test("a class file may be neither too new for its layer nor older than the one below", async () => {
  expect((await merged([0, ofCase(roots, 0)], [9, ofCase(layers, 0)])).codes).toEqual(["class-version"]);
  expect((await merged([8, ofCase(layers, 0)])).codes).toEqual(["class-version"]);
  const older = await merged([0, ofCase(layers, 0)], [17, ofCase(roots, 0)]);
  expect(older.codes).toEqual(["jar-validate"]);
  expect(validates(older.path)).toBe(false);
});

test("a layer holds what differs, with the classes that enclose it, and its JVM sees it", async () => {
  const version = (text: string) => ({
    ...compile(
      {
        "app/Same.java": "package app; class Same {}",
        "app/Main.java": `package app; public class Main {
          static class Inner { static String text() { return "${text}"; } }
          public static void main(String[] args) { System.out.println(Inner.text()); } }`,
      },
      { options: ["--release", "8"] },
    ),
    "app/same.txt": "same",
    "app/own.txt": text,
    "META-INF/services/java.lang.Object": `app.${text}\n`,
  });
  const [old, modern] = [version("Old"), version("New")];
  const { output, path, diagnostics } = await merged([17, modern], [8, old], [11, modern]);
  expect(diagnostics).toEqual([]);
  expect(output?.layers).toEqual([11]);
  const files = await readJar(path);
  expect(
    Object.keys(files)
      .filter((name) => name.includes("versions"))
      .sort(),
  ).toEqual(["Main$Inner.class", "Main.class", "own.txt"].map((name) => `META-INF/versions/11/app/${name}`));
  expect(String(files["META-INF/services/java.lang.Object"])).toBe("app.Old\napp.New\n");
  expect(validates(path)).toBe(true);
  expect(runJava([path])).toBe("New");
  expect(runJava([path], "app.Main", ["-Djdk.util.jar.version=8"])).toBe("Old");
});

test("the mismatches that Log4j's layers already have are one warning", async () => {
  const output = join(tempDir(), "out.jar");
  const { exitCode, diagnostics } = await merge({ inputs: [debianJar("log4j-api")], output });
  expect(exitCode).toBe(0);
  expect(diagnostics).toMatchObject([{ code: "jar-validate", message: expect.stringContaining("already had") }]);
  const classes = async (jar: string) => Object.keys(await readJar(jar)).filter((name) => name.endsWith(".class"));
  expect(await classes(output)).toEqual(expect.arrayContaining(await classes(debianJar("log4j-api"))));
});

function layerOf(release: number, files: Record<string, string | Buffer>): Layer {
  const classes = Object.entries(files).map(([entry, bytes]) => readClass(bytes as Buffer, { entry }));
  return { release, classes: new Map(classes.map((cls) => [cls.name, cls])), modules: [] };
}

test("a layer cannot take a public class away", () => {
  const log = new Log();
  checkLayers([layerOf(8, ofCase(roots, 0)), layerOf(11, {})], new Set(), log);
  expect(log.sorted()).toMatchObject([
    { code: "api-mismatch", message: "the public class p0.A is there for Java 8 and missing for Java 11" },
  ]);
});

test("a tolerated mismatch is known again under other releases and a new name", () => {
  const added = CASES.findIndex(([name]) => name === "an added method");
  const input = [layerOf(0, ofCase(roots, added)), layerOf(11, ofCase(layers, added))];
  const rename = (name: string) => `shaded/${name}`;
  const output = input.map(({ classes }, i) => ({
    release: [8, 17][i],
    modules: [],
    classes: new Map([...classes].map(([name, cls]) => [rename(name), cls.with({ name: rename(name) })])),
  }));
  const codesWith = (tolerated: Set<string>) => {
    const log = new Log();
    checkLayers(output, tolerated, log);
    return log.sorted().map(({ code }) => code);
  };
  expect(codesWith(mismatchesOf(input, rename))).toEqual(["jar-validate"]);
  expect(codesWith(mismatchesOf(input))).toEqual(["api-mismatch"]);
});
