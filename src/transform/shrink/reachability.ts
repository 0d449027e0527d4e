// What the roots of a program reach, member by member.
//
// A class can be needed in three growing ways: named, initialised and instantiated. A method can be needed as a
// declaration that a call resolves to, as a virtual call, and as code that runs. A virtual call runs only what it selects
// in the classes that are really instantiated. Needs are worked off in the order in which they are found, so the reason
// that each element keeps is on a shortest chain from a root.
import { Access, has } from "../../classfile/access.js";
import { forEachValue, type Annotation, type ElementValue } from "../../classfile/annotations.js";
import { annotationsOf, attributeOf, hasAnnotations, type Attributed } from "../../classfile/attributes.js";
import { u2At } from "../../classfile/bytes.js";
import { enclosingClassOf, isVirtual, type ClassFile, type Member } from "../../classfile/class-file.js";
import { operandAt, takesMemberTagged } from "../../classfile/code-reader.js";
import { forEachPart, isMemberRef, isMethod, Tag, type Constant, type MemberName } from "../../classfile/constants.js";
import { classesIn, classNameOf, dotted, elementClass, packageOf, slashed } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperandIndex } from "../../classfile/operand-scan.js";
import type { Pool } from "../../classfile/pool.js";
import { classesOf, rawCodeOf } from "../../classfile/references.js";
import { classesInSignature } from "../../classfile/signatures.js";
import { newTable } from "../../classfile/slabs.js";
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

const bitOf = (kind: ClassNeed | MemberNeed): number =>
  kind === "named" || kind === "declared" ? 1 : kind === "initialised" || kind === "called" ? 2 : 4;

/** `reason` is that of this need, and `decision` has the first for its element. */
export type Need = { readonly reason: Reason; readonly decision: Kept } & (
  { readonly kind: ClassNeed; readonly element: ClassFile } | { readonly kind: MemberNeed; readonly element: Member }
);

/** Rules beyond the instructions themselves, told of each need once. */
export type Observer = (need: Need) => void;

export class Reachability {
  readonly observers: Observer[] = [];
  /** Called whenever every need has been met. It may add more. */
  onIdle?: () => void;
  private readonly found = new Map<ClassFile | Member, Kept>();
  /** By pool entry, the last opcode that it was followed for: it needs the same wherever it is used the same way. */
  private readonly followed = new Map<Pool, Int32Array>();
  /** The descriptors and signatures whose classes are needed already. */
  private readonly spelt = new Set<string>();
  private readonly overridden = new Map<ClassFile, Map<ClassFile, Member[]>>();
  /** In the order found, which keeps the chains of reasons short. */
  private unmet: Need[] = [];
  /** Both by the name of a supertype. */
  private readonly instances = new Map<string, ClassFile[]>();
  private readonly calls = new Map<string, Member[]>();

  /** No class may be an edited one, whose code could have another pool. */
  constructor(readonly hierarchy: Hierarchy) {}

  has(kind: Need["kind"], element: ClassFile | Member): boolean {
    return ((this.found.get(element)?.needs ?? 0) & bitOf(kind)) !== 0;
  }

  /** Why each element stays. */
  get decisions(): Decision[] {
    return [...this.found.values()];
  }

  /** Does nothing for a class that the program does not hold. */
  needClass(kind: ClassNeed, name: string | undefined, reason: Reason): void {
    const cls = this.hierarchy.classes.get(name ?? "");
    if (cls) this.need(kind, cls, reason);
  }

  needMember(kind: MemberNeed, member: Member | undefined, reason: Reason): void {
    if (member && this.hierarchy.classes.has(member.owner)) this.need(kind, member, reason);
  }

  /** Takes over a need of another layer's program. */
  adopt({ kind, element, reason }: Need): void {
    if ("owner" in element) {
      const twin = this.hierarchy.classes.get(element.owner)?.member(element.name, element.descriptor);
      this.needMember(kind as MemberNeed, twin, reason);
    } else this.needClass(kind as ClassNeed, element.name, reason);
  }

  /** For a member that code out of sight may use in any way. */
  expose(member: Member | undefined, reason: Reason): void {
    if (!member) return;
    this.needMember("runs", member, reason);
    if (isVirtual(member)) this.needMember("called", member, reason);
    if (has(member, Access.static)) this.needClass("initialised", member.owner, reason);
    if (member.name === "<init>") this.needClass("instantiated", member.owner, reason);
  }

