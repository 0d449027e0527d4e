// Every file of the inputs, with the place that it asks for in the result.
import type { Entry } from "../../archive/entry.js";
import { isSignatureFile } from "../../archive/signatures.js";
import type { ClassFile } from "../../classfile/class-file.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import { isUnread, ROOT_LAYER } from "../../program/layer-paths.js";
import { visibleSlots } from "../../program/views.js";
import type { Source } from "./sources.js";

export interface MergedFile {
  readonly source: Source;
  readonly entry: Entry;
  /** As in a slot: the entry's name will be `root`, the prefix of `layer`, then `path`. */
  readonly root: string;
  readonly layer: number;
  readonly path: string;
  readonly cls?: ClassFile;
}

/** The JVM would trust it, and miss every package that the other JARs bring. */
const JAR_INDEX = /^META-INF\/INDEX\.LIST$/i;

export function collectFiles(sources: readonly Source[], log: Log): MergedFile[] {
  return sources.flatMap((source) => {
    const { file } = source.part.archive;
    const files = filesOf(source);
    if (files.some(({ entry }) => isSignatureFile(entry.name))) {
      log.report("signature-dropped", `the signature of ${file} does not hold for the merged JAR, and is dropped`, {
        place: { file },
        help: "sign the result with jarsigner",
      });
    }
    return files.filter(({ entry }) => !isSignatureFile(entry.name) && !JAR_INDEX.test(entry.name));
  });
}

function filesOf(source: Source): MergedFile[] {
  const { part, release } = source;
  const slots = [
    ...visibleSlots(part, release).filter((slot) => !isUnread(slot)),
    ...part.slots.filter(({ layer }) => layer > release),
  ];
  const files = slots.map(({ entry, root, layer, path, cls }) => {
    // The JVM never looks for META-INF in a layer, and a folder means the same in all.
    const unversioned = path.startsWith("META-INF/") || entry.isDirectory;
    const target = layer > release ? layer : unversioned ? ROOT_LAYER : source.layer;
    return { source, entry, root, layer: target, path, cls };
  });
  const jars = [...part.nested.keys()].map((entry) => ({
    source,
    entry,
    root: "",
    layer: ROOT_LAYER,
    path: entry.name,
  }));
  return [...files, ...jars];
}
