// Sets the flags, then folds every method that one reaches. A field or a getter that becomes constant by that is a
// flag in turn.
import { Access, has } from "../../classfile/access.js";
import { attributeOf, withAttribute } from "../../classfile/attributes.js";
import { withAttributes, type Member } from "../../classfile/class-file.js";
import { newCode, returnOf, type Code } from "../../classfile/code.js";
import { isLiteral, isMemberRef, isMethod, type MemberRef } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import { canAccessClass } from "../../program/linking.js";
import { resolved } from "../../program/resolution.js";
import { describe, type Decision, type Reason } from "../decisions.js";
import type { Draft } from "../draft.js";
import { fold } from "../fold/fold.js";
import { pushOf, type Pushable } from "../fold/known.js";
import { NO_FACTS, type Fact, type Facts, type Locals } from "../fold/propagation.js";
import { replaceBody } from "../mark/actions.js";
import { renumberedConstants, switchesOnOrdinals } from "../remove/enum-layout.js";
import { deleteInitialisers } from "../remove/initialisers.js";
import { switchTableOf } from "../remove/switch-tables.js";
import { typeOfFlag, type Bindings } from "./bindings.js";
import { knownCaptures } from "./captures.js";
import { hasNoticeableInitialiser } from "./class-initialisation.js";
import { constantExpressions, constantFields, constantResult, enumConstantFact } from "./constant-members.js";

interface Flag {
  readonly member: Member;
  readonly value: Pushable;
  readonly decision: Decision;
  /** Had the source been edited, it would be a compile-time constant, and reading it would initialise no class. */
  readonly isCompileTime: boolean;
  /** It is a getter that initialises another class, so its calls stay. */
  readonly hasEffect?: boolean;
}

export class Flags {
  private readonly flags = new Map<Member, Flag>();
  private readonly names = new Set<string>();
  private readonly noticeable = new Map<string, boolean>();
  private readonly pending = new Map<Member, Decision>();
  /** Each fold of a method starts from here, so the order in which flags are derived does not matter. */
  private readonly unfolded = new Map<Member, Code | undefined>();
  private readonly captures = new Map<Member, Locals>();

  constructor(private readonly draft: Draft) {}

  /** `edited` are methods into which another pass has put constants. */
  apply(bindings: Bindings, edited: ReadonlyMap<Member, Decision>): void {
    for (const [method, decision] of edited) this.pending.set(method, decision);
    for (const [member, { value, reason }] of bindings) {
      const decision = this.draft.record(member, "set", { text: reason });
      this.draft.within(member, () => this.set(member, value, decision));
      this.add({ member, value, decision, isCompileTime: !isMethod(member) && isLiteral(value) });
    }
    for (const [method, cause] of this.pending) {
      this.pending.delete(method);
      // A getter that goes can still guard something, but there is no point in folding anything else that goes.
      const mayGuard = method.descriptor.startsWith("()");
      if (mayGuard || !this.draft.isRemoved(method))
        this.draft.within(method, () =>
          this.foldMethod(method, cause, edited.has(method) || this.captures.has(method)),
        );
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
      replaceBody(draft, member, newCode(member, 2, [pushOf(value), returnOf(typeOfFlag(member))]), "set", cause);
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

  private add(flag: Flag): void {
    const { member } = flag;
    if (this.flags.has(member) || this.draft.decisionOn(member, "stubbed")) return;
    this.flags.set(member, flag);
    this.names.add(member.name);
    for (const user of this.draft.usage.usersOfMember(member))
      if (!this.pending.has(user)) this.pending.set(user, flag.decision);
  }

  private foldMethod(method: Member, cause: Decision, holdsConstants: boolean): void {
    const { draft } = this;
    if (!this.unfolded.has(method)) this.unfolded.set(method, draft.codeOf(method));
    const code = this.unfolded.get(method);
    const read = code && this.firstFlagReadBy(code);
    if (!code || !(read || holdsConstants)) return;
    const facts = { ...this.factsFor(method.owner), parameters: this.captures.get(method) };
    const folded = fold(code, facts);
    const source = read?.decision ?? cause;
    const because = (verb: string): Reason => ({
      text: `because it ${verb} ${describe(source.element)}`,
      cause: source,
    });
    if (folded !== code) draft.setCode(method, folded, "rewritten", because("reads"));
    for (const [lambda, locals] of knownCaptures(draft, method, code, facts)) {
      this.captures.set(lambda, locals);
      if (lambda !== method) this.pending.set(lambda, source);
    }

    const derive = (member: Member, flag: Omit<Flag, "member" | "decision">): void =>
      this.add({ ...flag, member, decision: draft.record(member, "set", because("follows from")) });
    if (method.name !== "<clinit>") {
      const result = constantResult(draft.classOf(method), method, code, facts);
      if (result) derive(method, { ...result, isCompileTime: false });
      return;
    }
    const fields = this.derivedFields(method, code, facts).filter(([field]) => !this.flags.has(field));
    if (fields.length === 0) return;
    const constants = constantExpressions(
      attributeOf(method, "Code")!,
      (field) => this.flagNamedBy(field)?.isCompileTime === true,
    );
    for (const [field, value] of fields) derive(field, { value, isCompileTime: constants.has(field.name) });
  }

  /** A field that was constant before any flag was set is not derived from one, and its readers are left alone. */
  private derivedFields(initialiser: Member, code: Code, facts: Facts): [Member, Pushable][] {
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
    return [...constantFields(cls, code, facts)].filter(([field]) => !before.has(field) && !setElsewhere.has(field));
  }

  private firstFlagReadBy({ instructions }: Code): Flag | undefined {
    for (const { op, constant } of instructions) {
      const flag = isMemberRef(constant) && op !== Op.putstatic && this.flagNamedBy(constant);
      if (flag) return flag;
    }
    return undefined;
  }

  private flagNamedBy(reference: MemberRef): Flag | undefined {
    const member = this.names.has(reference.name) ? resolved(this.draft.hierarchy, reference) : undefined;
    return member && this.flags.get(member);
  }

  private flagFact(reference: MemberRef, user: string): Fact | undefined {
    const flag = this.flagNamedBy(reference);
    return flag && { value: flag.value, read: this.mustBeRead(flag, user) ? "keep" : "inline" };
  }

  private mustBeRead({ member, value, isCompileTime, hasEffect }: Flag, user: string): boolean {
    const { hierarchy } = this.draft;
    // The call of an instance getter also checks its receiver.
    if (!has(member, Access.static)) return true;
    const enumType = value.kind === "enum" ? hierarchy.find(value.owner) : undefined;
    if (enumType && !canAccessClass(hierarchy.find(user)!, enumType)) return true;
    if (isCompileTime || this.draft.isRemoved(member)) return false;
    const initialised = [member.owner, ...(enumType ? [enumType.name] : [])];
    return hasEffect === true || initialised.some((name) => name !== user && this.isNoticeable(name));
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
