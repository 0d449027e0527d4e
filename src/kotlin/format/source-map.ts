// The source map (JSR 45) in `SourceDebugExtension`. kotlinc gives inlined code line numbers past the end of the file,
// and this map says which class and line each came from.
import { attributeOf, editAttribute, findAnnotation, withAttribute } from "../../classfile/attributes.js";
import { ByteWriter } from "../../classfile/bytes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { decodeModifiedUtf8, encodeModifiedUtf8 } from "../../classfile/modified-utf8.js";
import { withAnnotation, withElements } from "./header.js";

/** Since Kotlin 1.8 this annotation holds a copy. */
export const SOURCE_MAP_ANNOTATION = "Lkotlin/jvm/internal/SourceDebugExtension;";

/** A character takes at most three of a constant's 65,535 bytes. */
const ANNOTATION_CHUNKS = /[^]{1,21845}/g;
const FILE = /^\+ (\d+) .*\n(.*)\n/gm;
const LINES = /^(\d+)#(\d+)(?:,(\d+))?:(\d+)(?:,(\d+))?\n/gm;
const STRATUM_START = /^(?=\*S )/m;

export interface InlinedLines {
  readonly className: string;
  readonly sourceLine: number;
  readonly firstLine: number;
  readonly count: number;
}

export function sourceMapOf(cls: ClassFile): string | undefined {
  const bytes = attributeOf(cls, "SourceDebugExtension");
  const text = bytes && decodeModifiedUtf8(bytes, 0, bytes.length);
  return text?.startsWith("SMAP\n") && text.includes("\n*S Kotlin\n") ? text : undefined;
}

/** `copyType` is the type of the annotation, which a relocation may have changed. */
export function withSourceMap(cls: ClassFile, map: string, copyType = SOURCE_MAP_ANNOTATION): ClassFile {
  const bytes = new ByteWriter(map.length);
  encodeModifiedUtf8(bytes, map);
  const edited = cls.with({ attributes: withAttribute(cls.attributes, "SourceDebugExtension", bytes.toBuffer()) });
  const copy = findAnnotation(cls, copyType);
  return copy ? withAnnotation(edited, withElements(copy, { value: map.match(ANNOTATION_CHUNKS)! })) : edited;
}

export function withoutSourceMap(cls: ClassFile): ClassFile {
  const attributes = editAttribute(cls.attributes, "RuntimeInvisibleAnnotations", (list) => {
    const others = list.filter(({ type }) => type !== SOURCE_MAP_ANNOTATION);
    return others.length === list.length ? list : others.length > 0 ? others : undefined;
  });
  return cls.with({ attributes: withAttribute(attributes, "SourceDebugExtension", undefined) });
}

export function classesInSourceMap(map: string): string[] {
  return [...map.matchAll(FILE)].map(([, , className]) => className!);
}

export function renameInSourceMap(map: string, rename: (className: string) => string): string {
  return map.replace(
    FILE,
    (file, _, className: string) => `${file.slice(0, -className.length - 1)}${rename(className)}\n`,
  );
}

export function inlinedLinesOf(map: string): InlinedLines[] {
  const stratum = map.split(STRATUM_START).find((text) => text.startsWith("*S Kotlin\n")) ?? "";
  const classes = new Map([...stratum.matchAll(FILE)].map(([, id, className]) => [id, className!]));
  return [...stratum.matchAll(LINES)].flatMap(([, source, id, count = "1", first]) => {
    const className = classes.get(id);
    if (className === undefined || first === "1") return [];
    return { className, sourceLine: Number(source), firstLine: Number(first), count: Number(count) };
  });
}

/** Without the ranges that none of these lines is in, and without the files that only they named. */
export function trimSourceMap(map: string, lines: readonly number[]): string {
  const trim = (stratum: string): string => {
    const files = new Set(["1"]);
    const trimmed = stratum.replace(LINES, (range, _, id: string, count = "1", first: string, step = "1") => {
      const [start, end] = [Number(first), Number(first) + Number(count) * Number(step)];
      // The range that starts at line 1 is the file's own.
      if (start > 1 && !lines.some((line) => line >= start && line < end)) return "";
      files.add(id);
      return range;
    });
    return trimmed.replace(FILE, (file, id: string) => (files.has(id) ? file : ""));
  };
  return map.split(STRATUM_START).map(trim).join("");
}
