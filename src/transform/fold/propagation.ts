// Conditional constant propagation over the stack and the locals. It starts from the assumption that nothing is
// reached, and follows only the edges that can be taken with the values known so far. Where paths meet, values that
// differ become unknown, and the instructions after are visited again. An instruction that can throw also leads to
// its handlers, with the locals as they were before it.
import { memberOf, targetsOf, type Code, type Instruction } from "../../classfile/code.js";
import { intConstant, isDynamic, isLiteral, type MemberRef } from "../../classfile/constants.js";
import { slotsOf, STRING } from "../../classfile/descriptors.js";
import { isArithmetic, isConditional, isInvoke, isLoad, isShuffle, isStore, Op } from "../../classfile/opcodes.js";
import { popValues, shuffleOf, stackEffect, unverifiable } from "../../classfile/stack-effect.js";
import { canThrow, handlerTargets, successorsOf } from "../flow/control-flow.js";
import { compute, isTaken } from "./arithmetic.js";
import { builderResult, concatenation, STRING_BUILDER } from "./concatenation.js";
import { callResult, patternSwitchResult } from "./intrinsics.js";
import {
  isWideValue,
  join,
  NULL,
  sameValue,
  unknown,
  type EnumConstant,
  type Known,
  type Ordinal,
  type Value,
} from "./known.js";

/** The value of a static field, or of a method without parameters. */
export interface Fact {
  readonly value: Known;
  /** `inline`: push the value instead. `drop`: the read can go once unused. `keep`: it has an effect and must stay. */
  readonly read: "inline" | "drop" | "keep";
}

/** By slot. */
export type Locals = readonly (Value | undefined)[];

/** What is known of the world outside a method. */
export interface Facts {
  readonly parameters?: Locals;
  of(reference: MemberRef): Fact | undefined;
  ordinalOf(constant: EnumConstant): Ordinal | undefined;
  /** The argument may be an array type. */
  isRemovedType(name: string): boolean;
}

export const NO_FACTS: Facts = { of: () => undefined, ordinalOf: () => undefined, isRemovedType: () => false };

/** What holds for one instruction on every path that reaches it. */
export interface Finding {
  readonly inputs: readonly Value[];
  readonly result?: Fact;
  /** The only place that a conditional jump or a switch can go. */
  readonly decided?: number;
  /** A switch without the arms that it cannot take, where several are left. */
  readonly narrowed?: Instruction;
}

interface State {
  readonly locals: Locals;
  readonly stack: readonly Value[];
}

/** By instruction; undefined where it is never reached. */
export function propagate(code: Code, facts: Facts): readonly (Finding | undefined)[] {
  const { instructions } = code;
  const catchers = handlerTargets(code);
  const states = new Array<State | undefined>(instructions.length);
  const findings = new Array<Finding | undefined>(instructions.length).fill(undefined);
  const waiting = new Uint8Array(instructions.length);
  let next = 0;
  const arrive = (index: number, state: State): void => {
    const known = states[index];
    const merged = known ? merge(known, state) : state;
    if (merged === known) return;
    states[index] = merged;
    waiting[index] = 1;
    next = Math.min(next, index);
  };
  arrive(0, { locals: facts.parameters ?? [], stack: [] });

  // Lowest index first, so that both arms of a branch are done before the code after it.
  for (let index; (index = next = waiting.indexOf(1, next)) >= 0;) {
    waiting[index] = 0;
    const instruction = instructions[index]!;
    const before = states[index]!;
    const { finding, after } = execute(instruction, index, before, facts);
    findings[index] = finding;
    if (canThrow(instruction) && !rulesOutFailure(finding.result)) {
      for (const target of catchers[index] ?? []) arrive(target, { locals: before.locals, stack: [unknown()] });
    }
    if (instruction.op === Op.jsr) {
      arrive(instruction.target!, after);
      if (index + 1 < instructions.length) arrive(index + 1, { locals: [], stack: before.stack });
    } else {
      const { decided, narrowed } = finding;
      const targets = decided !== undefined ? [decided] : narrowed ? targetsOf(narrowed) : successorsOf(code, index);
      for (const target of targets) arrive(target, after);
    }
  }
  return findings;
}

/** Reading an enum constant or a switch table initialises a class, and that can fail. */
function rulesOutFailure(result: Fact | undefined): boolean {
  return result !== undefined && result.read !== "keep" && !["enum", "switchTable"].includes(result.value.kind);
}

/** Once a builder can be reached in two ways, its text can change unseen. */
const shared = (value: Value): Value => (value.kind === "builder" ? unknown() : value);

/** `known` itself when `other` adds nothing. */
function merge(known: State, other: State): State {
  if (known.stack.length !== other.stack.length) unverifiable();
  const meet = <T extends Value | undefined>(ours: readonly T[], theirs: readonly T[]): readonly (T | Value)[] => {
    if (ours === theirs) return ours;
    const joined = ours.map((value, i) => value && join(value, theirs[i] ?? unknown()));
    return joined.every((value, i) => value === ours[i]) ? ours : joined;
  };
  const [locals, stack] = [meet(known.locals, other.locals), meet(known.stack, other.stack)];
  return locals === known.locals && stack === known.stack ? known : { locals, stack };
}

