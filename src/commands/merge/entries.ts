import { newEntry, withName, type Entry } from "../../archive/entry.js";
import { MANIFEST_PATH, type Manifest } from "../../archive/manifest.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import { foldersOf } from "../../program/input.js";
import { isMultiRelease, layerPrefix, ROOT_LAYER, splitLayer } from "../../program/layer-paths.js";
import type { MergedFile } from "./collect.js";

/** The manifest, then each file after its folders: frameworks that scan a package need the folder's entry. */
export function entriesOf(manifest: Manifest, files: readonly MergedFile[], log: Log): Entry[] {
  const entries = new Map([[MANIFEST_PATH, newEntry(MANIFEST_PATH, manifest.toBytes())]]);
  for (const { root, layer, path, entry } of isMultiRelease(manifest) ? withoutDormantLayers(files, log) : files) {
    const name = root + layerPrefix(layer) + path;
    for (const folder of [...foldersOf([name])].reverse())
      if (!entries.has(folder)) entries.set(folder, newEntry(folder, Buffer.alloc(0)));
    if (!entries.has(name)) entries.set(name, withName(entry, name));
  }
  return [...entries.values()];
}

/** No JVM reads the layers of a JAR that is not multi-release. In a result that is, they would come to life. */
function withoutDormantLayers(files: readonly MergedFile[], log: Log): MergedFile[] {
  const isDormant = ({ layer, path }: MergedFile): boolean =>
    layer === ROOT_LAYER && splitLayer(path).layer !== ROOT_LAYER;
  for (const file of new Set(files.filter(isDormant).map(({ source }) => source.part.archive.file))) {
    log.report(
      "merge-dropped",
      `${file} is not a multi-release JAR, so what it holds in META-INF/versions is dropped`,
      {
        place: { file },
        help: "to keep those layers, first give it the attribute: jstrip --manifest Multi-Release=true",
      },
    );
  }
  return files.filter((file) => !isDormant(file));
}
