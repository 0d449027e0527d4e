// Kotlin's own libraries as a corpus.
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { declarationsOf } from "../../src/kotlin/declarations.js";
import { ClassKind, classKindOf } from "../../src/kotlin/format/flags.js";
import { headerOf, type Header } from "../../src/kotlin/format/header.js";
import { decodeMetadata, encodeMetadata, hasMessage } from "../../src/kotlin/format/metadata.js";
import { isClass } from "../../src/kotlin/format/model.js";
import { isModuleFile, readModuleFile } from "../../src/kotlin/format/module-file.js";
import { forEachMessage } from "../../src/kotlin/format/rewrite.js";
import { twinsOf } from "../../src/kotlin/index.js";
import { debianJar, jdkTool, readJar, tempDir } from "../support/java.js";
import { here, programOf } from "./support.js";

// kotlinc wrote these inlined objects with a shifted string table. Kotlin's reader gets cut-off names out of them, and
// ours the names of their methods, as the last test shows.
const INLINED =
  "kotlin/coroutines/experimental/intrinsics/IntrinsicsKt__IntrinsicsJvmKt$createCoroutineUnchecked$$inlined$buildContinuationByInvokeCall$IntrinsicsKt__IntrinsicsJvmKt";
const REPAIRED: Record<string, string[]> = { "kotlin-stdlib": [`${INLINED}$1`, `${INLINED}$2`], "kotlin-reflect": [] };

function canonical(headers: Pick<Header, "kind" | "d1" | "d2">[]) {
  const list = (texts: readonly string[]) => texts.map((text) => `${Buffer.from(text, "utf16le").toString("base64")},`);
  const file = join(tempDir(), "metadata.txt");
  writeFileSync(
    file,
    headers.map(({ kind, d1, d2 }) => `${kind} ${list(d1).join("")} ${list(d2).join("")}`).join("\n"),
  );
  const classpath = [debianJar("kotlinx-metadata-jvm"), debianJar("kotlin-stdlib")].join(delimiter);
  const { status, stdout, output } = jdkTool("java", ["-cp", classpath, here("Canonical.java"), file]);
  expect(status, output.slice(-2000)).toBe(0);
  return stdout.trim().split("\n");
}

describe.each(["kotlin-stdlib", "kotlin-reflect"])("%s", async (name) => {
  const program = programOf(await readJar(debianJar(name)));
  const classes = [...program.classes.values()].filter((cls) => headerOf(cls) && hasMessage(headerOf(cls)!));

  test("every class's metadata means the same after a decode and an encode, also to kotlinx-metadata", () => {
    const originals = classes.map((cls) => headerOf(cls)!);
    const copies = originals.map((header) => {
      const metadata = decodeMetadata(header);
      forEachMessage(metadata.rootName, metadata.root, ({ unknown }) => {
        if (unknown) throw new Error(`field ${unknown[0].number} has no row in the schema`);
      });
      const copy = { kind: header.kind, ...encodeMetadata(metadata) };
      expect(JSON.stringify(decodeMetadata(copy).root)).toBe(JSON.stringify(metadata.root));
      return copy;
    });
    const judged = canonical([...originals, ...copies]);
    expect(judged.length).toBe(classes.length * 2);
    expect(classes.length).toBeGreaterThan(200);
    expect(classes.filter((_, i) => judged[i] !== judged[classes.length + i]).map(({ name }) => name)).toEqual(
      REPAIRED[name],
    );
  });

  test("every module file lists the same parts after a read and a write", () => {
    const modules = program.resources.filter(({ path }) => isModuleFile(path));
    expect(modules.length).toBeGreaterThan(0);
    for (const resource of modules) {
      const file = readModuleFile(resource.read());
      expect(readModuleFile(file.write(file.parts)).parts).toEqual(file.parts);
    }
  });

  test("every function and constructor is found on the JVM's side, and every $default method is a twin", () => {
    const missing: string[] = [];
    const twins = new Set();
    for (const cls of classes) {
      const declarations = declarationsOf(program, cls);
      if (!declarations) continue;
      const { container, functions, constructors } = declarations;
      if (isClass(container) && classKindOf(container) === ClassKind.annotation) continue;
      for (const { node, method } of [...functions, ...constructors]) {
        if (method) for (const twin of twinsOf(program, method)) twins.add(twin);
        else missing.push(`${cls.name} ${"name" in node ? node.name : "<init>"}`);
      }
    }
    expect(missing).toEqual([]);
    const defaults = [...program.classes.values()]
      .filter((cls) => headerOf(cls))
      .flatMap(({ methods }) => methods.filter((method) => method.name.endsWith("$default")));
    expect(defaults.length).toBeGreaterThan(0);
    expect(defaults.filter((each) => !twins.has(each)).map(({ owner, name }) => `${owner} ${name}`)).toEqual([]);
  });
});
