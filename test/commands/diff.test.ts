import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readClass } from "../../src/classfile/class-reader.js";
import { writeClass } from "../../src/classfile/class-writer.js";
import { diff } from "../../src/commands/diff.js";
import { compile, debianJar, manifest, readJar, tempDir, writeJar } from "../support/java.js";

type Files = Record<string, string | Buffer>;

const jarOf = (files: Files) => writeJar(join(tempDir(), "a.jar"), files);

async function differences(older: Files, newer: Files) {
  const result = await diff({ before: await jarOf(older), after: await jarOf(newer) });
  expect(result.diagnostics).toEqual([]);
  return result.differences.map(({ change, kind, element, aspects, release }) =>
    [change, kind, element, ...aspects, release].filter(Boolean).join(" "),
  );
}

const older = compile({
  "app/Gone.java": "package app; class Gone { int f; }",
  "app/A.java": `package app; public class A {
    static final int N = 1; int typed; int gone;
    int same(int a) { return a + 100000; }
    int body() { return 1; }
    void opened() {}
    record R(int a) {}
  }`,
});
const newer = compile({
  "app/A.java": `package app; public class A implements Cloneable {
    static final int N = 2; long typed;
    record R(int a) {}
    @SafeVarargs static <T> void added(T... all) {}
    @Deprecated public void opened() throws Exception {}
    int body() { return 2; }

    int same(int renamed) { return renamed + 100000; }
  }`,
});

test("classes, members and resources are compared by meaning", async () => {
  expect(
    await differences(
      { ...manifest({ A: "1", B: "2" }), ...older, "same.txt": "", "edited.txt": "a", "gone.txt": "" },
      { ...manifest({ B: "2", A: "3" }), ...newer, "same.txt": "", "edited.txt": "b" },
    ),
  ).toEqual([
    "changed class app.A interfaces",
    "changed field app.A#N value",
    "added method app.A#added(java.lang.Object[])",
    "changed method app.A#body() code",
    "removed field app.A#gone",
    "changed method app.A#opened() modifiers thrown exceptions annotations deprecation",
    "changed field app.A#typed type",
    "removed class app.Gone",
    "changed resource META-INF/MANIFEST.MF A",
    "changed resource edited.txt content",
    "removed resource gone.txt",
  ]);
});

test("Guava with every pool in another order is no different", async () => {
  const files = await readJar(debianJar("guava"));
  const classes = Object.entries(files).filter(([entry]) => /\/(base|cache|io)\/.*\.class$/.test(entry));
  const recoded = classes.map(([entry, bytes]) => [entry, writeClass(readClass(bytes, { entry }), { recode: true })]);
  expect(classes.length).toBeGreaterThan(300);
  expect(await differences(Object.fromEntries(classes), Object.fromEntries(recoded))).toEqual([]);
});

test("a layer is compared with the same layer", async () => {
  const root = { ...manifest({ "Multi-Release": "true" }), ...older };
  const layer = { "META-INF/versions/17/app/Gone.class": older["app/Gone.class"], "META-INF/versions/11/a.txt": "" };
  expect(await differences(root, { ...root, ...layer })).toEqual([
    "added resource a.txt 11",
    "added class app.Gone 17",
  ]);
});

test("a nested JAR is looked into, and its classes are followed to a new version", async () => {
  const war = async (name: string, files: Files) => ({ [`WEB-INF/lib/${name}`]: readFileSync(await jarOf(files)) });
  const first = await war("lib-1.jar", { ...older, "a.txt": "a" });
  expect(await differences(first, await war("lib-1.jar", { ...older, "a.txt": "b" }))).toEqual([
    "changed resource WEB-INF/lib/lib-1.jar!/a.txt content",
  ]);
  expect(await differences(await war("lib-1.jar", older), await war("lib-2.jar", newer))).toEqual(
    expect.arrayContaining(["changed method app.A#body() code", "added resource WEB-INF/lib/lib-2.jar"]),
  );
});

test("an unreadable input is exit 2", async () => {
  expect(await diff({ cwd: tempDir(), before: "a.jar", after: "b.jar" })).toMatchObject({
    exitCode: 2,
    differences: [],
  });
});
