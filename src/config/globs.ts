import { existsSync, readdirSync, type Dirent } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import type picomatch from "picomatch";
import { compareText, fail, type Place } from "../diagnostics/diagnostic.js";

const globCharacter = /[*?[{]/;

function compileGlob(glob: string): (path: string) => boolean {
  // Required here, not imported, since most runs have no glob and need not pay for loading it.
  const compile = createRequire(import.meta.url)("picomatch") as typeof picomatch;
  try {
    // Without `nonegate`, one stray `!` would select every other file.
    const matches = compile(glob, { dot: true, nonegate: true, windows: false });
    return (path) => matches(path);
  } catch (error) {
    return fail("usage", `the glob "${glob}" cannot be used: ${(error as Error).message}`);
  }
}

/** Tests the paths of archive entries. A glob that ends in a slash takes the whole folder. */
export function resourceMatcher(glob: string): (path: string) => boolean {
  const path = glob.replaceAll("\\", "/").replace(/^\.?\//, "");
  return compileGlob(path.endsWith("/") ? `${path}**` : path);
}

/** Absolute paths, each once. The items keep their order, which decides between duplicates; a glob's matches are sorted. */
export function expandClasspath(items: readonly string[], baseDir: string, place?: Place): string[] {
  return [...new Set(items.flatMap((item) => expandItem(item, baseDir, place)))];
}

function expandItem(item: string, baseDir: string, place?: Place): string[] {
  const portable = item.replaceAll("\\", "/");
  const existing = [item, portable].map((path) => resolve(baseDir, path)).find((path) => existsSync(path));
  if (existing !== undefined) return [existing];

  const firstWildcard = portable.search(globCharacter);
  if (firstWildcard < 0) {
    fail("input", `the classpath entry ${item} does not exist`, {
      place,
      notes: [`looked for ${resolve(baseDir, portable)}`],
    });
  }
  const split = portable.lastIndexOf("/", firstWildcard) + 1;
  const folder = resolve(baseDir, portable.slice(0, split));
  const glob = portable.slice(split);
  // As for java, a last segment of `*` stands for the folder's JARs.
  const matches =
    glob === "*" ? (path: string) => /\.jar$/i.test(path) : compileGlob(glob.replace(/\/\*$/, "/*.{jar,JAR}"));
  const depth = glob.includes("**") ? Infinity : glob.split("/").length;
  return pathsUnder(folder, depth)
    .filter(matches)
    .sort(compareText)
    .map((path) => join(folder, path));
}

/** Relative paths, with forward slashes. */
function pathsUnder(folder: string, depth: number): string[] {
  return entriesOf(folder).flatMap((entry) => {
    // Links are followed only to a fixed depth, where a cycle does no harm.
    const descend = depth > 1 && (entry.isDirectory() || (entry.isSymbolicLink() && depth !== Infinity));
    const below = descend ? pathsUnder(join(folder, entry.name), depth - 1) : [];
    return [entry.name, ...below.map((path) => `${entry.name}/${path}`)];
  });
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return [];
    return fail("input", `the classpath folder ${folder} cannot be read (${code})`);
  }
}
