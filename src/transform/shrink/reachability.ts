// What the roots of a program reach, member by member.
//
// A class can be needed in three growing ways: named, initialised and instantiated. A method can be needed as a
// declaration that a call resolves to, as a virtual call, and as code that runs. A virtual call runs only what it selects
// in the classes that are really instantiated. Needs are worked off in the order in which they are found, so the reason
// that each element keeps is on a shortest chain from a root.
import { Access, has } from "../../classfile/access.js";
import { forEachValue, type Annotation, type ElementValue } from "../../classfile/annotations.js";
import { annotationsOf, attributeOf, type Attributed } from "../../classfile/attributes.js";
import { enclosingClassOf, isVirtual, type ClassFile, type Member } from "../../classfile/class-file.js";
import { forEachPart, isMemberRef, isMethod, type Constant, type MemberRef } from "../../classfile/constants.js";
import { classesIn, classNameOf, dotted, packageOf } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import { classesOf, forEachOperand } from "../../classfile/references.js";
import { classesInSignature } from "../../classfile/signatures.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { HANDLE_OPS } from "../../program/linking.js";
import { addTo } from "../../program/multimap.js";
import { resolved, select } from "../../program/resolution.js";
import { classElement, describe, type Decision, type Reason } from "../decisions.js";
import { isDeserialiser } from "../remove/serializable-lambdas.js";
import { caughtTypes, functionalMethodOf } from "../usage.js";
import { Because, Kept, neededBy } from "./reasons.js";

export type ClassNeed = "named" | "initialised" | "instantiated";
export type MemberNeed = "declared" | "called" | "runs";

const BITS = { named: 1, initialised: 2, instantiated: 4, declared: 1, called: 2, runs: 4 };

export type Need =
  | { readonly kind: ClassNeed; readonly cls: ClassFile; readonly reason: Reason }
  | { readonly kind: MemberNeed; readonly member: Member; readonly reason: Reason };

/** Rules beyond the instructions themselves, told of each need once. */
export type Observer = (need: Need, decision: Decision) => void;

export class Reachability {
  /** In the order found. */
  readonly needs: Need[] = [];
  readonly observers: Observer[] = [];
  private readonly found = new Map<ClassFile | Member, { needs: number; readonly decision: Decision }>();
  /** Instructions of one class share their constants, and a constant needs the same wherever it is used the same way. */
  private readonly followed = new Map<Constant, number>();
  private done = 0;
  /** Both by the name of a supertype. */
  private readonly instances = new Map<string, ClassFile[]>();
  private readonly calls = new Map<string, Member[]>();

  constructor(readonly hierarchy: Hierarchy) {}

  has(kind: Need["kind"], element: ClassFile | Member): boolean {
    return ((this.found.get(element)?.needs ?? 0) & BITS[kind]) !== 0;
  }

  /** Why each element stays. */
  get decisions(): Decision[] {
    return Array.from(this.found.values(), ({ decision }) => decision);
  }

  /** Does nothing for a class that the program does not hold. */
  needClass(kind: ClassNeed, name: string | undefined, reason: Reason): void {
    const cls = this.hierarchy.classes.get(name ?? "");
    if (cls && this.isNew(kind, cls, reason)) this.needs.push({ kind, cls, reason });
  }

  needMember(kind: MemberNeed, member: Member | undefined, reason: Reason): void {
    if (member && this.hierarchy.classes.has(member.owner) && this.isNew(kind, member, reason))
      this.needs.push({ kind, member, reason });
  }

  /** For a member that code out of sight may use in any way. */
  expose(member: Member | undefined, reason: Reason): void {
    if (!member) return;
    this.needMember("runs", member, reason);
    if (isVirtual(member)) this.needMember("called", member, reason);
    if (has(member, Access.static)) this.needClass("initialised", member.owner, reason);
    if (member.name === "<init>") this.needClass("instantiated", member.owner, reason);
  }

  run(): void {
    while (this.done < this.needs.length) {
      const need = this.needs[this.done++]!;
      const decision = this.found.get("cls" in need ? need.cls : need.member)!.decision;
      if ("cls" in need) this[need.kind](need.cls, decision);
      else this[need.kind](need.member, decision);
      for (const observe of this.observers) observe(need, decision);
    }
  }

  private isNew(kind: Need["kind"], element: ClassFile | Member, reason: Reason): boolean {
    const known = this.found.get(element);
    if (known) return known.needs !== (known.needs |= BITS[kind]);
    this.found.set(element, {
      needs: BITS[kind],
      decision: new Kept("owner" in element ? element : classElement(element.name), reason),
    });
    return true;
  }

  private named(cls: ClassFile, decision: Decision): void {
    const reason = neededBy(decision);
    for (const name of [
      ...cls.supertypes,
      enclosingClassOf(cls),
      attributeOf(cls, "NestHost"),
      `${packageOf(cls.name)}/package-info`,
    ])
      this.needClass("named", name, reason);
    this.needMetadata(cls, reason);
    for (const component of attributeOf(cls, "Record") ?? []) this.needMetadata(component, reason);
  }

  private initialised(cls: ClassFile, decision: Decision): void {
    const reason = neededBy(decision);
    this.needClass("named", cls.name, reason);
    this.needMember("runs", cls.member("<clinit>", "()V"), reason);
    for (const name of cls.supertypes) this.needClass("initialised", name, reason);
  }