function execute(
  instruction: Instruction,
  index: number,
  before: State,
  facts: Facts,
): { finding: Finding; after: State } {
  const { op, local } = instruction;
  const stack = [...before.stack];
  if (isShuffle(op)) {
    const { pops, order } = shuffleOf(op, stack, isWideValue);
    const inputs = popValues(stack, pops);
    return {
      finding: { inputs },
      after: { locals: before.locals, stack: [...stack, ...order.map((i) => shared(inputs[i]!))] },
    };
  }
  const effect = stackEffect(instruction);
  const inputs = popValues(stack, effect.pops);
  let { locals } = before;
  if (isStore(op) || op === Op.iinc) {
    const value =
      op === Op.iinc
        ? compute(Op.iadd, [locals[local!] ?? unknown(), intConstant(instruction.operand!)])
        : shared(inputs[0]!);
    const kept = value?.kind === "unknown" ? undefined : value;
    if (kept !== locals[local!]) locals = Object.assign([...locals], { [local!]: kept });
  }
  if (op === Op.invokespecial && inputs[0]!.kind === "newBuilder") {
    const copies = [...locals, ...stack].filter((value) => value && sameValue(value, inputs[0]!));
    if (copies.length === 1 && copies[0] === stack.at(-1))
      stack[stack.length - 1] = builderResult(memberOf(instruction), inputs) ?? unknown();
  }
  const result = effect.result === "V" ? undefined : resultOf(instruction, index, inputs, before.locals, facts);
  if (effect.result !== "V") stack.push(result?.value ?? unknown(slotsOf(effect.result) === 2));
  return {
    finding: { inputs, result, decided: decide(instruction, index, inputs), narrowed: narrow(instruction, inputs[0]) },
    after: { locals, stack },
  };
}

function decide({ op, target, cases }: Instruction, index: number, inputs: readonly Value[]): number | undefined {
  const [subject] = inputs;
  if (cases && subject?.kind === "int") {
    const chosen = "caseKey" in subject ? subject.caseKey : subject.value;
    return cases.find(({ key }) => key === chosen)?.target ?? target;
  }
  const taken = isConditional(op) ? isTaken(op, inputs) : undefined;
  return taken === undefined ? undefined : taken ? target : index + 1;
}

function narrow(instruction: Instruction, subject: Value | undefined): Instruction | undefined {
  if (!instruction.cases || subject?.kind !== "oneOf") return undefined;
  const cases = instruction.cases.filter(({ key }) => subject.values.includes(key));
  return {
    ...instruction,
    cases,
    target: cases.length < subject.values.length ? instruction.target : cases[0]!.target,
  };
}

function resultOf(
  instruction: Instruction,
  index: number,
  inputs: readonly Value[],
  locals: Locals,
  facts: Facts,
): Fact | undefined {
  const { op, constant } = instruction;
  const [first, second] = inputs;
  if (constant?.kind === "class" && (op === Op.instanceof || op === Op.checkcast))
    return typeTestResult(op, constant.name, first!, facts);
  const fact = op === Op.getstatic || isInvoke(op) ? facts.of(memberOf(instruction)) : undefined;
  if (fact) return fact;
  let value: Value | undefined;
  if (op === Op.aconst_null) value = NULL;
  else if (op === Op.ldc) value = isLiteral(constant!) ? constant : undefined;
  else if (isLoad(op)) value = locals[instruction.local!];
  else if (isArithmetic(op)) value = compute(op, inputs);
  else if (isInvoke(op)) value = callResult(memberOf(instruction), op === Op.invokestatic, inputs, facts.ordinalOf);
  else if (op === Op.invokedynamic && isDynamic(constant))
    value = patternSwitchResult(constant, inputs) ?? concatenation(constant, inputs);
  else if (op === Op.new && constant?.kind === "class" && constant.name === STRING_BUILDER)
    value = { kind: "newBuilder", at: index };
  else if (op === Op.iaload && first!.kind === "switchTable" && "name" in second!)
    value = intConstant(first!.keys.get(second!.name) ?? 0);
  return value && value.kind !== "unknown" ? { value, read: "drop" } : undefined;
}

function typeTestResult(op: number, type: string, subject: Value, facts: Facts): Fact | undefined {
  const read = facts.isRemovedType(type) ? "inline" : "drop";
  if (op === Op.instanceof)
    return read === "inline" || subject.kind === "null" ? { value: intConstant(0), read } : undefined;
  if (subject.kind === "null") return { value: NULL, read };
  const passes = subject.kind === "enum" ? subject.owner === type : subject.kind === "string" && type === STRING;
  return passes && subject.kind !== "unknown" ? { value: subject, read: "drop" } : undefined;
}
