// Sets the flags, then folds every method that one reaches. A field or a getter that becomes constant by that is a
// flag in turn.
import { Access, has } from "../../classfile/access.js";
import { attributeOf, withAttribute } from "../../classfile/attributes.js";
import { withAttributes, type Member } from "../../classfile/class-file.js";
import { newCode, returnOf, type Code } from "../../classfile/code.js";
import { isLiteral, isMemberRef, isMethod, type MemberRef } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import { resolved } from "../../program/resolution.js";
import { describe, type Decision } from "../decisions.js";
import type { Draft } from "../draft.js";
import { fold } from "../fold/fold.js";
import { pushOf, type Pushable } from "../fold/known.js";
import { NO_FACTS, type Fact, type Facts } from "../fold/propagation.js";
import { renumberedConstants, switchesOnOrdinals } from "../remove/enum-layout.js";
import { deleteInitialisers } from "../remove/initialisers.js";
import { switchTableOf } from "../remove/switch-tables.js";
import { typeOfFlag, type Bindings } from "./bindings.js";
import { hasNoticeableInitialiser } from "./class-initialisation.js";
import { constantFields, constantResult, enumConstantFact } from "./constant-members.js";

interface Flag {
  readonly value: Pushable;
  readonly decision: Decision;
  /** Had the source been edited, it would be a compile-time constant, and reading it would initialise no class. */
  readonly isCompileTime: boolean;
}

export class Flags {
  private readonly flags = new Map<Member, Flag>();
  private readonly names = new Set<string>();
  private readonly noticeable = new Map<string, boolean>();
  private readonly pending = new Map<Member, Decision>();

  constructor(private readonly draft: Draft) {}

  /** `edited` are methods into which another pass has put constants. */
  apply(bindings: Bindings, edited: ReadonlyMap<Member, Decision>): void {
    for (const [method, decision] of edited) this.pending.set(method, decision);
    for (const [member, { value, reason }] of bindings) {
      const decision = this.draft.record(member, "set", { text: reason });
      this.draft.within(member, () => this.set(member, value, decision));
      this.add(member, { value, decision, isCompileTime: !isMethod(member) && isLiteral(value) });
    }
    for (const [method, cause] of this.pending) {
      this.pending.delete(method);
      // A getter that goes can still guard something, but there is no point in folding anything else that goes.
      const mayGuard = method.descriptor.startsWith("()");
      if (mayGuard || !this.draft.isRemoved(method))
        this.draft.within(method, () => this.foldMethod(method, cause, edited.has(method)));
    }
  }

  /** What the code of one class can take as known. */
  private factsFor(user: string): Facts {
    const { draft } = this;
    return {
      of: (reference) =>
        this.flagFact(reference, user) ?? enumConstantFact(draft.hierarchy, reference) ?? this.tableFact(reference),
      ordinalOf: ({ owner, name }) => {
        const constant = renumberedConstants(draft, owner)?.find(({ field }) => field.name === name);
        if (constant?.renumbered === undefined) return undefined;
        draft.foldedOrdinals.set(constant.field, constant.renumbered);
        return {
          kind: "int",
          name,
          value: constant.renumbered,
          caseKey: switchesOnOrdinals(draft, owner, user) ? constant.ordinal : constant.renumbered,
        };
      },
      isRemovedType: (name) => draft.removalOfType(name) !== undefined,
    };
  }

  private set(member: Member, value: Pushable, cause: Decision): void {
    const { draft } = this;
    if (isMethod(member)) {
      if (draft.decisionOn(member, "stubbed")) return;
      draft.edit(member, (current) => ({ ...current, access: current.access & ~Access.native }));
      draft.setCode(member, newCode(member, 2, [pushOf(value), returnOf(typeOfFlag(member))]), "set", cause);
      return;
    }
    if (isLiteral(value))
      draft.edit(member, (field) => withAttributes(field, withAttribute(field.attributes, "ConstantValue", value)));
    const initialiser = draft.classOf(member).member("<clinit>", "()V");
    const code = initialiser && draft.codeOf(initialiser);
    if (!code) return;
    const isFlag = (field: MemberRef): boolean => draft.own(field) === member;
    const edited = deleteInitialisers(code, isFlag, isLiteral(value) ? undefined : pushOf(value));
    if (edited !== code) draft.setCode(initialiser, edited, "rewritten", { text: `to set ${describe(member)}`, cause });
  }

