// Where a multi-release JAR keeps its layers.
import type { Manifest } from "../archive/manifest.js";

/** The layer that every JVM sees. */
export const ROOT_LAYER = 0;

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
  return match ? { layer: Number(match[1]), path: match[2]! } : { layer: ROOT_LAYER, path: entry };
}
