// Deletes instructions together with the code that only computed their inputs.
//
// An erased instruction pops its inputs instead of using them, which is always correct. A value that is now only
// popped is then dropped: each of its producers is erased in turn if it has no side effect, or else followed by a pop,
// and the value leaves every stack map frame in between. A branch whose arms have all become empty is erased too.
// Nothing moves, so side effects keep their order.
import { editCode, mapFrames, type Edits } from "../../classfile/code-edit.js";
import { pushDefault, targetsOf, type Code, type Instruction } from "../../classfile/code.js";
import { isConditional, isShuffle, Op } from "../../classfile/opcodes.js";
import { stackEffect } from "../../classfile/stack-effect.js";
import { pruneCode, successorsOf } from "./control-flow.js";
import { forgetDeadLocals } from "./locals.js";
import { soleConsumer, type StackValue, type StackValues } from "./stack-values.js";

export interface Purity {
  /** Whether the instruction can go once its result is unused. */
  isPure(index: number): boolean;
  /** Whether the instruction only fills in this new array or object, and so can go with it. */
  onlyFills?(index: number, fresh: StackValue): boolean;
  /** The store that exists only to feed this load, and so can go with it. */
  storeBehind?(index: number): number | undefined;
  /** Whether a branch whose arms are empty may go. Default: all may. */
  mayDropBranch?(index: number): boolean;
}

export class Eraser {
  private readonly erased = new Map<number, readonly Instruction[]>();
  private readonly dropped = new Set<StackValue>();
  private readonly freedSlots = new Set<number>();
  private readonly released: StackValue[] = [];

  constructor(
    private readonly code: Code,
    private readonly values: StackValues,
    private readonly purity: Purity,
  ) {}

  /** `replacement` pushes the instruction's result, or jumps. */
  erase(index: number, replacement: readonly Instruction[] = []): void {
    if (this.erased.has(index)) return;
    const { inputs, outputs, before } = this.values;
    this.erased.set(index, replacement);
    this.released.push(...inputs[index]!);
    if (this.code.instructions[index]!.op === Op.dup) this.released.push(before[index]!.at(-1)!);
    const store = this.purity.storeBehind?.(index);
    if (store !== undefined) {
      this.freedSlots.add(this.code.instructions[store]!.local!);
      this.erase(store);
    }
    for (const { consumers } of replacement.length > 0 ? outputs[index]! : []) {
      const isPop = (consumer: number): boolean =>
        [Op.pop, Op.pop2].some((op) => op === this.code.instructions[consumer]!.op);
      if (consumers.every(isPop)) consumers.forEach((consumer) => this.erase(consumer));
    }
  }

  finish(): Code {
    do for (let value; (value = this.released.pop());) this.tryToDrop(value);
    while (this.eraseEmptyBranches());
    const edits: Edits = new Map();
    this.code.instructions.forEach((_, index) => {
      const replacement = this.replacementOf(index);
      if (replacement) edits.set(index, replacement);
    });
    const framed = mapFrames(this.code, (frame, index) => {
      const stack = frame.stack.filter(
        (_, depth) => !this.dropped.has(this.values.before[index]?.[depth] as StackValue),
      );
      return stack.length === frame.stack.length ? frame : { ...frame, stack };
    });
    return forgetDeadLocals(pruneCode(editCode(framed, edits)), this.freedSlots);
  }

  private isUnused({ consumers, copiers, given }: StackValue): boolean {
    return (
      !given && consumers.every((index) => this.erased.has(index)) && copiers.every((index) => this.erased.has(index))
    );
  }

  private tryToDrop(value: StackValue): void {
    if (this.dropped.has(value) || !value.consumers.every((index) => this.erased.has(index))) return;
    const { instructions } = this.code;
    const shuffle = value.producers.find(
      (index) => isShuffle(instructions[index]!.op) && instructions[index]!.op !== Op.dup,
    );
    // One result of a shuffle cannot be left out by itself.
    const results = shuffle === undefined ? [] : this.values.outputs[shuffle]!;
    if (!this.isUnused(value) || !results.every((result) => result.producers.length === 1 && this.isUnused(result))) {
      this.eraseFillers(value);
      this.blankProducers(value);
    } else if (shuffle !== undefined) {
      for (const result of results) this.dropped.add(result);
      this.erase(shuffle);
    } else {
      const removable = value.producers.filter(
        (index) => this.erased.has(index) || instructions[index]!.op === Op.dup || this.purity.isPure(index),
      );
      if (removable.length > 0) this.dropped.add(value);
      for (const index of removable) this.erase(index);
    }
  }

  /** In `c ? "text" : (x = y)`, the value has to stay for the sake of one arm, but the other can give null instead. */
  private blankProducers(value: StackValue): void {
    const { instructions } = this.code;
    for (const producer of value.producers) {
      const instruction = instructions[producer]!;
      if (isShuffle(instruction.op) || instruction.op === Op.new || !this.purity.isPure(producer)) continue;
      const carriers = new Set([producer + 1]);
      for (const index of carriers) {
        if (this.values.inputs[index]!.includes(value)) continue;
        for (const next of successorsOf(this.code, index)) carriers.add(next);
      }
      if (value.copiers.some((index) => carriers.has(index) && !this.erased.has(index))) continue;
      const { result } = stackEffect(instruction);
      this.erase(producer, result === "A" ? [{ op: Op.aconst_null }] : pushDefault(result));
    }
  }

  /** Erasing the users of the copies drops the copies, and that releases the value again. */
  private eraseFillers(value: StackValue): void {
    const users = value.copiers
      .filter((index) => !this.erased.has(index))
      .map((index) => soleConsumer(this.values.outputs[index]![0]));
    if (users.every((index) => index !== undefined && this.purity.onlyFills?.(index, value)))
      for (const index of users) this.erase(index!);
  }

  private eraseEmptyBranches(): boolean {
    const { instructions } = this.code;
    let found = false;
    for (let index = instructions.length - 1; index >= 0; index--) {
      const instruction = instructions[index]!;
      const conditional = isConditional(instruction.op);
      if (!(conditional || instruction.cases) || this.erased.has(index) || !this.values.before[index]) continue;
      const ends = [...targetsOf(instruction), ...(conditional ? [index + 1] : [])].map((start) =>
        this.firstEffect(start),
      );
      if (ends.some((end) => end !== ends[0]) || this.purity.mayDropBranch?.(index) === false) continue;
      this.erase(index, [{ op: Op.goto, target: instruction.target }]);
      found = true;
    }
    return found;
  }

  /** The first instruction from `start` on that does anything. */
  private firstEffect(start: number): number {
    const { instructions } = this.code;
    let index = start;
    for (let steps = instructions.length; steps > 0 && index < instructions.length; steps--) {
      const [first] = this.replacementOf(index) ?? [instructions[index]!];
      if (first && first.op !== Op.goto && first.op !== Op.nop) break;
      index = first?.target ?? index + 1;
    }
    return index;
  }

  /** Undefined where the instruction stays as it is. */
  private replacementOf(index: number): readonly Instruction[] | undefined {
    const pop = ({ wide }: StackValue): Instruction => ({ op: wide ? Op.pop2 : Op.pop });
    const [result] = this.values.outputs[index]!;
    const unwanted = result !== undefined && this.dropped.has(result);
    const replacement = this.erased.get(index);
    if (!replacement) return unwanted ? [this.code.instructions[index]!, pop(result)] : undefined;
    const pops = this.values.inputs[index]!.filter((value) => !this.dropped.has(value))
      .map(pop)
      .reverse();
    return unwanted ? pops : [...pops, ...replacement];
  }
}