  get isIdle(): boolean {
    return this.unmet.length === 0;
  }

  run(): void {
    while (!this.isIdle) {
      // One wave at a time, so that the collector need not keep the needs that are met.
      const wave = this.unmet;
      this.unmet = [];
      wave.forEach((need) => {
        this.meet(need);
        for (let i = 0; i < this.observers.length; i++) this.observers[i]!(need);
      });
      if (this.isIdle) this.onIdle?.();
    }
  }

  private meet({ kind, element, decision }: Need): void {
    switch (kind) {
      case "named":
        return this.named(element, decision);
      case "initialised":
        return this.initialised(element, decision);
      case "instantiated":
        return this.instantiated(element, decision);
      case "declared":
        return this.declared(element, decision);
      case "called":
        return this.called(element, decision);
      case "runs":
        return this.runs(element, decision);
    }
  }

  private need(kind: Need["kind"], element: ClassFile | Member, reason: Reason): void {
    let known = this.found.get(element);
    if (!known)
      this.found.set(element, (known = new Kept("owner" in element ? element : classElement(element.name), reason)));
    this.needAgain(kind, element, known, reason);
  }

  private needAgain(kind: Need["kind"], element: ClassFile | Member, decision: Kept, reason: Reason): void {
    if (decision.needs !== (decision.needs |= bitOf(kind)))
      this.unmet.push({ kind, element, reason, decision } as Need);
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
    const own = lineage.filter(({ name }) => hierarchy.classes.has(name));
    const [unknown] = hierarchy.ancestry(cls.name).unknown;
    for (const type of lineage) {
      addTo(this.instances, type.name, cls);
      for (const method of this.calls.get(type.name) ?? []) this.dispatch(cls, method, this.found.get(method)!);
      if (hierarchy.classes.has(type.name)) continue;
      // A library may call any method of its own types.
      for (const method of own.flatMap((each) => this.overriddenIn(type, each))) {
        this.needMember(
          "runs",
          select(hierarchy, cls, method),
          new Because(decision, () => `because it overrides ${describe(method)} for ${dotted(cls.name)}`),
        );
      }
    }
    if (unknown === undefined) return;
    const mayOverride = (method: Member): boolean =>
      isVirtual(method) &&
      (has(method, Access.public | Access.protected) || packageOf(method.owner) === packageOf(unknown));
    for (const method of own.flatMap(({ methods }) => methods.filter(mayOverride))) {
      this.needMember("runs", select(hierarchy, cls, method), {
        text: `because it may override a method of ${describe(classElement(unknown))}`,
        cause: decision,
      });
    }
  }

  /** The methods of a library's type for which a class of the program has one. Its subclasses all ask the same. */
  private overriddenIn(library: ClassFile, cls: ClassFile): readonly Member[] {
    let known = this.overridden.get(library);
    if (!known) this.overridden.set(library, (known = new Map()));
    let methods = known.get(cls);
    if (!methods) {
      known.set(cls, (methods = []));
      for (const own of cls.methods) {
        const method = library.member(own.name, own.descriptor);
        if (method && isVirtual(method) && isVirtual(own)) methods.push(method);
      }
    }
    return methods;
  }

  private declared(member: Member, decision: Decision): void {
    const reason = neededBy(decision);
    this.needClass("named", member.owner, reason);
    this.needSpelt(member.descriptor, classesIn, reason);
    for (const name of attributeOf(member, "Exceptions") ?? []) this.needClass("named", name, reason);
    this.needMetadata(member, reason);
  }

