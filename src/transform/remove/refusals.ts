// The errors of a removal: dangling references, lost roots, and what cannot go by itself.
import { Access, has } from "../../classfile/access.js";
import { attributeOf, findAttribute } from "../../classfile/attributes.js";
import { isSynthetic, placeIn, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isMethod } from "../../classfile/constants.js";
import { dotted, javaMember } from "../../classfile/descriptors.js";
import { firstLineOf } from "../../classfile/references.js";
import type { Place } from "../../diagnostics/diagnostic.js";
import { chainNotes, classElement, describe, type Decision, type Element } from "../decisions.js";
import type { Draft } from "../draft.js";
import { whichIsRemoved } from "../job.js";
import { rootsOf } from "../roots.js";
import { isGeneratedClass, isGeneratedMember } from "./belongings.js";
import { danglingUses } from "./dangling.js";
import { isEnumConstant, renumberedConstants } from "./enum-layout.js";
import type { LostImplementation } from "./overrides.js";

const POLICIES = "pass --dangling cascade or --dangling throw";

export function reportDangling(draft: Draft, examined: Iterable<Member>, lost: readonly LostImplementation[]): void {
  const report = (statement: string, removal: Decision, place: Place, ways: string): void => {
    const message = `${statement} ${describe(removal.element)}, ${whichIsRemoved(draft.job)}`;
    draft.job.log.report("dangling", message, { place, notes: chainNotes(removal), help: `${ways}, or ${POLICIES}` });
  };
  for (const method of examined) {
    const code = !draft.isRemoved(method) && draft.codeOf(method);
    for (const { index, removal } of code ? danglingUses(draft, draft.classOf(method), code) : []) {
      // That a class extends it is reported once, below.
      if (method.name === "<init>" && removal === draft.removedClasses.get(draft.classOf(method).superName ?? ""))
        continue;
      const user = writtenMethodAround(draft, method);
      const place = placeIn(draft.classOf(method), (code && code.instructions[index]!.line) || undefined);
      const marking = user.name === "<clinit>" ? "the field that it sets" : javaMember(user).replace(/^.*?#/s, "");
      report(
        `${javaMember(user)} uses`,
        writtenCauseOf(draft, removal),
        place,
        `guard the use with a @Flag, mark ${marking} too`,
      );
    }
  }
  for (const [name, removal] of draft.removedClasses) {
    for (const cls of draft.hierarchy.directSubtypes(name)) {
      if (cls.superName === name && !draft.removedClasses.has(cls.name))
        report(`${dotted(cls.name)} extends`, removal, placeOfClass(cls), "mark it too");
    }
    for (const member of draft.usage.declaredWith(name)) {
      if (!draft.isRemoved(member) && draft.removalIn(member))
        report(`${javaMember(member)} is declared with`, removal, draft.placeOf(member), "mark it too");
    }
  }
  for (const { cls, method, removal } of lost) {
    report(
      `${dotted(cls.name)} cannot implement ${javaMember(method)} without`,
      removal,
      placeOfClass(cls),
      "stub the method instead, mark the class too",
    );
  }
}

function placeOfClass(cls: ClassFile): Place {
  const [first] = cls.methods;
  return placeIn(cls, first && firstLineOf(first));
}

/** For a lambda's body, the method that holds the lambda. */
function writtenMethodAround(draft: Draft, method: Member): Member {
  const chain = new Set([method]);
  for (const each of chain)
    if (isGeneratedMember(each))
      chain.add(draft.usage.usersOfMember(each).find((user) => !isSynthetic(user) || isGeneratedMember(user)) ?? each);
  return [...chain].at(-1)!;
}

/** For an accessor, what it gave access to. */
function writtenCauseOf(draft: Draft, removal: Decision): Decision {
  const member = "whole" in removal.element ? undefined : draft.own(removal.element);
  return member && isSynthetic(member) && removal.cause ? writtenCauseOf(draft, removal.cause) : removal;
}

/** The field or the accessor of a record's component. */
export function isRecordPart(draft: Draft, member: Member): boolean {
  const cls = draft.classOf(member);
  const type = isMethod(member) ? member.descriptor.slice("()".length) : member.descriptor;
  return (
    findAttribute(cls, "Record") !== undefined &&
    attributeOf(cls, "Record")!.some(({ name, descriptor }) => name === member.name && descriptor === type)
  );
}

export function reportImpossibleRemovals(draft: Draft): void {
  const refuse = (member: Member, removal: Decision, why: string, help: string): void =>
    draft.job.log.report("cannot-remove", `cannot remove ${dotted(member.owner)}#${member.name}: ${why}`, {
      place: placeIn(draft.classOf(member)),
      notes: chainNotes(removal),
      help,
    });
  for (const [owner, removals] of draft.removedMembers) {
    if (draft.removedClasses.has(owner)) continue;
    for (const removal of removals.values()) {
      const member = "whole" in removal.element ? undefined : draft.own(removal.element);
      if (member && isRecordPart(draft, member))
        refuse(member, removal, "it is a record component", "remove the whole record, or keep the component");
      if (!member || isMethod(member) || !isEnumConstant(member)) continue;
      const constants = renumberedConstants(draft, owner);
      if (!constants)
        refuse(
          member,
          removal,
          "its enum makes its constants in a way that jstrip does not know",
          "remove the whole enum, or keep the constant",
        );
      else if (
        constants.some(({ field, renumbered }) => (draft.foldedOrdinals.get(field) ?? renumbered) !== renumbered) &&
        !removal.asked
      ) {
        refuse(member, removal, "code that a flag decides depends on its enum's ordinals", "mark the constant itself");
      }
    }
  }
}

export function reportLostRoots(draft: Draft): void {
  for (const { element, because, throughClass } of rootsOf(draft.program, draft.hierarchy, draft.job)) {
    const loss = lossOf(draft, element);
    // Marking one member of a kept class, or losing a lambda with its branch, is what was asked for.
    if (!loss || (throughClass && loss.asked) || isGenerated(draft, element)) continue;
    draft.job.log.report("lost-root", `${describe(element)} would be ${loss.action}, but it is kept ${because}`, {
      place: placeIn(draft.program.classes.get("whole" in element ? element.name : element.owner)!),
      notes: chainNotes(loss),
      help: loss.cause ? "guard the use with a @Flag, or remove less" : "take away either the marker or what keeps it",
    });
  }
}

function lossOf(draft: Draft, element: Element): Decision | undefined {
  if ("whole" in element) return draft.decisionOn(classElement(element.name), "removed");
  const stubbed = draft.decisionOn(element, "stubbed");
  return draft.removalOf(element) ?? (stubbed?.cause && !stubbed.asked ? stubbed : undefined);
}

function isGenerated(draft: Draft, element: Element): boolean {
  const cls = draft.program.classes.get("whole" in element ? element.name : element.owner)!;
  const member = "whole" in element ? undefined : draft.own(element);
  return isGeneratedClass(cls) || (member !== undefined && has(member, Access.synthetic));
}
