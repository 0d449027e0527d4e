// Finds the instructions that use something removed.
import { Access, has } from "../../classfile/access.js";
import type { ClassFile, Member } from "../../classfile/class-file.js";
import type { Code } from "../../classfile/code.js";
import { forEachPart, isMemberRef, type Constant, type MemberName, type MemberRef } from "../../classfile/constants.js";
import { packageOf } from "../../classfile/descriptors.js";
import { isPut, Op } from "../../classfile/opcodes.js";
import { classesOf, forEachOperand } from "../../classfile/references.js";
import { HANDLE_OPS, linkProblem } from "../../program/linking.js";
import { resolve, resolved } from "../../program/resolution.js";
import type { Decision } from "../decisions.js";
import type { Draft } from "../draft.js";
import { functionalMethodOf } from "../usage.js";

export interface DanglingUse {
  readonly index: number;
  readonly removal: Decision;
}

export function danglingUses(draft: Draft, from: ClassFile, code: Code): DanglingUse[] {
  const found: DanglingUse[] = [];
  code.instructions.forEach(({ op, constant }, index) => {
    const removal = constant && removalUsedBy(draft, from, op, constant);
    if (removal) found.push({ index, removal });
  });
  return found;
}

/** The first, found without decoding the code. */
export function firstRemovalUsedBy(draft: Draft, method: Member): Decision | undefined {
  const from = draft.classOf(method);
  let removal: Decision | undefined;
  forEachOperand(method, (constant, op) => void (removal ??= removalUsedBy(draft, from, op, constant)));
  return removal;
}

function removalUsedBy(draft: Draft, from: ClassFile, op: number, constant: Constant): Decision | undefined {
  let removal: Decision | undefined;
  let use = op;
  forEachPart(constant, (part) => {
    // A handle is visited just before its member.
    if (part.kind === "handle") use = HANDLE_OPS[part.referenceKind] ?? op;
    if (isMemberRef(part))
      removal ??= draft.removalOfType(part.owner) ?? memberRemoval(draft, from, use, part) ?? draft.removalIn(part);
    else for (const name of classesOf(part)) removal ??= draft.removedClasses.get(name);
  });
  const implemented = functionalMethodOf(constant);
  return removal ?? (implemented && memberRemoval(draft, from, Op.invokeinterface, implemented));
}

function memberRemoval(draft: Draft, from: ClassFile, op: number, reference: MemberRef): Decision | undefined {
  const removal = removalOfTarget(draft, reference);
  return removal?.asked && isUncovered(draft, from, op, reference) ? undefined : removal;
}

/** The removal of the member that a reference meant in the input. */
export function removalOfTarget(draft: Draft, reference: MemberName): Decision | undefined {
  if (!draft.removesForeign && !draft.removedNames.has(reference.name)) return undefined;
  const direct = draft.removedMembers.get(reference.owner)?.get(reference);
  // A library's class seldom inherits from the program, so most runs need not read it.
  const mayInherit =
    draft.removesForeign || draft.program.classes.has(reference.owner) || draft.hierarchy.libraryHeirs.size > 0;
  if (direct || !mayInherit) return direct;
  const resolution = resolve(draft.hierarchy, reference);
  if (resolution.kind === "found") return draft.removalOf(resolution.member);
  const { classes, unknown } = draft.hierarchy.ancestry(reference.owner);
  const byName = [...classes.map(({ name }) => name), ...unknown].map((owner) =>
    draft.removedMembers.get(owner)?.get(reference),
  );
  const mustBeInRemoved = resolution.kind === "unknown" && unknown.every((name) => draft.removedClasses.has(name));
  return byName.find(Boolean) ?? (mustBeInRemoved ? draft.removedClasses.get(unknown[0]!) : undefined);
}

/** The reference now means an inherited member, as it would after compiling again. */
function isUncovered({ after }: Draft, from: ClassFile, op: number, reference: MemberRef): boolean {
  const member = resolved(after, reference);
  if (!member || linkProblem(after, from, op, reference) || (isPut(op) && has(member, Access.final))) return false;
  // The verifier lets another package's protected member be used only on the user's own kind of object (JVMS 4.10.1.8).
  const isGuarded =
    has(member, Access.protected) && !has(member, Access.static) && packageOf(member.owner) !== packageOf(from.name);
  return !isGuarded || op === Op.invokespecial || after.isSubtype(reference.owner, from.name);
}
