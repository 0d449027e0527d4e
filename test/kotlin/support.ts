// Compiles and runs real Kotlin. Debian's `kotlin` package has the compiler and its libraries.
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readClass } from "../../src/classfile/class-reader.js";
import type { Program } from "../../src/program/program.js";
import { annotationsJar, debianJar, readFolder, runJava, spawn, tempDir, writeFiles } from "../support/java.js";

export type Files = Record<string, Buffer>;

export const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
export const fixture = (name: string) => readFileSync(here(`fixtures/${name}`), "utf8");
export const runtime = () => [debianJar("kotlin-stdlib"), debianJar("kotlin-reflect")];

function kotlinc(sources: Record<string, string>, classpath: string[]) {
  const output = join(tempDir(), "classes");
  const args = [
    ...["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-nowarn", "-XXLanguage:+InlineClasses"],
    ...["-cp", [annotationsJar, ...classpath].join(delimiter), "-d", output],
  ];
  return { folder: output, ...spawn("kotlinc", [...args, ...writeFiles(tempDir(), sources)]) };
}

/** Returns the folder of classes. */
export function compileKotlin(sources: Record<string, string>, classpath: string[] = []) {
  const { status, output, folder } = kotlinc(sources, classpath);
  if (status !== 0) throw new Error(`kotlinc failed:\n${output}`);
  return folder;
}

/** The lines that kotlinc refuses, and those that say that it should. */
export function refusals(source: string, classpath: string[]) {
  const { output } = kotlinc({ "Refused.kt": source }, classpath);
  const numbers = new Set([...output.matchAll(/Refused\.kt:(\d+):\d+: error/g)].map(([, line]) => Number(line)));
  const lines = source.split("\n");
  return {
    refused: lines.filter((_, index) => numbers.has(index + 1)),
    expected: lines.filter((line) => line.endsWith("// refused")),
  };
}

export function runKotlin(classpath: string[], mainClass: string, options: string[] = []) {
  return runJava([...classpath, ...runtime()], mainClass, options).split("\n");
}

export function programOf(files: Files | string): Program {
  const entries = Object.entries(typeof files === "string" ? readFolder(files) : files);
  const isClass = ([path]: [string, Buffer]) => path.endsWith(".class");
  const classes = entries.filter(isClass).map(([entry, bytes]) => readClass(bytes, { entry }));
  return {
    classes: new Map(classes.map((cls) => [cls.name, cls])),
    modules: [],
    launchers: [],
    resources: entries
      .filter((entry) => !isClass(entry))
      .map(([path, bytes]) => ({
        origin: { entry: path },
        path,
        onClassPath: true,
        unsearched: false,
        edited: false,
        read: () => bytes,
      })),
  };
}