  private add(member: Member, flag: Flag): void {
    if (this.flags.has(member) || this.draft.decisionOn(member, "stubbed")) return;
    this.flags.set(member, flag);
    this.names.add(member.name);
    for (const user of this.draft.usage.usersOfMember(member))
      if (!this.pending.has(user)) this.pending.set(user, flag.decision);
  }

  private foldMethod(method: Member, cause: Decision, wasEdited: boolean): void {
    const { draft } = this;
    const code = draft.codeOf(method);
    const read = this.flagsReadBy(method);
    if (!code || (read.length === 0 && !wasEdited)) return;
    const facts = this.factsFor(method.owner);
    const folded = fold(code, facts);
    const source = read[0]?.decision ?? cause;
    const reason = { text: `because it reads ${describe(source.element)}`, cause: source };
    if (folded !== code) draft.setCode(method, folded, "rewritten", reason);
    const derive = (member: Member, value: Pushable, isCompileTime: boolean): void =>
      this.add(member, {
        value,
        decision: draft.record(member, "set", {
          text: `because it follows from ${describe(source.element)}`,
          cause: source,
        }),
        isCompileTime,
      });

    const cls = draft.classOf(method);
    if (method.name === "<clinit>") {
      const isCompileTime = read.every((flag) => flag.isCompileTime);
      for (const [field, value] of this.derivedFields(method, folded, facts))
        derive(field, value, isCompileTime && isLiteral(value));
      return;
    }
    const result = constantResult(cls, method, folded, facts);
    if (result) derive(method, result, false);
  }

  /** A field that was constant before any flag was set is not derived from one, and its readers are left alone. */
  private derivedFields(initialiser: Member, folded: Code, facts: Facts): [Member, Pushable][] {
    const { draft } = this;
    const cls = draft.classOf(initialiser);
    const plain = { ...NO_FACTS, of: (reference: MemberRef) => enumConstantFact(draft.hierarchy, reference) };
    const before = constantFields(cls, attributeOf(initialiser, "Code")!, plain);
    // Before Java 9, any method of a class may set its final fields.
    const setElsewhere = new Set<Member | undefined>();
    for (const method of cls.methods) {
      if (method !== initialiser)
        forEachOperand(
          method,
          (constant, op) => void (op === Op.putstatic && setElsewhere.add(draft.own(constant as MemberRef))),
        );
    }
    return [...constantFields(cls, folded, facts)].filter(([field]) => !before.has(field) && !setElsewhere.has(field));
  }

  private flagsReadBy(method: Member): Flag[] {
    const read: Flag[] = [];
    forEachOperand(this.draft.current(method), (constant, op) => {
      const flag = isMemberRef(constant) && op !== Op.putstatic && this.flags.get(this.flagNamedBy(constant)!);
      if (flag) read.push(flag);
    });
    return read;
  }

  private flagNamedBy(reference: MemberRef): Member | undefined {
    return this.names.has(reference.name) ? resolved(this.draft.hierarchy, reference) : undefined;
  }

  private flagFact(reference: MemberRef, user: string): Fact | undefined {
    const member = this.flagNamedBy(reference);
    const flag = member && this.flags.get(member);
    if (!flag) return undefined;
    const { value } = flag;
    const initialised = flag.isCompileTime ? [] : [member.owner, ...(value.kind === "enum" ? [value.owner] : [])];
    const isNoticeable = initialised.some((name) => name !== user && this.isNoticeable(name));
    // The call of an instance getter also checks its receiver.
    const stays = !has(member, Access.static) || (isNoticeable && !this.draft.isRemoved(member));
    return { value, read: stays ? "keep" : "inline" };
  }

  private tableFact(reference: MemberRef): Fact | undefined {
    const table = switchTableOf(this.draft, reference);
    return table && { value: { kind: "switchTable", keys: table.keys }, read: "drop" };
  }

  private isNoticeable(name: string): boolean {
    if (!this.noticeable.has(name)) this.noticeable.set(name, hasNoticeableInitialiser(this.draft, name));
    return this.noticeable.get(name)!;
  }
}
