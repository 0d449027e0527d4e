// A class path as the JVM searches it: each JAR is followed by what its manifest's Class-Path names.
import { realpathSync, statSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { MANIFEST_PATH, parseManifest, type Manifest } from "../archive/manifest.js";
import { openIndex, type ArchiveIndex } from "../archive/open.js";

export interface ClasspathItem {
  readonly file: string;
  readonly index: ArchiveIndex;
  readonly manifest?: Manifest;
}

export function openClasspath(files: readonly string[]): ClasspathItem[] {
  const items = new Map<string, ClasspathItem>();
  const pending = files.toReversed();
  for (let file = pending.pop(); file !== undefined; file = pending.pop()) {
    const index = openIndex(file);
    const real = realpathSync(file);
    if (items.has(real)) continue;
    const bytes = index.read(MANIFEST_PATH);
    const manifest = bytes && parseManifest(bytes, { file, entry: MANIFEST_PATH });
    items.set(real, { file, index, manifest });
    pending.push(...manifestClasspath(real, manifest).reverse());
  }
  return [...items.values()];
}

/** The files that a JAR's Class-Path names. Like the JVM, it passes over those that are not there. */
export function manifestClasspath(jar: string, manifest: Manifest | undefined): string[] {
  const urls = manifest?.get("Class-Path")?.match(/\S+/g);
  return urls && statSync(jar).isFile() ? urls.flatMap((url) => localFile(url, jar) ?? []) : [];
}

function localFile(relative: string, jar: string): string | undefined {
  try {
    const url = new URL(relative, pathToFileURL(jar));
    // A manifest must not make jstrip reach for another machine.
    if (url.protocol !== "file:" || url.host !== "") return undefined;
    const file = fileURLToPath(url);
    const stats = statSync(file);
    // Only a final slash makes it a folder.
    if (relative.endsWith("/") || relative === "." ? !stats.isDirectory() : !stats.isFile()) return undefined;
    openIndex(file);
    return file;
  } catch {
    return undefined;
  }
}
