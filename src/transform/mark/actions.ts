// The five actions, on a package, a class or a member.
import { Access, has } from "../../classfile/access.js";
import { attributeOf, findAnnotation, withAttribute } from "../../classfile/attributes.js";
import type { Attribute } from "../../classfile/attribute-list.js";
import { isPackageInfo, isSynthetic, withAttributes, type ClassFile, type Member } from "../../classfile/class-file.js";
import type { Code } from "../../classfile/code.js";
import { isMethod } from "../../classfile/constants.js";
import { packageOf } from "../../classfile/descriptors.js";
import { firstLineOf } from "../../classfile/references.js";
import { emptyBody, stubBody } from "../bodies.js";
import { belongsTo, classElement, type Action, type Reason } from "../decisions.js";
import type { Draft } from "../draft.js";

export const ACTIONS = {
  remove: "removed",
  stub: "stubbed",
  empty: "emptied",
  hide: "hidden",
  deprecate: "deprecated",
} as const;
export type ActionName = keyof typeof ACTIONS;

const FIRST_VERSION_WITH_SYNTHETIC_FLAG = 49;
const NO_CONTENT = Buffer.alloc(0);

export function applyToPackages(
  draft: Draft,
  action: ActionName,
  isChosen: (name: string) => boolean,
  reason: Reason,
): void {
  for (const cls of draft.program.classes.values())
    if (isChosen(packageOf(cls.name))) applyToClass(draft, action, cls, reason);
  if (action === "remove") removePackageResources(draft, isChosen, reason);
}

/** Whether there were any. */
export function removePackageResources(draft: Draft, isChosen: (name: string) => boolean, reason: Reason): boolean {
  const resources = draft.program.resources.filter(
    ({ path, onClassPath }) => onClassPath && !path.startsWith("META-INF/") && isChosen(packageOf(path)),
  );
  for (const resource of resources) draft.removeResource(resource, reason);
  return resources.length > 0;
}

export function applyToClass(draft: Draft, action: ActionName, cls: ClassFile, reason: Reason): void {
  if (action === "remove") return draft.removeClass(cls.name, reason);
  if (isPackageInfo(cls.name)) return;
  if (action === "deprecate") {
    draft.deprecatedClasses.add(cls.name);
    draft.record(classElement(cls.name), "deprecated", reason);
    return;
  }
  for (const member of cls.members) {
    const isReached =
      action === "hide" ? !(has(cls, Access.annotation) && has(member, Access.abstract)) : isWrittenMethod(cls, member);
    if (isReached && objectionTo(action, member) === undefined) applyToMember(draft, action, member, reason);
  }
}

/** Lambda bodies and accessors are not: constructors may still need them. */
function isWrittenMethod(cls: ClassFile, member: Member): boolean {
  return !member.name.startsWith("<") && !isSynthetic(member) && !isEnumBoilerplate(cls, member);
}

export function isEnumBoilerplate(cls: ClassFile, { name, descriptor }: Member): boolean {
  if (!has(cls, Access.enum)) return false;
  return (
    name + descriptor === `values()[L${cls.name};` || name + descriptor === `valueOf(Ljava/lang/String;)L${cls.name};`
  );
}

/** Why the action cannot apply to the member, if it cannot. */
export function objectionTo(action: ActionName, member: Member): string | undefined {
  if (action === "hide" && member.name === "<clinit>") return "a static initialiser cannot be hidden";
  if (action !== "stub" && action !== "empty") return undefined;
  if (!isMethod(member)) return `a field has no body to ${action}`;
  if (has(member, Access.abstract)) return `an abstract method has no body to ${action}`;
  return action === "empty" && member.name === "<init>" ? "a constructor can be stubbed, but not emptied" : undefined;
}

export function applyToMember(draft: Draft, action: ActionName, member: Member, reason: Reason): void {
  if (action === "remove") return draft.removeMember(member, reason);
  if (draft.isRemoved(member) || draft.decisionOn(member, ACTIONS[action])) return;
  if (action === "empty" && draft.decisionOn(member, "stubbed")) return;
  if (action === "stub") stub(draft, member, reason);
  else if (action === "empty") replaceBody(draft, member, emptyBody(member), "emptied", reason);
  else if (action === "hide") draft.edit(member, (current) => hidden(current, draft.classOf(member)));
  else draft.edit(member, (current) => withAttributes(current, deprecated(current.attributes)));
  const decision = draft.record(member, ACTIONS[action], reason);
  for (const twin of draft.twinsOf(member)) {
    if (objectionTo(action, twin) === undefined && !twin.name.endsWith("$annotations"))
      applyToMember(draft, action, twin, belongsTo(decision));
  }
}

export function stub(draft: Draft, method: Member, reason: Reason): void {
  const line = firstLineOf(draft.current(method));
  replaceBody(draft, method, stubBody(method, draft.job, line), "stubbed", reason);
}

/** A native method becomes an ordinary one. */
export function replaceBody(draft: Draft, method: Member, body: Code, action: Action, reason: Reason): void {
  draft.edit(method, (current) => ({ ...current, access: current.access & ~Access.native }));
  draft.setCode(method, body, action, reason);
}

function hidden(member: Member, cls: ClassFile): Member {
  const attributes =
    cls.major < FIRST_VERSION_WITH_SYNTHETIC_FLAG
      ? withAttribute(member.attributes, "Synthetic", NO_CONTENT)
      : member.attributes;
  return { ...member, access: member.access | Access.synthetic, attributes };
}

/** javac reads the attribute, and reflection the annotation. */
export function deprecated(attributes: readonly Attribute[]): readonly Attribute[] {
  const type = "Ljava/lang/Deprecated;";
  const marked = withAttribute(attributes, "Deprecated", NO_CONTENT);
  if (findAnnotation({ attributes }, type)) return marked;
  return withAttribute(marked, "RuntimeVisibleAnnotations", [
    ...(attributeOf({ attributes }, "RuntimeVisibleAnnotations") ?? []),
    { type, elements: [] },
  ]);
}
