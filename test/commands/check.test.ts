import { join } from "node:path";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { check } from "../../src/commands/check.js";
import type { CheckOptions } from "../../src/commands/options.js";
import { compile, debianJar, jdkTool, manifest, tempDir, writeFiles, writeJar } from "../support/java.js";

const cwd = tempDir();
const OLD_TARGET = { options: ["-source", "8", "-target", "8", "-g"] };
const slips = compile(
  {
    "app/Modern.java": "package app; @interface Modern {}",
    "app/Main.java": `package app;
public class Main {
  static boolean blank(String s) { return s.isBlank(); }
  @Modern static Object twice(String s) {
    Runnable r = () -> s.isBlank();
    return new Object() { boolean b = s.isBlank(); };
  }
  static void flip(java.nio.ByteBuffer b) { b.flip(); }
  static Object internal() { return sun.misc.Unsafe.class; }
}`,
  },
  OLD_TARGET,
);
const vendor = compile(
  {
    "vendor/Api.java": "package vendor; public class Api { public static void call() {} }",
    "app/Main.java": "package app; public class Main { public static void main(String[] a) { vendor.Api.call(); } }",
  },
  { options: ["--release", "11"] },
);
const only = (files: Record<string, string | Buffer>, prefix: string) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => name.startsWith(prefix)));
const inLayer = (layer: number, files: Record<string, string | Buffer>) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`META-INF/versions/${layer}/${name}`, bytes]));

beforeAll(async () => {
  await writeJar(join(cwd, "slips.jar"), slips);
  await writeJar(join(cwd, "client.jar"), only(vendor, "app/"));
  await writeJar(join(cwd, "vendor.jar"), only(vendor, "vendor/"));
  await writeJar(join(cwd, "eleven.jar"), vendor);
});
afterEach(() => void vi.unstubAllEnvs());

const run = (input: string, options: Partial<CheckOptions> = {}) => check({ cwd, input, ...options });
const messages = async (input: string, options?: Partial<CheckOptions>) =>
  (await run(input, options)).diagnostics.map(({ message }) => message);

test("problems are grouped by what is missing, each use with its source line", async () => {
  const { exitCode, diagnostics, release, classesChecked } = await run("slips.jar", { release: 8 });
  expect({ exitCode, release, classesChecked }).toEqual({ exitCode: 1, release: 8, classesChecked: 3 });
  expect(diagnostics).toMatchObject([
    {
      code: "link",
      message: "java.lang.String#isBlank() is missing: NoSuchMethodError on Java 8",
      place: { file: "slips.jar", source: "app/Main.java", line: 3 },
      notes: [
        "used by app.Main#blank(java.lang.String) (app/Main.java:3)",
        "used by app.Main#lambda$twice$0(java.lang.String) (app/Main.java:5)",
        "used by app.Main$1#<init>(java.lang.String) (app/Main.java:6)",
      ],
    },
    {
      message: "java.nio.ByteBuffer#flip() returning java.nio.ByteBuffer is missing: NoSuchMethodError on Java 8",
      notes: ["java.nio.Buffer#flip() returns java.nio.Buffer", expect.stringContaining("Main.java:8")],
      help: expect.stringContaining("--releases 8"),
    },
  ]);
  expect(await messages("slips.jar", { release: 11 })).toEqual([]);
});

test.each([
  [["app.Main"], 0],
  [["java.**"], 0],
  [["java.lang.String#isBlank", "app.Main#flip"], 0],
  [["app.Main#blank", "app.Main#twice", "java.nio.ByteBuffer"], 0],
  [["app.Main#blank", "@app.Modern", "java.nio.*"], 0],
  [["app.Main#blank", "java.nio.*"], 1],
  [["no.such.**?"], 1],
])("ignoring %j exits with %i", async (ignore, exitCode) => {
  expect((await run("slips.jar", { release: 8, ignore })).exitCode).toBe(exitCode);
});

test("an ignore that matches nothing suggests what was meant", async () => {
  expect(await run("slips.jar", { ignore: ["app.Main#blnak"] })).toMatchObject({
    exitCode: 2,
    diagnostics: [{ code: "selector", help: "did you mean app.Main#blank?" }],
  });
});

test("classes that are too new take one message, and so does a library's", async () => {
  expect((await run("eleven.jar", { release: 8 })).diagnostics).toMatchObject([
    {
      code: "class-version",
      message: "app.Main has class version 55 (Java 11), which is too new for Java 8",
      notes: ["also too new: vendor.Api"],
    },
  ]);
  const client = Buffer.from(vendor["app/Main.class"]);
  client.writeUInt16BE(52, 6);
  await writeJar(join(cwd, "old-client.jar"), { "app/Main.class": client });
  expect(await messages("old-client.jar", { release: 8, classpath: ["vendor.jar"] })).toEqual([
    "vendor.Api has a class version that is too new: UnsupportedClassVersionError on Java 8",
  ]);
});

test("Class-Path is followed as the JVM follows it", async () => {
  writeFiles(cwd, { "my lib/junk.jar": "not a JAR" });
  await writeJar(join(cwd, "my lib", "hop.jar"), manifest({ "Class-Path": "hop.jar junk.jar ../vendor.jar" }));
  const attributes = { "Main-Class": "app.Main", "Class-Path": "absent.jar my%20lib/hop.jar" };
  const jar = await writeJar(join(cwd, "chained.jar"), { ...manifest(attributes), ...only(vendor, "app/") });
  expect(jdkTool("java", ["-jar", jar]).status).toBe(0);
  expect(await messages("chained.jar")).toEqual([]);
  expect(await messages("client.jar", { classpath: ["my lib/hop.jar"] })).toEqual([]);
  expect(await messages("client.jar")).toEqual([expect.stringContaining("vendor.Api is missing")]);
});

test("a multi-release input is checked as each release sees it", async () => {
  const plain = compile({ "app/Main.java": "package app; public class Main {}" }, OLD_TARGET);
  const layered = manifest({ "Multi-Release": "true" });
  await writeJar(join(cwd, "layers.jar"), { ...layered, ...plain, ...inLayer(9, slips), ...inLayer(999, plain) });
  expect(await messages("layers.jar", { release: 8 })).toEqual([]);
  expect(await messages("layers.jar", { release: 11 })).toEqual([]);
  expect(await messages("layers.jar")).toEqual([
    expect.stringContaining("the layer for Java 999 is not checked"),
    "java.lang.String#isBlank() is missing: NoSuchMethodError on Java 9",
  ]);
});

test("an unknown release, or no JDK, is exit 2 with what to do", async () => {
  const refusal = (help: string) => ({
    exitCode: 2,
    diagnostics: [{ code: "jdk", help: expect.stringContaining(help) }],
  });
  expect(await run("slips.jar", { release: 99 })).toMatchObject(refusal("--release 99"));
  expect(await run("slips.jar", { jdk: "." })).toMatchObject(refusal("--jdk"));
  vi.stubEnv("JAVA_HOME", "");
  vi.stubEnv("PATH", "");
  expect(await run("slips.jar")).toMatchObject(refusal("install one"));
});

test.each([8, 17])("Guava raises no false alarm on Java %i", async (release) => {
  const { diagnostics, classesChecked } = await run(debianJar("guava"), { release });
  expect(diagnostics).toEqual([]);
  expect(classesChecked).toBeGreaterThan(1900);
});

test("Log4j's API lacks only OSGi, though a layer leaves a nested class behind", async () => {
  expect((await run(debianJar("log4j-api"))).exitCode).toBe(1);
  expect(await messages(debianJar("log4j-api"), { ignore: ["org.osgi.**"] })).toEqual([]);
});
