// The names that kotlinc leaves for debuggers, in source maps and on coroutine classes.
import { textOf } from "../../classfile/annotations.js";
import { attributeOf, findAnnotation } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { dotted, slashed } from "../../classfile/descriptors.js";
import { withAnnotation, withElements } from "../format/header.js";
import { classesInSourceMap, sourceMapOf, trimSourceMap, withSourceMap } from "../format/source-map.js";
import type { Losses } from "./losses.js";

const DEBUG_METADATA = "Lkotlin/coroutines/jvm/internal/DebugMetadata;";

export function mendDebugInfo(cls: ClassFile, losses: Losses): ClassFile {
  const map = sourceMapOf(cls);
  const namesLostClass = map !== undefined && classesInSourceMap(map).some((name) => losses.lacksClass(name));
  return mendCoroutineFrame(namesLostClass ? withTrimmedSourceMap(cls) : cls, losses);
}

/** Leaves in the source map only what the class's code still needs. */
export function withTrimmedSourceMap(cls: ClassFile): ClassFile {
  const map = sourceMapOf(cls);
  if (map === undefined) return cls;
  const instructions = cls.methods.flatMap((method) => attributeOf(method, "Code")?.instructions ?? []);
  const trimmed = trimSourceMap(map, [...new Set(instructions.flatMap(({ line }) => line ?? []))]);
  return trimmed === map ? cls : withSourceMap(cls, trimmed);
}

/** An inlined copy of a coroutine class still names the class and method that it was made for. */
function mendCoroutineFrame(cls: ClassFile, losses: Losses): ClassFile {
  const annotation = findAnnotation(cls, DEBUG_METADATA);
  if (!annotation) return cls;
  const owner = slashed(textOf(annotation, "c") ?? "");
  const methods = losses.before.classes.get(owner)?.membersNamed(textOf(annotation, "m") ?? "") ?? [];
  const isLost = losses.lacksClass(owner) || (methods.length > 0 && methods.every((method) => losses.lacks(method)));
  return isLost ? withAnnotation(cls, withElements(annotation, { c: dotted(cls.name), m: "invokeSuspend" })) : cls;
}
