import { annotationsOf } from "../classfile/attributes.js";
import type { ClassFile } from "../classfile/class-file.js";
import type { MemberName } from "../classfile/constants.js";
import { classNameOf, dotted } from "../classfile/descriptors.js";
import type { Selector } from "../config/selector.js";
import { fail } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/nearest.js";

/** Fails with the nearest thing of the selector's kind, among these classes and what else it might have meant. */
export function refuseUnmatched(
  selector: Selector,
  classes: readonly ClassFile[],
  others: readonly (string | MemberName)[] = [],
): never {
  const candidates = new Set(spellings(selector, classes, others));
  return fail("selector", `the selector "${selector.text}" matches nothing`, {
    help: didYouMean(selector.text, candidates) ?? "end it with ? if it may match nothing",
  });
}

function spellings(
  { kind }: Selector,
  classes: readonly ClassFile[],
  others: readonly (string | MemberName)[],
): string[] {
  if (kind === "annotation") {
    const annotations = classes.flatMap((cls) => [cls, ...cls.members]).flatMap(annotationsOf);
    return annotations.map(({ type }) => `@${dotted(classNameOf(type))}`);
  }
  return [...classes.flatMap((cls) => [cls.name, ...cls.members]), ...others].flatMap((named) => {
    if (typeof named === "string") return kind === "class" ? dotted(named) : [];
    return kind === "member" ? `${dotted(named.owner)}#${named.name}` : [];
  });
}
