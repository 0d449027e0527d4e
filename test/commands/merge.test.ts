import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readClass } from "../../src/classfile/class-reader.js";
import { writeClass } from "../../src/classfile/class-writer.js";
import { merge } from "../../src/commands/merge.js";
import { compile, jdkTool, manifest, readJar, tempDir, writeJar } from "../support/java.js";

type Files = Record<string, string | Buffer>;

const SERVICE = "META-INF/services/java.lang.Runnable";
const provider = (name: string) =>
  `package ${name}; public class P implements Runnable { public void run() { System.out.println("${name}"); } }`;
const app = compile(
  {
    "module-info.java": "module app { uses Runnable; provides Runnable with app.P; }",
    "app/P.java": provider("app"),
    "app/Main.java": `package app; public class Main { public static void main(String[] args) {
    for (Runnable r : java.util.ServiceLoader.load(Runnable.class)) r.run(); } }`,
  },
  { options: ["--release", "11"], classpath: [] },
);
const { "module-info.class": appModule, ...appClasses } = app;
const lib = compile({ "lib/P.java": provider("lib") }, { options: ["--release", "11"] });

async function merged(jars: Record<string, Files>, strict = false) {
  const cwd = tempDir();
  for (const [name, files] of Object.entries(jars)) await writeJar(join(cwd, name), files);
  const result = await merge({ cwd, inputs: Object.keys(jars), output: "out.jar", strict });
  const path = join(cwd, "out.jar");
  const files = existsSync(path) ? await readJar(path) : undefined;
  return { ...result, cwd, path, files, text: (name: string) => String(files![name]) };
}

const lines = (args: string[]) => jdkTool("java", args).output.trim().split(/\r?\n/);

test("services and manifests are joined so that the result runs", async () => {
  const { path, diagnostics, files, text } = await merged({
    "app.jar": {
      ...manifest({ "Class-Path": "lib/lib.jar driver.jar", "Implementation-Title": "App", "Multi-Release": "true" }),
      ...appClasses,
      [SERVICE]: "# no final newline\r\napp.P",
      "META-INF/INDEX.LIST": "JarIndex-Version: 1.0\n\napp.jar\napp\n",
    },
    "lib.jar": {
      ...manifest({ "Main-Class": "app.Main", "Add-Opens": "java.base/java.io", "Automatic-Module-Name": "lib" }),
      ...lib,
      [SERVICE]: "lib.P\napp.P\n",
    },
  });
  expect(diagnostics).toEqual([]);
  expect(lines(["-jar", path])).toEqual(["app", "lib"]);
  expect(Object.keys(files!)[0]).toBe("META-INF/MANIFEST.MF");
  expect(files).not.toHaveProperty(["META-INF/INDEX.LIST"]);
  expect(text("META-INF/MANIFEST.MF").trim().split("\r\n")).toEqual([
    "Manifest-Version: 1.0",
    "Class-Path: driver.jar",
    "Implementation-Title: App",
    "Main-Class: app.Main",
    "Add-Opens: java.base/java.io",
  ]);
});

test("licences are joined, Kotlin's module files both stay, and of other files the first wins", async () => {
  const contents = (text: string) =>
    Object.fromEntries(
      ["META-INF/LICENSE.txt", "NOTICE", "license.key", "META-INF/main.kotlin_module"].map((name) => [name, text]),
    );
  const jars = {
    "a.jar": { ...contents("A"), same: "" },
    "b.jar": { ...contents("B\n"), same: "" },
    "c.jar": contents("A"),
  };
  const { diagnostics, text } = await merged(jars);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    "license.key differs between a.jar and b.jar; the first is kept",
  ]);
  expect(["META-INF/LICENSE.txt", "NOTICE", "license.key"].map(text)).toEqual(["A\n\nB\n", "A\n\nB\n", "A"]);
  expect(["main", "main-2"].map((name) => text(`META-INF/${name}.kotlin_module`))).toEqual(["A", "B\n"]);
  expect(await merged(jars, true)).toMatchObject({ exitCode: 1, files: undefined });
});

