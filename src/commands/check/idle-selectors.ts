// An `ignore` that matches nothing is most likely a typo.
import type { ClassFile } from "../../classfile/class-file.js";
import { isMemberRef, Tag, type MemberName } from "../../classfile/constants.js";
import { classesMentionedBy, constantsTagged } from "../../classfile/references.js";
import type { Selector } from "../../config/selector.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { allParts, type Part } from "../../program/input.js";
import { viewOf } from "../../program/views.js";
import { selectsDeclaration, selectsName } from "../../transform/layers/ignore.js";
import { hierarchyOn, type Platform } from "../../transform/layers/release-links.js";
import { hierarchyOf, refuseUnmatched } from "../selectors.js";

export function refuseIdleSelectors(ignore: readonly Selector[], parts: readonly Part[], platform: Platform): void {
  const required = ignore.filter(({ optional }) => !optional);
  if (required.length === 0) return;
  const classes = allParts(parts).flatMap(({ slots }) => slots.flatMap(({ cls }) => cls ?? []));
  const targets = targetsOf(classes, hierarchyOn(viewOf(parts, platform.release).programs[0]!.classes, platform));
  const own = hierarchyOf(classes);
  for (const selector of required) {
    const selectsUser = (cls: ClassFile): boolean =>
      [cls, ...cls.members].some((element) => selectsDeclaration(selector, element, own.classes));
    if (!targets.some((target) => selectsName(selector, target)) && !classes.some(selectsUser))
      refuseUnmatched(selector, own);
  }
}

/** All that a message could name: what the classes refer to, and its supertypes and members. */
function targetsOf(classes: readonly ClassFile[], hierarchy: Hierarchy): (string | MemberName)[] {
  const mentioned = new Set(classes.flatMap(({ pool }) => classesMentionedBy(pool)));
  const found = new Set([...mentioned].flatMap((name) => hierarchy.lineage(name)));
  return [
    ...mentioned,
    ...[...mentioned].flatMap((name) => hierarchy.ancestry(name).unknown),
    ...[...found].flatMap((cls) => [cls.name, ...cls.members]),
    ...classes.flatMap(({ pool }) => constantsTagged(pool, Tag.Fieldref, Tag.InterfaceMethodref).filter(isMemberRef)),
  ];
}
