// The names that kotlinc leaves for debuggers, in source maps and on coroutine classes.
import { textOf } from "../../classfile/annotations.js";
import { attributeOf, findAnnotation } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { dotted, slashed } from "../../classfile/descriptors.js";
import { Kind, withAnnotation, withElements, type Header } from "../format/header.js";
import type { KotlinFunction } from "../format/model.js";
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

/** A coroutine class names the method that it was made for, also once it is inlined or serves the method replaced. */
function mendCoroutineFrame(cls: ClassFile, losses: Losses): ClassFile {
  const annotation = findAnnotation(cls, DEBUG_METADATA);
  if (!annotation) return cls;
  const owner = slashed(textOf(annotation, "c") ?? "");
  if (!losses.lacksClass(owner) && !losses.lacksAllNamed(owner, textOf(annotation, "m") ?? "")) return cls;
  const place = attributeOf(cls, "EnclosingMethod");
  const frame = place?.method
    ? { c: dotted(place.owner), m: place.method.name }
    : { c: dotted(cls.name), m: "invokeSuspend" };
  return withAnnotation(cls, withElements(annotation, frame));
}

/** Kotlin 1.3 describes a coroutine class's function in the class's metadata too. */
export function mendCoroutineFunction(cls: ClassFile, described: KotlinFunction, losses: Losses): KotlinFunction {
  const place = attributeOf(cls, "EnclosingMethod");
  return place?.method && losses.lacksAllNamed(place.owner, described.name)
    ? { ...described, name: place.method.name }
    : described;
}

export function namesLostFunction(cls: ClassFile, { kind, d2 }: Header, losses: Losses): boolean {
  const owner = kind === Kind.synthetic ? attributeOf(cls, "EnclosingMethod")?.owner : undefined;
  return owner !== undefined && d2.some((text) => losses.lacksAllNamed(owner, text));
}
