import { writeFileSync } from "node:fs";
import { join } from "node:path";
import JSZip from "jszip";
import { expect, test } from "vitest";
import { readClass } from "../../src/classfile/class-reader.js";
import { writeClass } from "../../src/classfile/class-writer.js";
import { classesMentionedBy, classesNamedBy } from "../../src/classfile/references.js";
import { renameInClass, type NameMap } from "../../src/classfile/rename.js";
import { debianJar, readJar, tempDir } from "../support/java.js";
import { javaBase } from "../support/java-base.js";
import { linkAll } from "../support/link-all.js";
import { firstDifference, meaningOf } from "./meaning.js";

type Files = Record<string, Buffer>;

const classesIn = (files: Files) => Object.entries(files).filter(([entry]) => entry.endsWith(".class"));

/** Writes each class both ways, and demands that what is read back means the same. */
function rewrite(files: Files) {
  const recoded: Files = {};
  const copied: Files = {};
  const faults: string[] = [];
  let unchanged = 0;
  for (const [entry, bytes] of classesIn(files)) {
    const cls = readClass(bytes, { entry });
    const options = { keepInnerClasses: true, onDropped: (name: string) => faults.push(`${entry} lost ${name}`) };
    copied[entry] = writeClass(cls, options);
    recoded[entry] = writeClass(cls, { ...options, recode: true });
    const meaning = meaningOf(cls);
    for (const written of [copied[entry], recoded[entry]]) {
      const difference = firstDifference(meaning, meaningOf(readClass(written, { entry })));
      if (difference) faults.push(entry + difference);
    }
    if (recoded[entry].equals(bytes)) unchanged++;
  }
  expect(faults.slice(0, 10)).toEqual([]);
  // The new pool is in another order, so handing back the input's bytes would not pass.
  expect(unchanged).toBeLessThan(Object.keys(recoded).length / 10);
  return { recoded, copied };
}

function moving(from: string, to: string): NameMap {
  const move = (name: string) => (name.startsWith(from) ? to + name.slice(from.length) : name);
  return { className: move, packageName: move, string: (value) => value };
}

/** Moves a package, and demands that no old name is left and that moving it back restores the meaning. */
function rename(files: Files, prefix: string) {
  const renamed: Files = {};
  const faults: string[] = [];
  const there = moving(prefix, `moved/${prefix}`);
  for (const [entry, bytes] of classesIn(files)) {
    const cls = readClass(bytes, { entry });
    const moved = readClass(renameInClass(cls.pool, there) ?? bytes, { entry });
    const named = [...classesNamedBy(moved.pool)];
    const mentioned = classesMentionedBy(moved.pool);
    faults.push(...named.filter((name) => name.startsWith(prefix) || !mentioned.includes(name)));
    const back = renameInClass(moved.pool, moving(`moved/${prefix}`, prefix)) ?? moved.pool.bytes;
    const difference = firstDifference(meaningOf(cls), meaningOf(readClass(back, { entry })));
    if (difference) faults.push(entry + difference);
    renamed[`${moved.name}.class`] = moved.pool.bytes;
  }
  expect(faults.slice(0, 10)).toEqual([]);
  return renamed;
}

async function storedJar(files: Files) {
  const zip = new JSZip();
  for (const [entry, bytes] of Object.entries(files)) zip.file(entry, bytes);
  const path = join(tempDir(), "classes.jar");
  writeFileSync(path, await zip.generateAsync({ type: "nodebuffer" }));
  return path;
}

test("every class of java.base means the same when written and read again", () => {
  expect(Object.keys(rewrite(javaBase()).recoded).length).toBeGreaterThan(5000);
});

test.each([
  { name: "guava", prefix: "com/google/common/" },
  { name: "scala-library", prefix: "scala/" },
  { name: "groovy", prefix: "org/codehaus/" },
])("every class of $name means the same and verifies when recoded, copied or renamed", async ({ name, prefix }) => {
  const files = await readJar(debianJar(name));
  const { recoded, copied } = rewrite(files);
  const jars = await Promise.all([files, recoded, copied, rename(files, prefix)].map(storedJar));
  const libraries = name === "groovy" ? ["antlr", "asm-all"].map(debianJar) : [];
  const [original, ...results] = linkAll(...jars.map((jar) => [jar, ...libraries]));
  expect(original.verified).toBeGreaterThan(classesIn(files).length * 0.9);
  for (const { verified, errors } of results) {
    const failing = Object.keys(errors).map((cls) => cls.replace(/^moved\./, ""));
    expect(failing.sort()).toEqual(Object.keys(original.errors).sort());
    expect(verified).toBe(original.verified);
  }
});
