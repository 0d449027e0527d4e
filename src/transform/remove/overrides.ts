// What removing a method does to overriding: which methods must stay as stubs, and which classes are left incomplete.
import { Access, has } from "../../classfile/access.js";
import { findAttribute } from "../../classfile/attributes.js";
import { isBridge, isVirtual, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isMemberRef, memberKey, Tag, type Constant } from "../../classfile/constants.js";
import { dotted, javaMember, packageOf } from "../../classfile/descriptors.js";
import { constantsTagged, forEachOperand } from "../../classfile/references.js";
import { declaredIn, isImplemented, overriddenBy, resolved, select } from "../../program/resolution.js";
import { newMethod, stubBody } from "../bodies.js";
import { belongsTo, type Decision, type Reason } from "../decisions.js";
import type { Draft } from "../draft.js";
import { stub } from "../mark/actions.js";
import { functionalMethodOf } from "../usage.js";

function liveSubtypes(draft: Draft, name: string): ClassFile[] {
  return [...draft.hierarchy.subtypes(name)].filter((cls) => !draft.removedClasses.has(cls.name));
}

/** The method that a bridge calls, in the input. */
export function targetOfBridge(draft: Draft, bridge: Member): Member | undefined {
  let target: Member | undefined;
  forEachOperand(bridge, (constant) => {
    if (isMemberRef(constant) && constant.name === bridge.name) target = resolved(draft.hierarchy, constant);
  });
  return target;
}

/** A method that stays and that this one overrides or implements: itself, through a bridge, or for a subclass. */
export function keptMethodBehind(draft: Draft, method: Member): Member | undefined {
  if (!isVirtual(method)) return undefined;
  const { after, hierarchy } = draft;
  const [direct] = overriddenBy(after, method);
  if (direct) return direct;
  for (const cls of [draft.classOf(method), ...liveSubtypes(draft, method.owner)]) {
    for (const bridge of cls.membersNamed(method.name)) {
      const isToIt =
        isBridge(bridge) &&
        !draft.isRemoved(bridge) &&
        bridge.descriptor !== method.descriptor &&
        targetOfBridge(draft, bridge) === method;
      const [overridden] = isToIt ? overriddenBy(after, bridge) : [];
      if (overridden) return overridden;
    }
    for (const type of cls.name === method.owner || has(method, Access.abstract)
      ? []
      : hierarchy.ancestry(cls.name).interfaces) {
      const declared = type.name === method.owner ? undefined : after.declared(type, method.name, method.descriptor);
      if (declared && isVirtual(declared) && select(hierarchy, cls, declared) === method) return declared;
    }
  }
  return undefined;
}

/** A supertype that cannot be found and may declare this method. It is reported. */
export function unknownTypeBehind(draft: Draft, method: Member): string | undefined {
  if (!isVirtual(method) || has(method, Access.abstract)) return undefined;
  const heirs = [
    draft.classOf(method),
    ...liveSubtypes(draft, method.owner).filter((cls) => select(draft.hierarchy, cls, method) === method),
  ];
  const type = heirs
    .flatMap(({ name }) => draft.hierarchy.ancestry(name).unknown)
    .find(
      (name) =>
        !draft.removedClasses.has(name) &&
        (has(method, Access.public | Access.protected) || packageOf(name) === packageOf(method.owner)),
    );
  if (type !== undefined) warnOfUnknown(draft, type, "methods that may implement it");
  return type;
}

export function warnOfUnknown({ job }: Draft, type: string, what: string): void {
  job.log.report(
    "unknown-supertype",
    `${dotted(type)} is not in the input, on the classpath or in a JDK, so jstrip cannot be sure of ${what}`,
    {
      help: /^javax?\//.test(type) ? "set JAVA_HOME, or pass --jdk or --classpath" : "pass its JAR with --classpath",
    },
  );
}

export interface LostImplementation {
  readonly cls: ClassFile;
  readonly method: Member;
  readonly removal: Decision;
}