test("a class may come twice if it means the same, and not if it differs", async () => {
  const cls = readClass(lib["lib/P.class"] as Buffer, {});
  expect((await merged({ "a.jar": lib, "b.jar": { "lib/P.class": writeClass(cls) } })).diagnostics).toEqual([]);
  expect(
    await merged({ "a.jar": lib, "b.jar": { "lib/P.class": writeClass(cls.with({ interfaces: [] })) } }),
  ).toMatchObject({
    exitCode: 1,
    files: undefined,
    diagnostics: [{ code: "merge-conflict", message: "a.jar and b.jar hold different classes named lib.P" }],
  });
});

test("a signature is dropped, and the result runs", async () => {
  const cwd = tempDir();
  await writeJar(join(cwd, "lib.jar"), { ...lib, [SERVICE]: "lib.P" });
  await writeJar(join(cwd, "app.jar"), { ...manifest({ "Main-Class": "app.Main" }), ...appClasses });
  const store = ["-keystore", "keys", "-storepass", "secret"];
  jdkTool("keytool", ["-genkeypair", ...store, "-alias", "key", "-keyalg", "EC", "-dname", "CN=Test"], { cwd });
  expect(jdkTool("jarsigner", [...store, "app.jar", "key"], { cwd }).status).toBe(0);
  const { diagnostics } = await merge({ cwd, inputs: ["app.jar", "lib.jar"], output: "out.jar" });
  expect(diagnostics).toMatchObject([{ code: "signature-dropped", place: { file: "app.jar" } }]);
  expect(lines(["-jar", join(cwd, "out.jar")])).toEqual(["lib"]);
  expect(String((await readJar(join(cwd, "out.jar")))["META-INF/MANIFEST.MF"])).not.toContain("Digest");
});

test("a module descriptor that lacks another JAR's packages goes, and its services stay", async () => {
  const { path, diagnostics } = await merged({ "app.jar": app, "lib.jar": { ...lib, [SERVICE]: "lib.P" } });
  expect(diagnostics).toMatchObject([
    { severity: "warning", message: expect.stringContaining("module-info of app.jar") },
  ]);
  expect(lines(["-p", path, "-m", "out/app.Main"]).sort()).toEqual(["app", "lib"]);
});

test("a descriptor that comes by itself makes the result that module", async () => {
  const { path, diagnostics } = await merged({
    "app.jar": appClasses,
    "module.jar": { "module-info.class": appModule },
  });
  expect(diagnostics).toEqual([]);
  expect(lines(["-p", path, "-m", "app/app.Main"])).toEqual(["app"]);
});

test("layers that no JVM read do not come to life", async () => {
  const { files, diagnostics } = await merged({
    "a.jar": { ...manifest({ "Multi-Release": "true" }), "META-INF/versions/11/live.txt": "" },
    "b.jar": { "META-INF/versions/11/dormant.txt": "" },
  });
  expect(Object.keys(files!)).toEqual(["META-INF/MANIFEST.MF", "META-INF/versions/11/live.txt"]);
  expect(diagnostics).toMatchObject([{ severity: "warning", place: { file: "b.jar" } }]);
});

test("the same inputs give the same bytes, and no input is overwritten", async () => {
  const { cwd, path } = await merged({ "app.jar": appClasses, "lib.jar": lib });
  const inputs = ["app.jar", "lib.jar"];
  await merge({ cwd, inputs, output: "again.jar" });
  expect(readFileSync(join(cwd, "again.jar"))).toEqual(readFileSync(path));
  const before = readFileSync(join(cwd, "lib.jar"));
  symlinkSync(join(cwd, "lib.jar"), join(cwd, "link.jar"));
  for (const output of ["./lib.jar", "link.jar"])
    expect(await merge({ cwd, inputs, output })).toMatchObject({ exitCode: 2, diagnostics: [{ code: "output" }] });
  expect(readFileSync(join(cwd, "lib.jar"))).toEqual(before);
});

test("no input, or a layer below Java 9, is bad usage", async () => {
  for (const inputs of [[], ["a.jar", { path: "b.jar", release: 8 }]])
    expect(await merge({ inputs, output: "out.jar" })).toMatchObject({ exitCode: 2, diagnostics: [{ code: "usage" }] });
});
