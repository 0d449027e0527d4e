// Where a multi-release JAR keeps its layers.
import type { Manifest } from "../archive/manifest.js";

/** The layer that every JVM sees. */
export const ROOT_LAYER = 0;

/** The JVM passes over folders with a lower number. It does read this one, from Java 9 on. */
const LOWEST_LAYER = 8;

/** The JVM never looks for a file of META-INF in a layer. */
export function isUnread({ layer, path }: { readonly layer: number; readonly path: string }): boolean {
  return layer !== ROOT_LAYER && path.startsWith("META-INF/");
}

export function isMultiRelease(manifest: Manifest | undefined): boolean {
  return manifest?.get("Multi-Release")?.trim().toLowerCase() === "true";
}

export function layerPrefix(layer: number): string {
  return layer === ROOT_LAYER ? "" : `META-INF/versions/${layer}/`;
}

export function splitLayer(entry: string): { layer: number; path: string } {
  const match = entry.startsWith("META-INF/versions/")
    ? /^META-INF\/versions\/([1-9]\d{0,3})\/(.+)$/s.exec(entry)
    : null;
  return match && Number(match[1]) >= LOWEST_LAYER
    ? { layer: Number(match[1]), path: match[2]! }
    : { layer: ROOT_LAYER, path: entry };
}