  private instantiated(cls: ClassFile, decision: Decision): void {
    const { hierarchy } = this;
    this.needClass("initialised", cls.name, neededBy(decision));
    const lineage = hierarchy.lineage(cls.name);
    const virtuals = lineage.flatMap((type) =>
      hierarchy.classes.has(type.name) ? type.methods.filter(isVirtual) : [],
    );
    const [unknown] = hierarchy.ancestry(cls.name).unknown;
    for (const type of lineage) {
      addTo(this.instances, type.name, cls);
      for (const method of this.calls.get(type.name) ?? [])
        this.dispatch(cls, method, this.found.get(method)!.decision);
      if (hierarchy.classes.has(type.name)) continue;
      // A library may call any method of its own types.
      for (const method of virtuals
        .flatMap(({ name, descriptor }) => type.member(name, descriptor) ?? [])
        .filter(isVirtual)) {
        this.needMember(
          "runs",
          select(hierarchy, cls, method),
          new Because(decision, () => `because it overrides ${describe(method)} for ${dotted(cls.name)}`),
        );
      }
    }
    for (const method of unknown === undefined
      ? []
      : virtuals.filter(
          (each) => has(each, Access.public | Access.protected) || packageOf(each.owner) === packageOf(unknown),
        )) {
      this.needMember("runs", select(hierarchy, cls, method), {
        text: `because it may override a method of ${describe(classElement(unknown!))}`,
        cause: decision,
      });
    }
  }

  private declared(member: Member, decision: Decision): void {
    const reason = neededBy(decision);
    for (const name of [member.owner, ...classesIn(member.descriptor), ...(attributeOf(member, "Exceptions") ?? [])])
      this.needClass("named", name, reason);
    this.needMetadata(member, reason);
  }

  private called(method: Member, decision: Decision): void {
    this.needMember("declared", method, decision);
    addTo(this.calls, method.owner, method);
    for (const cls of this.instances.get(method.owner) ?? []) this.dispatch(cls, method, decision);
  }

  private dispatch(cls: ClassFile, method: Member, cause: Decision): void {
    this.needMember(
      "runs",
      select(this.hierarchy, cls, method),
      new Because(cause, () => `because it implements ${describe(method)} for ${dotted(cls.name)}`),
    );
  }

  private runs(method: Member, decision: Decision): void {
    this.needMember("declared", method, decision);
    // Its arms follow the lambdas that stay, and keep none.
    if (isDeserialiser(method)) return;
    const reason = neededBy(decision);
    for (const name of caughtTypes(method)) this.needClass("named", name, reason);
    forEachOperand(method, (constant, op) => {
      if (this.followed.get(constant) === op) return;
      this.followed.set(constant, op);
      let use = op;
      forEachPart(constant, (part) => {
        for (const name of classesOf(part)) this.needClass("named", name, reason);
        if (part.kind === "class" && op === Op.new) this.needClass("instantiated", part.name, reason);
        if (part.kind === "handle") use = HANDLE_OPS[part.referenceKind] ?? op;
        if (part.kind === "handle" && part.member.name === "<init>")
          this.needClass("instantiated", part.member.owner, reason);
        if (isMemberRef(part)) this.use(part, use, reason);
      });
      const implemented = functionalMethodOf(constant);
      if (!implemented) return;
      this.needClass("instantiated", implemented.owner, reason);
      this.use(implemented, Op.invokeinterface, reason);
    });
  }

  private use(reference: MemberRef, op: number, reason: Reason): void {
    const member = this.hierarchy.classes.has(reference.owner) ? resolved(this.hierarchy, reference) : undefined;
    if (!member) return;
    const isDispatched = isVirtual(member) && op !== Op.invokespecial;
    this.needMember(isDispatched ? "called" : isMethod(member) ? "runs" : "declared", member, reason);
    if (has(member, Access.static)) this.needClass("initialised", member.owner, reason);
  }

  /** Reflection can read generic signatures and annotations, so what they name stays. */
  private needMetadata(holder: Attributed, reason: Reason): void {
    for (const name of classesInSignature(attributeOf(holder, "Signature") ?? ""))
      this.needClass("named", name, reason);
    if (!holder.attributes.some(({ name }) => name.includes("Annotation"))) return;
    const annotations: Annotation[] = [...annotationsOf(holder)];
    for (const retention of ["RuntimeVisible", "RuntimeInvisible"] as const) {
      annotations.push(...(attributeOf(holder, `${retention}ParameterAnnotations`) ?? []).flat());
      annotations.push(
        ...(attributeOf(holder, `${retention}TypeAnnotations`) ?? []).map(({ annotation }) => annotation),
      );
    }
    const values: ElementValue[] = annotations.map((annotation) => ({ tag: "@", annotation }));
    const fallback = attributeOf(holder, "AnnotationDefault");
    forEachValue({ tag: "[", values: fallback ? [...values, fallback] : values }, (value) => {
      if (value.tag === "@") this.needClass("named", classNameOf(value.annotation.type), reason);
      if (value.tag !== "c" && value.tag !== "e") return;
      const [name] = classesIn(value.type);
      this.needClass("named", name, reason);
      // A framework that is handed a class usually makes an instance of it.
      if (value.tag === "c") this.expose(this.hierarchy.classes.get(name ?? "")?.member("<init>", "()V"), reason);
    });
  }
}
