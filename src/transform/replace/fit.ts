// Whether a class's users can live with its replacement. What the replacement lacks counts as removed, so the dangling
// policy decides; any other misfit is an error.
import { Access, has } from "../../classfile/access.js";
import { isSynthetic, isVirtual, placeIn, type ClassFile, type Member } from "../../classfile/class-file.js";
import { forEachPart, isMemberRef } from "../../classfile/constants.js";
import { classesIn, dotted, javaMember, OBJECT } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import { classesOf, forEachOperand } from "../../classfile/references.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { canAccessClass, HANDLE_OPS, linkProblem, type LinkProblem } from "../../program/linking.js";
import { isImplemented, overriddenBy } from "../../program/resolution.js";
import type { Decision } from "../decisions.js";
import type { Draft } from "../draft.js";
import { describeMarker, placeOfMarker } from "../mark/markers.js";
import type { ClassSwap } from "./classes.js";
import { reportChangedConstants } from "./constants.js";
import { reportLostEntryPoints } from "./entry-points.js";
import { isInFamily } from "./renaming.js";

const PROBLEMS: Readonly<Partial<Record<LinkProblem["kind"], string>>> = {
  "not-interface": "would no longer be in an interface",
  "not-class": "would be in an interface",
  "not-static": "would no longer be static",
  "not-instance": "would be static",
  inaccessible: "would be out of its reach",
  abstract: "would be abstract",
  final: "would be final",
};

export function removeWhatReplacementLacks(
  draft: Draft,
  before: Hierarchy,
  { target }: ClassSwap,
  cause: Decision,
): void {
  const reason = { text: `because the replacement of ${dotted(target.name)} lacks it`, cause };
  for (const old of [...before.classes.values()].filter(({ name }) => isInFamily(name, target.name))) {
    if (!draft.program.classes.has(old.name)) {
      draft.removeClass(old.name, reason);
      continue;
    }
    for (const member of before.lineage(old.name).flatMap((cls) => cls.members)) {
      const name = { owner: old.name, name: member.name, descriptor: member.descriptor };
      const isLacked =
        draft.usage.usersOfMember(name).length > 0 && (member.owner === old.name || !member.name.startsWith("<"));
      const isThere = (
        member.name === "<init>" ? [draft.program.classes.get(old.name)!] : draft.hierarchy.lineage(old.name)
      ).some((cls) => cls.member(member.name, member.descriptor));
      if (isLacked && !isThere) draft.removeMember(name, reason);
    }
  }
}

/** Looks only at the code that stays, so it runs after the removal. */
export function reportMisfits(draft: Draft, before: Hierarchy, swap: ClassSwap): void {
  reportChangedConstants(draft, swap);
  reportLostEntryPoints(draft, before, swap);
  reportBrokenUses(draft, before, swap);
}

function reportBrokenUses(draft: Draft, before: Hierarchy, { marker, target }: ClassSwap): void {
  const { hierarchy, usage } = draft;
  const refuse = (problem: string, user: ClassFile): void =>
    draft.job.log.report("replaces", `${describeMarker(marker)} does not fit: ${problem}`, {
      place: user.name === target.name ? placeOfMarker(marker) : placeIn(user),
    });
  const family = [...hierarchy.classes.values()].filter(({ name }) => isInFamily(name, target.name));
  const heirs = family
    .flatMap(({ name }) => [...hierarchy.subtypes(name)])
    .filter((cls) => !draft.removedClasses.has(cls.name));
  const types = new Set([...family, ...heirs].map(({ name }) => name));
  const users = new Set([...family, ...[...types].flatMap((name) => usage.mentioning(name))]);
  const lostSupertypes = before
    .lineage(target.name)
    .filter(({ name }) => name !== OBJECT && !hierarchy.isSubtype(target.name, name));

  for (const user of users) {
    const isMoved = family.includes(user);
    for (const method of user.methods.filter((each) => !draft.isRemoved(each))) {
      const named = new Set([user.name, ...classesIn(method.descriptor)]);
      forEachOperand(draft.current(method), (constant, op) => {
        let use = op;
        forEachPart(constant, (part) => {
          for (const name of classesOf(part)) named.add(name);
          if (part.kind === "handle") use = HANDLE_OPS[part.referenceKind] ?? op;
          const owner = part.kind === "class" ? part.name : isMemberRef(part) ? part.owner : "";
          const cls = isMoved || types.has(owner) ? hierarchy.find(owner) : undefined;
          if (!cls || draft.removedClasses.has(owner)) return;
          if (!canAccessClass(user, cls))
            refuse(`${javaMember(method)} uses ${dotted(owner)}, which would be out of its reach`, user);
          if (op === Op.new && has(cls, Access.abstract))
            refuse(`${javaMember(method)} makes a ${dotted(owner)}, which would be abstract`, user);
          const problem =
            isMemberRef(part) && PROBLEMS[linkProblem(hierarchy, user, use, part)?.kind ?? "missing-member"];
          if (problem) refuse(`${javaMember(method)} uses ${javaMember(part)}, which ${problem}`, user);
        });
      });
      const lost =
        !isMoved && [...types].some((name) => named.has(name)) && lostSupertypes.find(({ name }) => named.has(name));
      if (lost)
        refuse(
          `${javaMember(method)} may use ${dotted(target.name)} as a ${dotted(lost.name)}, which it would no longer be`,
          user,
        );
    }
  }
  for (const heir of [...heirs, ...family]) {
    const problem = inheritanceProblem(
      draft,
      heir,
      before.classes.has(heir.name) && !family.includes(heir) ? before : undefined,
    );
    if (problem) refuse(`${dotted(heir.name)} ${problem}`, heir);
  }
}

function inheritanceProblem({ hierarchy }: Draft, cls: ClassFile, before: Hierarchy | undefined): string | undefined {
  for (const parent of cls.supertypes.flatMap((name) => hierarchy.find(name) ?? [])) {
    const fits =
      !has(parent, Access.final) &&
      has(parent, Access.interface) === (parent.name !== cls.superName) &&
      canAccessClass(cls, parent);
    if (!fits) return `could not extend ${dotted(parent.name)}`;
  }
  const sealed = cls.methods
    .flatMap((method) => overriddenBy(hierarchy, method))
    .find((method) => has(method, Access.final));
  if (sealed) return `would override the final method ${javaMember(sealed)}`;
  if (!before || has(cls, Access.abstract) || hierarchy.ancestry(cls.name).unknown.length > 0) return undefined;
  const isOwed = (method: Member): boolean =>
    isVirtual(method) && has(method, Access.abstract) && !isSynthetic(method) && !isImplemented(hierarchy, cls, method);
  const owed = hierarchy
    .lineage(cls.name)
    .flatMap(({ methods }) => methods)
    .find(isOwed);
  return owed && `would not implement ${javaMember(owed)}`;
}
