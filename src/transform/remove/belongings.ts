// Removes what a compiler made for code that is now gone: lambda bodies, accessors, switch tables, local classes.
//
// The suspects are the generated elements that lost code used or declared, and those that they use in turn. A suspect
// stays if code outside the suspects still uses it, and then so does all that it uses. The rest go, cycles included.
import { Access, has } from "../../classfile/access.js";
import { attributeOf } from "../../classfile/attributes.js";
import { ClassFile, isBridge, isLocalOrAnonymous, isSynthetic, type Member } from "../../classfile/class-file.js";
import { forEachPart, isMemberRef, isMethod } from "../../classfile/constants.js";
import { classesIn } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import { classesOf, forEachOperand } from "../../classfile/references.js";
import { resolved } from "../../program/resolution.js";
import { describe, type Decision } from "../decisions.js";
import type { Draft } from "../draft.js";
import { caughtTypes } from "../usage.js";
import { isDeserialiser } from "./serializable-lambdas.js";
import { isSwitchTable } from "./switch-tables.js";

type Generated = ClassFile | Member;

const GENERATED_FIELD = /^(\$assertionsDisabled$|class\$|array\$)/;
const GENERATED_METHOD = /^(lambda\$|access\$|class\$$|\$anonfun\$)/;
const KOTLIN_PROPERTY_REFERENCE = /^kotlin\/jvm\/internal\/(Mutable)?PropertyReference\d(Impl)?$/;
const KOTLIN_LAMBDA = /\$lambda[-$]\d+$/;

export function isGeneratedMember(member: Member): boolean {
  const { name } = member;
  if (name === "<init>") return isSynthetic(member) && !has(member, Access.public | Access.protected);
  if (!name.includes("$") || isDeserialiser(member)) return false;
  if (has(member, Access.private) && KOTLIN_LAMBDA.test(name)) return true;
  return (
    isSynthetic(member) && (isSwitchTable(member) || (isMethod(member) ? GENERATED_METHOD : GENERATED_FIELD).test(name))
  );
}

export function isGeneratedClass(cls: ClassFile): boolean {
  if (!cls.name.includes("$")) return false;
  return isLocalOrAnonymous(cls) || (isSynthetic(cls) && cls.fields.some(isSwitchTable)) || isKotlinAdapter(cls);
}

/** Older Kotlin compilers do not record where a property reference or a SAM wrapper belongs. */
function isKotlinAdapter(cls: ClassFile): boolean {
  const isReference = isSynthetic(cls) && KOTLIN_PROPERTY_REFERENCE.test(cls.superName ?? "");
  return isReference || (cls.name.includes("$sam$") && cls.pool.mayHold("Lkotlin/Metadata;"));
}

/** The classes declared in this one, also inside its methods. */
export function classesInside(draft: Draft, name: string): ClassFile[] {
  const nested = draft.usage
    .mentioning(name)
    .filter((cls) => cls.name.includes("$") && draft.hierarchy.enclosing(cls)[1]?.name === name);
  // Older Kotlin compilers do not record where this one belongs.
  const mappings = draft.program.classes.get(`${name}$WhenMappings`);
  return mappings && isSynthetic(mappings) ? [...nested, mappings] : nested;
}

export function removeBelongings(draft: Draft): void {
  const suspects = new Map<Generated, Decision>();
  const suspect = (found: Iterable<Generated>, cause: Decision): void => {
    for (const each of found) if (!suspects.has(each) && !isGone(draft, each)) suspects.set(each, cause);
  };
  for (const { method, decision } of draft.lostCode.splice(0)) {
    suspect(generatedUsedBy(draft, method), decision);
    if (decision.action !== "rewritten" && !draft.removedClasses.has(method.owner))
      suspect(classesDeclaredIn(draft, method), decision);
  }
  for (const [each, cause] of suspects) {
    for (const member of membersUnder(draft, each)) suspect(generatedUsedBy(draft, draft.current(member)), cause);
    if (each instanceof ClassFile)
      suspect(
        each.supertypes.flatMap((name) => generatedClass(draft, name)),
        cause,
      );
    else suspect(classesDeclaredIn(draft, each), cause);
  }

  // Each round may clear a user, and with it what that uses.
  const users = new Map([...suspects.keys()].map((each) => [each, usersOf(draft, each)]));
  const isSuspect = (user: Generated): boolean =>
    suspects.has(user) ||
    draft.hierarchy.enclosing(user instanceof ClassFile ? user : draft.classOf(user)).some((cls) => suspects.has(cls));
  for (let count = Infinity; suspects.size < count;) {
    count = suspects.size;
    for (const each of suspects.keys()) if (users.get(each)!.some((user) => !isSuspect(user))) suspects.delete(each);
  }
  for (const [each, cause] of suspects) {
    const reason = {
      text: `because only code that is gone from ${describe(cause.element)} used it`,
      cause,
      asked: true,
    };
    if (each instanceof ClassFile) draft.removeClass(each.name, reason);
    else draft.removeMember(each, reason);
  }
}

