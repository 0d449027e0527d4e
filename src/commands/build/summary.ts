// Decisions and sizes as the plain data that results and reports hold.
import { isMethod } from "../../classfile/constants.js";
import { dotted, packageOf } from "../../classfile/descriptors.js";
import { compareText } from "../../diagnostics/diagnostic.js";
import { allParts, type Part, type Slot } from "../../program/input.js";
import type { Change, ElementKind, PackageSize } from "../../report/results.js";
import { describe, keyOf, type Decision, type Element } from "../../transform/decisions.js";
import type { Item } from "./items.js";

function kindOf(element: Element): ElementKind {
  return "whole" in element ? element.whole : isMethod(element) ? "method" : "field";
}

/** Each once, though several releases made it. */
export function changesOf(decisions: readonly Decision[], parts: readonly Part[]): Change[] {
  const held = new Set(allParts(parts).flatMap(({ slots }) => slots.map(({ cls }) => cls?.name)));
  const isExternal = (element: Element): boolean =>
    "whole" in element ? element.whole === "class" && !held.has(element.name) : !held.has(element.owner);
  const positions = new Map<string, number>();
  const positionOf = new Map<Decision, number>();
  const listed: Decision[] = [];
  for (const decision of decisions) {
    if (decision.action === "kept") continue;
    const key = `${decision.action} ${keyOf(decision.element)}`;
    if (!positions.has(key)) positions.set(key, listed.push(decision) - 1);
    positionOf.set(decision, positions.get(key)!);
  }
  return listed.map(({ element, action, text, cause: first }, position) => {
    // A cause that is not listed, such as a member whose class went later, is spelt out.
    let [reason, cause] = [text, first];
    for (; cause && !((positionOf.get(cause) ?? Infinity) < position); cause = cause.cause)
      reason += `; ${describe(cause.element)} ${cause.action} ${cause.text}`;
    return {
      kind: kindOf(element),
      element: describe(element),
      action: action as Change["action"],
      reason,
      ...(cause && { cause: positionOf.get(cause) }),
      ...(isExternal(element) && { external: true }),
    };
  });
}

export function packageSizes(parts: readonly Part[], items: readonly Item[]): PackageSize[] {
  const sizes = new Map<string, { name: string; bytesBefore: number; bytesAfter: number }>();
  const sizeOf = ({ path }: Slot): { bytesBefore: number; bytesAfter: number } => {
    const folder = packageOf(path);
    if (!sizes.has(folder)) sizes.set(folder, { name: dotted(folder), bytesBefore: 0, bytesAfter: 0 });
    return sizes.get(folder)!;
  };
  for (const { slots } of allParts(parts)) for (const slot of slots) sizeOf(slot).bytesBefore += slot.entry.size;
  for (const { slot, bytes } of items) sizeOf(slot).bytesAfter += bytes?.length ?? slot.entry.size;
  return [...sizes.values()].filter(({ bytesBefore }) => bytesBefore > 0).sort((a, b) => compareText(a.name, b.name));
}
