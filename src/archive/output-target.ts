// Decides where an output really goes, and whether what is there may be replaced.
import { existsSync, readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import path from "node:path";
import { compareText, fail } from "../diagnostics/diagnostic.js";
import type { Archive } from "./archive.js";
import { isClassName } from "./entry-names.js";
import { isWithin, writing } from "./file-access.js";

export interface Target {
  /** As the user gave it. */
  readonly file: string;
  /** With links resolved, so that a link to an output stays a link. */
  readonly real: string;
  readonly existing: Stats | undefined;
  /** A device or a pipe, such as /dev/null: written to, never replaced. */
  readonly isStream: boolean;
}

const SOURCE_FILE = /\.(java|kt|kts|scala|groovy|clj)$/i;
const VERSION_CONTROL = new Set([".git", ".hg", ".svn"]);

function refuse(file: string, cause: string, help?: string): never {
  fail("output", `cannot write ${file}: ${cause}`, { place: { file }, ...(help && { help }) });
}

/** The path with its links followed, as far as it exists. */
export function resolveLinks(absolute: string): string {
  if (existsSync(absolute)) return realpathSync.native(absolute);
  const parent = path.dirname(absolute);
  return parent === absolute ? absolute : path.join(resolveLinks(parent), path.basename(absolute));
}

export function findTarget(file: string, as: "file" | "folder"): Target {
  return writing({ file }, () => {
    const absolute = path.resolve(file);
    const existing = statSync(absolute, { throwIfNoEntry: false });
    const isStream = existing !== undefined && (existing.isCharacterDevice() || existing.isFIFO());
    if (existing && as === "folder" && !existing.isDirectory() && !existing.isCharacterDevice())
      refuse(file, "it is a file, and the output is a folder");
    if (existing && as === "file" && !existing.isFile() && !isStream)
      refuse(file, existing.isDirectory() ? "it is a folder" : "it is not a regular file");
    return { file, real: isStream ? absolute : resolveLinks(absolute), existing, isStream };
  });
}

export function refuseOverlappingTargets(targets: readonly Target[]): void {
  const onDisk = targets.filter(({ isStream }) => !isStream);
  for (const inner of onDisk) {
    const outer = onDisk.find((other) => other !== inner && isWithin(inner.real, other.real));
    if (outer?.real === inner.real) refuse(inner.file, "two outputs have this path");
    if (outer) refuse(inner.file, `it lies inside ${outer.file}, which is an output too`);
  }
}

/** Replacing a folder deletes all that it holds, so a slip such as `-o .` or `-o src` must not get that far. */
export function refusePreciousFolder(target: Target, archive: Archive, inputs: readonly Archive[]): void {
  if (!target.existing?.isDirectory()) return;
  const cause = writing({ file: target.file }, () => whyPrecious(target.real, archive, inputs));
  if (cause)
    refuse(target.file, `the folder would be replaced whole, and ${cause}`, "name a new folder, or an earlier output");
}

function whyPrecious(folder: string, archive: Archive, inputs: readonly Archive[]): string | undefined {
  if (isWithin(resolveLinks(process.cwd()), folder)) return "it is or holds the working directory";
  const input = inputs.find(({ path: real }) => real !== undefined && real !== folder && isWithin(real, folder));
  if (input) return `it holds the input ${input.file}`;

  const isInput = archive.path === folder;
  const fresh = new Map(archive.entries.map((entry) => [entry.name, entry]));
  // Some JARs ship their sources, and an earlier output of such a JAR holds them too.
  const isWrittenAgain = (name: string): boolean =>
    fresh
      .get(name)
      ?.read()
      .equals(readFileSync(path.join(folder, name))) ?? false;
  let holdsClass = false;
  let stranger: string | undefined;
  for (const name of namesBelow(folder, "")) {
    if (VERSION_CONTROL.has(path.posix.basename(name))) return `it holds ${name}`;
    if (isInput || name.endsWith("/")) continue;
    if (SOURCE_FILE.test(name) && !isWrittenAgain(name)) return `it holds the source file ${name}`;
    holdsClass ||= isClassName(name);
    if (!fresh.has(name)) stranger ??= name;
  }
  return stranger !== undefined && !holdsClass ? `it holds ${stranger} and no class file` : undefined;
}

/** Links are not followed: deleting the folder would not follow them either. */
function* namesBelow(folder: string, prefix: string): Generator<string> {
  const children = readdirSync(folder, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  for (const child of children) {
    yield prefix + child.name + (child.isDirectory() ? "/" : "");
    if (child.isDirectory()) yield* namesBelow(path.join(folder, child.name), `${prefix}${child.name}/`);
  }
}