function isGone(draft: Draft, each: Generated): boolean {
  return each instanceof ClassFile ? draft.removedClasses.has(each.name) : draft.isRemoved(each);
}

function membersUnder(draft: Draft, each: Generated): Member[] {
  if (!(each instanceof ClassFile)) return [each];
  const classes = new Set([each]);
  for (const cls of classes) for (const inner of classesInside(draft, cls.name)) classes.add(inner);
  return [...classes].flatMap((cls) => cls.members);
}

function generatedClass(draft: Draft, name: string): ClassFile[] {
  const cls = draft.program.classes.get(name);
  // A member of a local class keeps the local class.
  return cls ? draft.hierarchy.enclosing(cls).filter(isGeneratedClass) : [];
}

function classesDeclaredIn(draft: Draft, method: Member): ClassFile[] {
  if (!isMethod(method)) return [];
  return (attributeOf(draft.classOf(method), "InnerClasses") ?? []).flatMap(({ inner, outer }) => {
    const cls = outer === undefined ? draft.program.classes.get(inner) : undefined;
    const place = cls && attributeOf(cls, "EnclosingMethod");
    return place?.owner === method.owner &&
      place.method?.name === method.name &&
      place.method.descriptor === method.descriptor
      ? cls!
      : [];
  });
}

/** A field's own initialiser, and the code that deserialises a lambda, are no use of it. */
function generatedUsedBy(draft: Draft, member: Member, countsTags = true): Set<Generated> {
  const used = new Set<Generated>();
  const useClass = (name: string): void => {
    if (name.includes("$")) for (const cls of generatedClass(draft, name)) used.add(cls);
  };
  const withoutTag = (names: string[], tag: string | undefined): string[] =>
    tag === undefined || countsTags ? names : names.slice(0, -1);
  withoutTag(classesIn(member.descriptor), draft.accessTagOf(member)).forEach(useClass);
  if (isDeserialiser(member) || !isMethod(member)) return used;
  caughtTypes(member).forEach(useClass);
  forEachOperand(member, (constant, op) =>
    forEachPart(constant, (part) => {
      // All that a compiler makes has a dollar sign in its name, or in its descriptor.
      if (
        isMemberRef(part) &&
        !part.owner.includes("$") &&
        !part.name.includes("$") &&
        !part.descriptor.includes("$") &&
        part.name !== "<init>"
      )
        return;
      if (!isMemberRef(part)) return classesOf(part).forEach(useClass);
      withoutTag(classesOf(part), draft.accessTagOf(part)).forEach(useClass);
      if (!(part.name.includes("$") || part.name === "<init>") || !draft.program.classes.has(part.owner)) return;
      const target = resolved(draft.hierarchy, part);
      const isInitialiser =
        member.name === "<clinit>" &&
        part.owner === member.owner &&
        (op === Op.putstatic || (isSwitchTable(part) && !isMethod(part)));
      if (
        target &&
        !isInitialiser &&
        draft.program.classes.has(target.owner) &&
        !isBridge(target) &&
        isGeneratedMember(target)
      )
        used.add(target);
    }),
  );
  return used;
}

function usersOf(draft: Draft, each: Generated): Generated[] {
  const { usage, hierarchy } = draft;
  const family =
    each instanceof ClassFile ? [...new Set([each.name, ...membersUnder(draft, each).map(({ owner }) => owner)])] : [];
  const members =
    each instanceof ClassFile
      ? family.flatMap((name) => [...usage.usersOfClass(name), ...usage.declaredWith(name)])
      : usage.stayingUsersOfMember(each);
  const isOutside = (member: Member): boolean => !family.includes(member.owner) && !draft.isRemoved(member);
  const users = [...new Set(members)].filter((member) => isOutside(member) && currentUses(draft, member).has(each));
  return [...users, ...family.flatMap((name) => hierarchy.directSubtypes(name)).filter((cls) => !isGone(draft, cls))];
}

/** Keyed by a member's edited version, so that a method with many lambdas is searched once. */
const usesByVersion = new WeakMap<Draft, Map<Member, ReadonlySet<Generated>>>();

function currentUses(draft: Draft, member: Member): ReadonlySet<Generated> {
  if (!usesByVersion.has(draft)) usesByVersion.set(draft, new Map());
  const known = usesByVersion.get(draft)!;
  const version = draft.current(member);
  if (!known.has(version)) known.set(version, generatedUsedBy(draft, version, false));
  return known.get(version)!;
}
