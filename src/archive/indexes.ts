// Files that list an archive's other entries.
import { LARGEST_TEXT } from "./limits.js";

const JAR_INDEX = /^META-INF\/INDEX\.LIST$/i;
const SPRING_INDEX = /^((?:BOOT|WEB)-INF\/)(classpath|layers)\.idx$/;

type Renames = ReadonlyMap<string, string>;

export function isIndexFile(name: string): boolean {
  return JAR_INDEX.test(name) || SPRING_INDEX.test(name);
}

/**
 * The index as it must read for the final entries; undefined if it already does. Lines in an unknown format stay.
 *
 * @param renamed Old entry name to new.
 * @param jarName The output's file name. INDEX.LIST names its own JAR, and the JVM looks there for a class that it
 *   misses: under the input's name, a variant would load removed classes from an input that lies beside it.
 */
export function mendIndex(
  name: string,
  bytes: Buffer,
  finalEntryNames: readonly string[],
  renamed: Renames,
  jarName?: string,
): Buffer | undefined {
  if (!isIndexFile(name) || bytes.length > LARGEST_TEXT) return undefined;
  const text = bytes.toString("utf8");
  const lines = text.split(/\r\n|\r|\n/);
  if (lines.at(-1) === "") lines.pop();
  const [, root = "", kind] = SPRING_INDEX.exec(name) ?? [];
  const mended =
    kind === "classpath"
      ? mendClasspath(lines, `${root}lib/`, finalEntryNames, renamed)
      : kind === "layers"
        ? mendLayers(lines, finalEntryNames, renamed)
        : mendJarIndex(lines, finalEntryNames, jarName);
  if (mended.join("\n") === lines.join("\n")) return undefined;
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  return Buffer.from(mended.map((line) => line + newline).join(""));
}

/** `a/b/C.class` gives `a/` and `a/b/`. */
function foldersOf(name: string): string[] {
  const folders: string[] = [];
  for (let slash = name.indexOf("/"); slash >= 0; slash = name.indexOf("/", slash + 1))
    folders.push(name.slice(0, slash + 1));
  return folders;
}

function withFolders(names: readonly string[]): Set<string> {
  return new Set([...names, ...names.flatMap(foldersOf)]);
}

/**
 * After the version comes a block for each JAR: its name, then its packages and top-level files. The first block is
 * this JAR's own; the others describe its Class-Path, which has not changed.
 */
function mendJarIndex(
  lines: readonly string[],
  names: readonly string[],
  jarName: string | undefined,
): readonly string[] {
  const start = lines.findIndex((line, index) => index > 0 && line !== "");
  if (start < 0 || !lines[0]?.startsWith("JarIndex-Version:")) return lines;
  const blank = lines.indexOf("", start);
  const end = blank < 0 ? lines.length : blank;
  const present = withFolders(names);
  const listed = new Set(lines.slice(start + 1, end).filter((line) => present.has(line) || present.has(`${line}/`)));
  for (const name of names) {
    if (name.endsWith("/") || name.startsWith("META-INF/")) continue;
    const slash = name.lastIndexOf("/");
    listed.add(slash > 0 ? name.slice(0, slash) : name);
  }
  return [...lines.slice(0, start), jarName ?? lines[start] ?? "", ...listed, ...lines.slice(end)];
}

/** A line `- "BOOT-INF/lib/a.jar"` for each library, in classpath order. Early versions leave out the folder. */
function mendClasspath(
  lines: readonly string[],
  lib: string,
  names: readonly string[],
  renamed: Renames,
): readonly string[] {
  const itemOf = (line: string): string | undefined => /^- "(.+)"$/.exec(line)?.[1];
  if (lines.some((line) => line !== "" && itemOf(line) === undefined)) return lines;
  const items = lines.flatMap((line) => itemOf(line) ?? []);
  const omitted = items.length > 0 && items.every((item) => !item.includes("/")) ? lib : "";
  const present = new Set(names);
  const kept = items.map((item) => renamed.get(omitted + item) ?? omitted + item).filter((name) => present.has(name));
  // Spring Boot's own tool JAR may be in the folder without being listed.
  const libraries = names.filter(
    (name) => name.startsWith(lib) && /^(?!spring-boot-jarmode-)[^/]+\.jar$/.test(name.slice(lib.length)),
  );
  return [...new Set([...kept, ...libraries])].map(
    (name) => `- "${name.startsWith(omitted) ? name.slice(omitted.length) : name}"`,
  );
}

/**
 * A line `- "layer":` for each layer, and below it `  - "path"` for each file or folder. Extraction fails on a file
 * that is in no layer, so such a file joins the layer of its old name, or else the last, which is the application's.
 */
function mendLayers(lines: readonly string[], names: readonly string[], renamed: Renames): readonly string[] {
  const layers: { heading: string; paths: Set<string> }[] = [];
  for (const line of lines) {
    const path = /^ {2}- "(.+)"$/.exec(line)?.[1];
    const current = layers.at(-1);
    if (/^- ".*":$/.test(line)) layers.push({ heading: line, paths: new Set() });
    else if (path !== undefined && current) current.paths.add(path);
    else if (line !== "") return lines;
  }
  const pathsByItem = new Map(
    layers.toReversed().flatMap(({ paths }) => [...paths].map((path) => [path, paths] as const)),
  );
  const layerOf = (name: string): Set<string> | undefined =>
    [name, ...foldersOf(name)].map((path) => pathsByItem.get(path)).find((paths) => paths !== undefined);
  const oldNames = new Map([...renamed].map(([from, to]) => [to, from]));
  for (const name of names) {
    if (!name.endsWith("/") && !layerOf(name)) (layerOf(oldNames.get(name) ?? name) ?? layers.at(-1)?.paths)?.add(name);
  }
  const present = withFolders(names);
  return layers.flatMap(({ heading, paths }) => [
    heading,
    ...[...paths].filter((path) => present.has(path)).map((path) => `  - "${path}"`),
  ]);
}
