// The fields and getters that always have one value, given what is known so far.
import { Access, has } from "../../classfile/access.js";
import type { ClassFile, Member } from "../../classfile/class-file.js";
import { memberOf, type Code } from "../../classfile/code.js";
import type { MemberRef } from "../../classfile/constants.js";
import { descriptorOf } from "../../classfile/descriptors.js";
import { isReturn, Op } from "../../classfile/opcodes.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { groupBy } from "../../program/multimap.js";
import { isPushable, sameValue, type Pushable, type Value } from "../fold/known.js";
import { propagate, type Fact, type Facts } from "../fold/propagation.js";
import { isStaticFinalField } from "./bindings.js";

function theOneValue(values: readonly Value[]): Pushable | undefined {
  const [first] = values;
  if (!isPushable(first) || !values.every((value) => sameValue(value, first))) return undefined;
  return first.kind === "enum" ? { ...first, fromFlag: true } : first;
}

/** The static final fields to which a static initialiser gives one known value on every path. */
export function constantFields(cls: ClassFile, initialiser: Code, facts: Facts): Map<Member, Pushable> {
  const stores = propagate(initialiser, facts).flatMap((finding, index) => {
    const instruction = initialiser.instructions[index]!;
    const reference = finding && instruction.op === Op.putstatic ? memberOf(instruction) : undefined;
    const field = reference?.owner === cls.name ? cls.member(reference.name, reference.descriptor) : undefined;
    return field && isStaticFinalField(field) ? { field, value: finding!.inputs[0]! } : [];
  });
  const fields = new Map<Member, Pushable>();
  for (const [field, puts] of groupBy(stores, (store) => store.field)) {
    const value = theOneValue(puts.map((put) => put.value));
    if (value) fields.set(field, value);
  }
  return fields;
}

/** What a method returns if it has no parameters, cannot be overridden, and does nothing but return one known value. */
export function constantResult(cls: ClassFile, method: Member, code: Code, facts: Facts): Pushable | undefined {
  const isFixed = has(method, Access.static | Access.private | Access.final) || has(cls, Access.final);
  if (
    !isFixed ||
    has(method, Access.synchronized) ||
    !method.descriptor.startsWith("()") ||
    method.descriptor === "()V"
  )
    return undefined;
  const returned: Value[] = [];
  const isTrivial = propagate(code, facts).every((finding, index) => {
    const { op } = code.instructions[index]!;
    if (finding && isReturn(op)) returned.push(finding.inputs[0]!);
    return (
      !finding ||
      finding.result ||
      isReturn(op) ||
      op < Op.iaload ||
      (op >= Op.istore && op < Op.iastore) ||
      op === Op.pop ||
      op === Op.goto
    );
  });
  return isTrivial ? theOneValue(returned) : undefined;
}

/** A plain read of an enum constant. */
export function enumConstantFact(hierarchy: Hierarchy, { kind, owner, name, descriptor }: MemberRef): Fact | undefined {
  const field =
    kind === "field" && descriptor === descriptorOf(owner)
      ? hierarchy.find(owner)?.member(name, descriptor)
      : undefined;
  return field && has(field, Access.enum)
    ? { value: { kind: "enum", owner, name, fromFlag: false }, read: "drop" }
    : undefined;
}