  private called(method: Member, decision: Kept): void {
    this.needAgain("declared", method, decision, decision);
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

  private runs(method: Member, decision: Kept): void {
    this.needAgain("declared", method, decision, decision);
    const code = rawCodeOf(method);
    if (!code) return;
    // Its arms follow the lambdas that stay, and keep none.
    if (isDeserialiser(method)) return void (decision.loadsNames = true);
    const reason = neededBy(decision);
    const { pool, start, end } = code;
    const { bytes } = pool;
    if (u2At(bytes, end) > 0) for (const name of caughtTypes(method)) this.needClass("named", name, reason);
    let followed = this.followed.get(pool)!;
    if (!followed) this.followed.set(pool, (followed = newTable(pool.count)));
    forEachOperandIndex(pool, start, end, (at, narrow) => {
      const op = bytes[at - 1]!;
      const index = narrow ? bytes[at]! : u2At(bytes, at);
      if (op <= Op.ldc2_w || op === Op.invokedynamic) decision.loadsNames ||= this.mayBeName(pool, index);
      if (followed[index] === op) return;
      followed[index] = op;
      const tag = pool.tag(index);
      if (takesMemberTagged(op, tag)) this.useEntry(pool, index, op, reason);
      else if (op === Op.new || op === Op.checkcast) this.useClass(pool.className(index), op, reason);
      else if (tag !== Tag.String) this.follow(operandAt(pool, at - 1), op, reason);
    });
  }

  /** Whether a constant may hand reflection one of the program's classes. */
  private mayBeName(pool: Pool, index: number): boolean {
    const tag = pool.tag(index);
    return tag === Tag.String ? this.hierarchy.classes.has(slashed(pool.named(index, tag))) : tag > Tag.Double;
  }

  private follow(constant: Constant, op: number, reason: Reason): void {
    let use = op;
    forEachPart(constant, (part) => {
      if (isMemberRef(part)) return this.use(part, use, reason);
      for (const name of classesOf(part)) this.needClass("named", name, reason);
      if (part.kind === "handle") use = HANDLE_OPS[part.referenceKind] ?? op;
      if (part.kind === "handle" && part.member.name === "<init>")
        this.needClass("instantiated", part.member.owner, reason);
    });
    const implemented = functionalMethodOf(constant);
    if (!implemented) return;
    this.needClass("instantiated", implemented.owner, reason);
    this.use(implemented, Op.invokeinterface, reason);
  }

  private needSpelt(text: string, classesOfText: (text: string) => Iterable<string>, reason: Reason): void {
    if (this.spelt.has(text)) return;
    this.spelt.add(text);
    for (const name of classesOfText(text)) this.needClass("named", name, reason);
  }

  private use({ owner, name, descriptor }: MemberName, op: number, reason: Reason): void {
    const cls = this.needType(owner, reason);
    if (!cls || !this.useMember(cls, name, descriptor, op, reason)) this.needSpelt(descriptor, classesIn, reason);
  }

  /** The same for a pool entry. Nearly every operand is one, and decoding them all would fill the heap. */
  private useEntry(pool: Pool, index: number, op: number, reason: Reason): void {
    const descriptor = pool.memberDescriptor(index);
    const cls = this.needType(pool.memberOwner(index), reason);
    if (!cls || !this.useMember(cls, pool.memberName(index), descriptor, op, reason))
      this.needSpelt(descriptor, classesIn, reason);
  }

  private useClass(name: string, op: number, reason: Reason): void {
    const cls = this.needType(name, reason);
    if (cls && op === Op.new) this.need("instantiated", cls, reason);
  }

  /** Takes a class or an array type, and gives the class if the program holds it. */
  private needType(name: string, reason: Reason): ClassFile | undefined {
    const cls = this.hierarchy.classes.get(name);
    if (cls) this.need("named", cls, reason);
    else if (name[0] === "[") this.needClass("named", elementClass(name), reason);
    return cls;
  }

  /** True if the program declares the member, which then needs the classes in the descriptor itself. */
  private useMember(cls: ClassFile, name: string, descriptor: string, op: number, reason: Reason): boolean {
    const member = cls.member(name, descriptor) ?? resolved(this.hierarchy, { owner: cls.name, name, descriptor });
    if (!member || (member.owner !== cls.name && !this.hierarchy.classes.has(member.owner))) return false;
    const isDispatched = isVirtual(member) && op !== Op.invokespecial;
    this.need(isDispatched ? "called" : isMethod(member) ? "runs" : "declared", member, reason);
    if (has(member, Access.static)) this.needClass("initialised", member.owner, reason);
    return member.descriptor === descriptor;
  }

  /** Reflection can read generic signatures and annotations, so what they name stays. */
  private needMetadata(holder: Attributed, reason: Reason): void {
    const signature = attributeOf(holder, "Signature");
    if (signature !== undefined) this.needSpelt(signature, classesInSignature, reason);
    if (!hasAnnotations(holder)) return;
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
