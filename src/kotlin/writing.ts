import { placeIn, type ClassFile } from "../classfile/class-file.js";
import { dotted } from "../classfile/descriptors.js";
import type { Log } from "../diagnostics/diagnostic.js";
import type { Elements } from "./format/header.js";
import { encodeMetadata, type Metadata, type Root } from "./format/metadata.js";

/** `d1` and `d2` for an edited message; nothing where it means the same, so that the class stays as it is. */
export function changedData(cls: ClassFile, metadata: Metadata, root: Root, log: Log): Elements {
  const [old, { d1, d2, leftovers }] = [encodeMetadata(metadata), encodeMetadata({ ...metadata, root })];
  if (sameTexts(d1, old.d1) && sameTexts(d2, old.d2)) return {};
  if (leftovers.length > 0) {
    const names = leftovers.map((text) => JSON.stringify(text)).join(", ");
    log.report("kotlin-metadata", `the Kotlin metadata of ${dotted(cls.name)} still holds ${names}`, {
      place: placeIn(cls),
      notes: [
        "it has fields that jstrip does not know, from a compiler plugin or a newer compiler, which may use that",
      ],
    });
  }
  return { d1, d2 };
}

function sameTexts(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((text, i) => text === b[i]);
}
