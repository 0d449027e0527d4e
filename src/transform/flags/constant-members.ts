// The fields and getters that always have one value, given what is known so far.
import { Access, has } from "../../classfile/access.js";
import type { ClassFile, Member } from "../../classfile/class-file.js";
import { memberOf, type Code, type Instruction } from "../../classfile/code.js";
import { stringConstant, type MemberRef } from "../../classfile/constants.js";
import { descriptorOf } from "../../classfile/descriptors.js";
import { isArithmetic, isLoad, isConditional, isReturn, isShuffle, isStore, Op } from "../../classfile/opcodes.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { groupBy } from "../../program/multimap.js";
import { pruneCode } from "../flow/control-flow.js";
import { Statements } from "../flow/statements.js";
import { concatenates } from "../fold/concatenation.js";
import { isPushable, sameValue, type Pushable, type Value } from "../fold/known.js";
import { propagate, type Fact, type Facts } from "../fold/propagation.js";
import { isStaticFinalField } from "./bindings.js";

function theOneValue(values: readonly Value[]): Pushable | undefined {
  const [first] = values;
  if (!isPushable(first) || !values.every((value) => sameValue(value, first))) return undefined;
  if (first.kind === "string") return stringConstant(first.value);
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

/**
 * The fields whose initialisers compute from nothing but literals and the fields that `isConstant` accepts, and so
 * would be compile-time constants (JLS 15.29) had those been written as literals.
 */
export function constantExpressions(initialiser: Code, isConstant: (field: MemberRef) => boolean): Set<string> {
  const statements = new Statements(pruneCode(initialiser));
  const { instructions, owner } = statements.code;
  const names = new Set<string>();
  const isAllowed = (instruction: Instruction): boolean => {
    const { op, constant } = instruction;
    if (constant?.kind === "field")
      return op === Op.getstatic && (isConstant(constant) || (constant.owner === owner && names.has(constant.name)));
    return (
      op === Op.ldc ||
      op === Op.dup ||
      op === Op.goto ||
      isArithmetic(op) ||
      isConditional(op) ||
      concatenates(instruction)
    );
  };
  instructions.forEach((instruction, put) => {
    if (instruction.op !== Op.putstatic || memberOf(instruction).owner !== owner) return;
    if (instructions.slice(statements.around(put).start, put).every(isAllowed)) names.add(memberOf(instruction).name);
  });
  return names;
}

export interface ConstantResult {
  readonly value: Pushable;
  /** On the way, it initialises another class. */
  readonly hasEffect: boolean;
}

/** What a method returns if it has no parameters, cannot be overridden, and does nothing but return one known value. */
export function constantResult(cls: ClassFile, method: Member, code: Code, facts: Facts): ConstantResult | undefined {
  const isFixed = has(method, Access.static | Access.private | Access.final) || has(cls, Access.final);
  if (!isFixed || has(method, Access.synchronized) || !/^\(\)[^V]/.test(method.descriptor)) return undefined;
  const steps = propagate(code, facts).flatMap((finding, index) =>
    finding ? { ...finding, op: code.instructions[index]!.op } : [],
  );
  const isTrivial = steps.every(
    ({ op, result, decided, inputs }) =>
      result !== undefined ||
      decided !== undefined ||
      [isReturn, isLoad, isStore, isShuffle].some((is) => is(op)) ||
      op === Op.goto ||
      op === Op.nop ||
      (op === Op.invokespecial &&
        inputs[0]!.kind === "newBuilder" &&
        inputs.slice(1).every(({ kind }) => kind === "string")),
  );
  const value = isTrivial ? theOneValue(steps.flatMap(({ op, inputs }) => (isReturn(op) ? inputs : []))) : undefined;
  return value && { value, hasEffect: steps.some(({ result }) => result?.read === "keep") };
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
