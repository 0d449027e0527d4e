// Works out all that follows from the first removals.
//
// Two kinds of work feed each other until neither is left. Following a removal takes what hangs on its declaration:
// nested classes and, where the policy allows, subclasses and members that have it in their descriptor. Examining a
// method edits its code for the removals so far and applies the policy to what still dangles. Removals are followed
// first, so a method is judged only once the types that it tests for are known to be gone. A method is always examined
// from the code that it had when this pass began, so the result does not depend on how often that happens.
import { Access, has } from "../../classfile/access.js";
import { isBridge, isSynthetic, isVirtual, type Member } from "../../classfile/class-file.js";
import type { Code } from "../../classfile/code.js";
import { isMethod, type MemberName } from "../../classfile/constants.js";
import { descriptorOf, dotted, javaMember } from "../../classfile/descriptors.js";
import { overriddenBy } from "../../program/resolution.js";
import { belongsTo, describe, uses, type Decision, type Reason } from "../decisions.js";
import type { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { classesInside, isGeneratedMember, removeBelongings } from "./belongings.js";
import { mayHoldBelongings, throwingAt, withoutBelongings, withoutStatements } from "./body.js";
import { danglingUses, firstRemovalUsedBy } from "./dangling.js";
import {
  keptMethodBehind,
  lostImplementations,
  removeIdleBridges,
  stubInstead,
  stubLostImplementations,
  unknownTypeBehind,
  warnOfUnknown,
} from "./overrides.js";
import { isRecordPart, reportDangling, reportImpossibleRemovals, reportLostRoots } from "./refusals.js";
import { isDeserialiser, mendDeserialiser } from "./serializable-lambdas.js";
import { renameSharedLambdas } from "./shared-lambdas.js";
import { fillsSwitchTables } from "./switch-tables.js";

export function completeRemoval(draft: Draft): void {
  new Removal(draft).run();
}

class Removal {
  private readonly policy = this.draft.job.profile.dangling;
  private followed = 0;
  private readonly waiting = new Map<Member, Decision>();
  private readonly startingCode = new Map<Member, Code>();
  /** Stubbed because they override something. They go after all if that goes. */
  private readonly stubbedForNow = new Map<Member, Decision>();
  private readonly stubbedNames = new Set<string>();

  constructor(private readonly draft: Draft) {}

  run(): void {
    const { draft } = this;
    this.stubWhereUnsure();
    let lost;
    do {
      this.settle();
      lost = lostImplementations(draft);
      // A stub cannot be declared with a type that is gone, so its class cannot be completed.
      for (const { cls, method } of this.policy === "error" ? [] : lost) {
        const removal = draft.removalIn(method);
        if (removal)
          draft.removeClass(cls.name, { text: `because it must implement ${javaMember(method)}`, cause: removal });
      }
    } while (this.followed < draft.decisions.length);

    if (this.policy === "error") reportDangling(draft, this.startingCode.keys(), lost);
    else stubLostImplementations(draft, lost);
    removeIdleBridges(draft);
    for (const cls of [...draft.changedOwners].flatMap((name) => draft.program.classes.get(name) ?? [])) {
      renameSharedLambdas(draft, cls);
      mendDeserialiser(draft, cls);
    }
    this.removeEmptyInitialisers();
    reportImpossibleRemovals(draft);
    reportLostRoots(draft);
  }

  private settle(): void {
    const { draft } = this;
    do {
      this.followRemovals();
      for (const [method, cause] of this.waiting) {
        this.waiting.delete(method);
        draft.within(method, () => this.examine(method, cause));
        this.followRemovals();
      }
      removeBelongings(draft);
    } while (this.followed < draft.decisions.length);
  }

  private followRemovals(): void {
    const { draft } = this;
    while (this.followed < draft.decisions.length) {
      const decision = draft.decisions[this.followed++]!;
      const { element, action } = decision;
      if (action !== "removed") continue;
      if (!("whole" in element)) this.followMember(element, decision);
      else if (element.whole === "class") this.followClass(element.name, decision);
    }
  }

  private followClass(name: string, decision: Decision): void {
    const { draft } = this;
    const { hierarchy, usage } = draft;
    const cls = hierarchy.classes.get(name);
    for (const twin of (cls && draft.job.kotlin?.twinsOfClass(draft.program, cls)) ?? [])
      draft.removeTwin(twin, decision);
    for (const inner of classesInside(draft, name)) draft.removeClass(inner.name, belongsTo(decision));
    // What a compiler makes for a class is inside the same top-level class, so a top-level class takes it all along.
    if (cls && !draft.removedClasses.has(hierarchy.enclosing(cls).at(-1)!.name)) {
      for (const member of cls.members) draft.lostCode.push({ method: draft.current(member), decision });
    }
    const heirs = hierarchy.directSubtypes(name);
    for (const heir of heirs) {
      if (heir.superName === name && this.policy !== "error")
        draft.removeClass(heir.name, { text: `because it extends ${dotted(name)}`, cause: decision });
    }
    for (const member of usage.declaredWith(name)) {
      const mayGo = this.policy !== "error" || isBridge(member) || isGeneratedMember(member);
      if (!mayGo || draft.isRemoved(member) || !draft.removalIn(member)) continue;
      draft.removeMember(member, { text: `because its declaration names ${dotted(name)}`, cause: decision });
    }
    this.examineLater(usage.usersOfClass(name), decision);
    if (!cls || has(cls, Access.enum)) this.examineEnumLabels(decision);
    // Its members can also be reached through the classes that implement it.
    if (!heirs.some((heir) => heir.superName !== name)) return;
    for (const heir of hierarchy.subtypes(name)) this.examineLater(usage.usersOfClass(heir.name), decision);
    for (const method of hierarchy.find(name)?.methods ?? []) this.reconsiderStubsBelow(method, decision);
    if (!hierarchy.find(name)) warnOfUnknown(draft, name, "the interfaces that it brought");
  }

  private followMember(member: MemberName, decision: Decision): void {
    const { draft } = this;
    if (draft.removalOf(member) !== decision) return;
    const own = draft.own(member);
    if (own) draft.removeTwinsOf(own, decision);
    this.examineLater(draft.usage.stayingUsersOfMember(member), decision);
    if (isMethod(member)) this.reconsiderStubsBelow(member, decision);
    else if (member.descriptor === descriptorOf(member.owner)) {
      this.examineLater(draft.usage.usersOfClass(member.owner), decision);
      this.examineEnumLabels(decision);
    }
    const initialiser = own && draft.job.kotlin && draft.classOf(own).member("<clinit>", "()V");
    if (initialiser) this.examineLater([initialiser], decision);
  }

  /** A pattern `switch` can name an enum constant, and its class, by strings alone. */
  private examineEnumLabels(cause: Decision): void {
    this.examineLater(this.draft.usage.usersOfClass("java/lang/Enum$EnumDesc"), cause);
  }

  private reconsiderStubsBelow({ owner, name }: MemberName, cause: Decision): void {
    if (!this.stubbedNames.has(name)) return;
    const { hierarchy } = this.draft;
    const related = [hierarchy.classes.get(owner) ?? [], ...hierarchy.subtypes(owner)]
      .flat()
      .flatMap((cls) => hierarchy.ancestry(cls.name).classes);
    this.examineLater(
      related.flatMap((cls) => cls.membersNamed(name)).filter((method) => this.stubbedForNow.has(method)),
      cause,
    );
  }

  private examineLater(methods: readonly Member[], cause: Decision): void {
    methods.forEach((method) => this.waiting.has(method) || this.waiting.set(method, cause));
  }

  private examine(method: Member, cause: Decision): void {
    const { draft, policy } = this;
    if (draft.isRemoved(method) || isDeserialiser(method)) return;
    const stubbedFor = this.stubbedForNow.get(method);
    if (stubbedFor) return this.cascade(method, stubbedFor);
    if (draft.current(method) === method && !mayHoldBelongings(draft, method)) {
      const used = firstRemovalUsedBy(draft, method);
      if (!used) return;
      if (policy === "cascade") return this.cascade(method, used);
    }
    if (!this.startingCode.has(method)) this.startingCode.set(method, draft.codeOf(method)!);
    const start = this.startingCode.get(method)!;
    const cls = draft.classOf(method);
    let code = withoutBelongings(draft, method, start);
    let dangling = danglingUses(draft, cls, code);
    // Some compilers leave code that can never run.
    if (dangling.length > 0 && code !== (code = pruneCode(code))) dangling = danglingUses(draft, cls, code);
    const removal = dangling[0]?.removal;
    if (removal) {
      const isCompilers =
        isBridge(method) ||
        (isGeneratedMember(method) && !method.name.includes("lambda") && !method.name.includes("anonfun"));
      if (isCompilers && (removal.asked || policy === "error" || !isBridge(method)))
        return draft.removeMember(method, belongsTo(removal));
      if (method.name === "<clinit>" && (policy !== "error" || fillsSwitchTables(draft, method)))
        code = withoutStatements(draft, code, dangling);
      else if (policy === "cascade" || isCompilers) return this.cascade(method, removal);
      else if (policy === "throw") code = throwingAt(draft, code, dangling);
    }
    if (code === draft.codeOf(method)) return;
    const source = removal ?? cause;
    draft.setCode(method, code, "rewritten", { text: `because it used ${describe(source.element)}`, cause: source });
  }

  private cascade(method: Member, removal: Decision): void {
    const { draft } = this;
    const reason = this.reasonToStub(method, removal);
    if (!reason) return draft.removeMember(method, uses(removal));
    if (!this.stubbedForNow.has(method)) stubInstead(draft, method, reason);
    this.stubbedForNow.set(method, removal);
    this.stubbedNames.add(method.name);
  }

  private reasonToStub(method: Member, removal: Decision): Reason | undefined {
    const { draft } = this;
    const kept = keptMethodBehind(draft, method);
    const unknown = !kept && unknownTypeBehind(draft, method);
    const role = kept
      ? `overrides ${javaMember(kept)}`
      : unknown
        ? `may override a method of ${dotted(unknown)}`
        : isRecordPart(draft, method) && "is a record's accessor";
    return role ? { text: `${uses(removal).text} and ${role}`, cause: removal } : undefined;
  }

  /** A marked method may be the only implementation of a method of a supertype that cannot be found. */
  private stubWhereUnsure(): void {
    const { draft } = this;
    for (const decision of [...draft.decisions]) {
      const method =
        decision.action === "removed" && !("whole" in decision.element) ? draft.own(decision.element) : undefined;
      if (!method || !isVirtual(method) || !draft.stands(decision) || isSynthetic(method) || draft.removalIn(method))
        continue;
      if (overriddenBy(draft.after, method).some((inherited) => !has(inherited, Access.abstract))) continue;
      const unknown = unknownTypeBehind(draft, method);
      if (unknown && this.policy !== "error")
        stubInstead(draft, method, {
          text: `instead of being removed ${decision.text}, as it may implement a method of ${dotted(unknown)}`,
        });
    }
  }

  private removeEmptyInitialisers(): void {
    const { draft } = this;
    for (const method of draft.editedMembers.keys()) {
      const cause =
        method.name === "<clinit>" &&
        draft.codeOf(method)?.instructions.length === 1 &&
        draft.decisionOn(method, "rewritten");
      if (cause) draft.removeMember(method, { text: "because nothing is left in it", cause: cause.cause, asked: true });
    }
  }
}