/** Supertypes come before their subtypes. */
export function lostImplementations(draft: Draft): LostImplementation[] {
  const { hierarchy, after } = draft;
  const lost = new Map<string, LostImplementation>();
  const removedInterfaces = [...draft.removedClasses.keys()].filter((name) => liveSubtypes(draft, name).length > 0);
  for (const owner of new Set([...draft.removedMembers.keys(), ...removedInterfaces])) {
    const declaring = hierarchy.find(owner);
    const gone = declaring?.methods.filter((method) => isVirtual(method) && draft.isRemoved(method)) ?? [];
    const itself = hierarchy.classes.has(owner) && !draft.removedClasses.has(owner) ? [declaring!] : [];
    for (const cls of gone.length === 0 ? [] : [...itself, ...liveSubtypes(draft, owner)]) {
      const isAbstract = has(cls, Access.abstract | Access.interface);
      if (isAbstract && !has(cls, Access.interface)) continue;
      const lineage = hierarchy.lineage(cls.name);
      for (const removed of gone) {
        const method = declaredIn(after, lineage, removed).find(
          (each) => isVirtual(each) && !isImplemented(after, cls, each) && isImplemented(hierarchy, cls, each),
        );
        // The search for lambdas is the dearest test, so it comes last.
        if (method && (!isAbstract || isMadeByLambda(draft, cls)))
          lost.set(memberKey({ ...method, owner: cls.name }), { cls, method, removal: draft.removalOf(removed)! });
      }
    }
  }
  const depth = ({ cls }: LostImplementation): number => hierarchy.lineage(cls.name).length;
  return [...lost.values()].sort((a, b) => depth(a) - depth(b));
}

function isMadeByLambda(draft: Draft, cls: ClassFile): boolean {
  const makesIt = (constant: Constant): boolean => functionalMethodOf(constant)?.owner === cls.name;
  let found = false;
  for (const user of draft.usage.mentioning(cls.name)) {
    for (const method of constantsTagged(user.pool, Tag.InvokeDynamic).some(makesIt) ? user.methods : []) {
      if (!draft.isRemoved(method))
        forEachOperand(draft.current(method), (constant) => void (found ||= makesIt(constant)));
    }
  }
  return found;
}

/** A stubbed bridge no longer bridges to anything. */
export function stubInstead(draft: Draft, method: Member, reason: Reason): void {
  draft.restore(method);
  if (isBridge(method))
    draft.edit(method, (current) => ({ ...current, access: current.access & ~(Access.bridge | Access.synthetic) }));
  draft.edit(method, (current) => ({ ...current, access: current.access & ~Access.abstract }));
  stub(draft, method, reason);
}

export function stubLostImplementations(draft: Draft, lost: readonly LostImplementation[]): void {
  const stubbed = new Set<string>();
  for (const { cls, method, removal } of lost) {
    const { name, descriptor } = method;
    const supertypes = draft.hierarchy.ancestry(cls.name).classes;
    if (supertypes.some((each) => stubbed.has(memberKey({ owner: each.name, name, descriptor })))) continue;
    const header = {
      owner: cls.name,
      name,
      descriptor,
      access: has(method, Access.public) ? Access.public : method.access & Access.protected,
    };
    const reason = { text: `because ${javaMember(method)} needs an implementation`, cause: removal };
    const own = cls.member(name, descriptor);
    if (own) stubInstead(draft, own, reason);
    else {
      draft.addMethod(newMethod(header, stubBody(header, draft.job)));
      draft.record(header, "stubbed", reason);
    }
    stubbed.add(memberKey(header));
  }
}

/** Removes the bridges that compiling again would not make: those that override nothing now, or only repeat an inherited one. */
export function removeIdleBridges(draft: Draft): void {
  const { hierarchy, after } = draft;
  const heirs = new Set(
    [...draft.removedClasses.keys(), ...draft.removedMembers.keys()].flatMap((name) =>
      [hierarchy.classes.get(name) ?? [], liveSubtypes(draft, name)].flat(),
    ),
  );
  for (const cls of heirs) {
    for (const bridge of draft.removedClasses.has(cls.name) ? [] : cls.methods) {
      if (!isBridge(draft.current(bridge)) || draft.isRemoved(bridge) || !findAttribute(bridge, "Code")) continue;
      const [inherited] = overriddenBy(after, bridge);
      const target = targetOfBridge(draft, bridge);
      const repeats =
        inherited &&
        isBridge(inherited) &&
        target?.owner === cls.name &&
        targetOfBridge(draft, inherited)?.descriptor === target.descriptor;
      const cause = inherited
        ? repeats && draft.removalOf(target)
        : overriddenBy(hierarchy, bridge).map((each) => draft.removalOf(each))[0];
      if (
        cause &&
        (inherited ||
          (hierarchy.ancestry(cls.name).unknown.every((name) => draft.removedClasses.has(name)) &&
            !isCalled(draft, bridge)))
      ) {
        draft.removeMember(bridge, { ...belongsTo(cause), asked: true });
      }
    }
  }
}

function isCalled(draft: Draft, method: Member): boolean {
  let found = false;
  for (const user of draft.usage.stayingUsersOfMember(method)) {
    if (draft.isRemoved(user)) continue;
    forEachOperand(draft.current(user), (constant) => {
      found ||=
        isMemberRef(constant) && constant.name === method.name && resolved(draft.hierarchy, constant) === method;
    });
  }
  return found;
}
