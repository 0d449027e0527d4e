// Which instructions make and use each value on the operand stack. Values that meet where paths join, such as the two
// arms of `?:`, are one value with several producers.
import type { Code } from "../../classfile/code.js";
import { slotsOf } from "../../classfile/descriptors.js";
import { isShuffle, Op } from "../../classfile/opcodes.js";
import { popValues, shuffleOf, stackEffect, unverifiable } from "../../classfile/stack-effect.js";
import { successorsOf } from "./control-flow.js";

export interface StackValue {
  readonly wide: boolean;
  /** Empty for a caught exception. */
  readonly producers: number[];
  readonly consumers: number[];
  /** Each `dup` that copies it. A `dup` counts as making the copy and leaving the value alone. */
  readonly copiers: number[];
  /** The JVM pushes it, on at least one path: a caught exception or a return address. */
  given: boolean;
}

/** Each list is indexed by instruction and has the deepest value first. Unreachable instructions have none. */
export interface StackValues {
  readonly before: readonly (readonly StackValue[] | undefined)[];
  readonly inputs: readonly (readonly StackValue[])[];
  readonly outputs: readonly (readonly StackValue[])[];
}

export function stackValuesOf(code: Code): StackValues {
  const { instructions } = code;
  const before = new Array<StackValue[] | undefined>(instructions.length).fill(undefined);
  const inputs: StackValue[][] = instructions.map(() => []);
  const outputs: StackValue[][] = instructions.map(() => []);
  const joined = new Map<StackValue, StackValue>();
  const find = (value: StackValue): StackValue => {
    let root = value;
    while (joined.has(root)) root = joined.get(root)!;
    if (root !== value) joined.set(value, root);
    return root;
  };
  const fresh = (wide: boolean, given = false): StackValue => ({
    wide,
    producers: [],
    consumers: [],
    copiers: [],
    given,
  });

  const pending: number[] = [];
  const arrive = (index: number, stack: StackValue[]): void => {
    const known = before[index];
    if (!known) {
      before[index] = stack;
      pending.push(index);
      return;
    }
    if (known.length !== stack.length) unverifiable();
    known.forEach((value, depth) => {
      const [first, second] = [find(value), find(stack[depth]!)];
      first.given ||= second.given;
      if (first !== second) joined.set(second, first);
    });
  };
  arrive(0, []);
  for (const { target } of code.handlers) arrive(target, [fresh(false, true)]);

  for (const index of pending) {
    const instruction = instructions[index]!;
    const { op } = instruction;
    const stack = [...before[index]!];
    if (op === Op.jsr) {
      arrive(instruction.target!, [...stack, fresh(false, true)]);
      if (index + 1 < instructions.length) arrive(index + 1, stack);
      continue;
    }
    if (op === Op.dup) outputs[index] = [fresh((stack.at(-1) ?? unverifiable()).wide)];
    else if (isShuffle(op)) {
      const { pops, order } = shuffleOf(op, stack, ({ wide }) => wide);
      const moved = (inputs[index] = popValues(stack, pops));
      outputs[index] = order.map((i) => fresh(moved[i]!.wide));
    } else {
      const { pops, result } = stackEffect(instruction);
      inputs[index] = popValues(stack, pops);
      if (result !== "V") outputs[index] = [fresh(slotsOf(result) === 2)];
    }
    stack.push(...outputs[index]!);
    for (const next of successorsOf(code, index)) arrive(next, stack);
  }

  instructions.forEach(({ op }, index) => {
    before[index] = before[index]?.map(find);
    for (const value of (inputs[index] = inputs[index]!.map(find))) value.consumers.push(index);
    for (const value of (outputs[index] = outputs[index]!.map(find))) value.producers.push(index);
    if (op === Op.dup) before[index]?.at(-1)!.copiers.push(index);
  });
  return { before, inputs, outputs };
}

/** The one instruction that makes a value, if there is only one. */
export function soleProducer(value: StackValue | undefined): number | undefined {
  return value?.producers.length === 1 && !value.given ? value.producers[0] : undefined;
}

export function soleConsumer(value: StackValue | undefined): number | undefined {
  return value?.consumers.length === 1 && value.copiers.length === 0 ? value.consumers[0] : undefined;
}

/** The one instruction that first made a value, looking back through copies and shuffles. */
export function originOf(code: Code, values: StackValues, start: StackValue | undefined): number | undefined {
  let value = start;
  for (let steps = code.instructions.length; steps > 0; steps--) {
    const index = soleProducer(value);
    if (index === undefined || !isShuffle(code.instructions[index]!.op)) return index;
    const { op } = code.instructions[index]!;
    const stack = values.before[index]!;
    const moved = (): number => shuffleOf(op, stack, ({ wide }) => wide).order[values.outputs[index]!.indexOf(value!)]!;
    value = op === Op.dup ? stack.at(-1) : values.inputs[index]![moved()];
  }
  return undefined;
}
