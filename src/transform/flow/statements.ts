// Finds source statements in bytecode. A statement is the smallest run of instructions around a given one that starts
// and ends with an empty stack, is entered only at its start, and is left only at its end. That takes in the condition
// of a `?:`, the body of an `if` whose condition it is in, and a `try` whose handler it starts.
import { editCode, mapInstructions, type Edits } from "../../classfile/code-edit.js";
import { targetsOf, type Code, type Instruction } from "../../classfile/code.js";
import { fallsThrough, isStore, Op } from "../../classfile/opcodes.js";
import { pruneCode } from "./control-flow.js";
import { forgetDeadLocals, localFlowOf, type LocalFlow } from "./locals.js";
import { stackValuesOf, type StackValues } from "./stack-values.js";

/** From `start` up to but not including `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export function indexesIn(ranges: readonly Range[]): Set<number> {
  const indexes = new Set<number>();
  for (const { start, end } of ranges) for (let i = start; i < end; i++) indexes.add(i);
  return indexes;
}

export class Statements {
  readonly values: StackValues;
  private readonly jumps: readonly { readonly from: number; readonly to: number }[];
  private flow?: LocalFlow;

  /** The code must have nothing unreachable in it. */
  constructor(readonly code: Code) {
    this.values = stackValuesOf(code);
    this.jumps = code.instructions.flatMap((instruction, from) => targetsOf(instruction).map((to) => ({ from, to })));
  }

  get locals(): LocalFlow {
    return (this.flow ??= localFlowOf(this.code));
  }

  around(index: number): Range {
    const { instructions, handlers } = this.code;
    let [start, end] = [index, index + 1];
    for (let size = 0; size < end - start;) {
      size = end - start;
      while (start > 0 && !this.isBoundary(start)) start--;
      while (end < instructions.length && !this.isBoundary(end)) end++;
      for (const { from, to } of this.jumps) {
        if (from >= start && from < end) [start, end] = [Math.min(start, to), Math.max(end, to)];
        else if (to > start && to < end) [start, end] = [Math.min(start, from), Math.max(end, from + 1)];
      }
      for (const handler of handlers) {
        if (handler.target >= start && handler.target < end)
          [start, end] = [Math.min(start, handler.start), Math.max(end, handler.end)];
      }
      // Deleting a statement that never completes, such as a `throw`, would open a path that no frame allows for.
      if (size === end - start && start > 0 && !this.completes({ start, end })) start--;
    }
    return { start, end };
  }

  /** These statements, and those joined to them through the stores to local variables that `joins` accepts. */
  joined(ranges: readonly Range[], joins: (store: number) => boolean): Range[] {
    const all = [...ranges];
    const inside = indexesIn(all);
    for (const index of inside) {
      if (this.code.instructions[index]!.local === undefined) continue;
      const writers = (this.locals.writers.get(index) ?? []).filter(joins);
      for (const other of [...writers, ...(this.locals.readers.get(index) ?? [])]) {
        if (inside.has(other)) continue;
        all.push(this.around(other));
        for (const added of indexesIn(all.slice(-1))) inside.add(added);
      }
    }
    return all;
  }

  /** Deletes statements, each of which may leave something in its place. No load that stays may see their stores. */
  delete(ranges: readonly Range[], leaving: Edits = new Map()): Code {
    const { instructions } = this.code;
    const doomed = indexesIn(ranges);
    const inside = indexesIn(ranges.map(({ start, end }) => ({ start: start + 1, end })));
    const edits: Edits = new Map([...doomed].map((index) => [index, leaving.get(index) ?? []]));
    const last = instructions.length - 1;
    if (doomed.has(last)) edits.set(last, [...edits.get(last)!, { op: Op.return } satisfies Instruction]);
    const unframed = mapInstructions(this.code, (instruction, index) =>
      inside.has(index) && instruction.frame ? { ...instruction, frame: undefined } : instruction,
    );
    const slots = new Set(
      [...doomed].flatMap((index) => (isStore(instructions[index]!.op) ? instructions[index]!.local! : [])),
    );
    return forgetDeadLocals(pruneCode(editCode(unframed, edits)), slots);
  }

  /** Some compilers leave values on the stack that nothing ever uses. */
  private isBoundary(index: number): boolean {
    return this.values.before[index]?.every(({ consumers }) => consumers.length === 0) ?? false;
  }

  private completes({ start, end }: Range): boolean {
    const { before } = this.values;
    if (before[start]?.length !== before[end]?.length) return false;
    return (
      fallsThrough(this.code.instructions[end - 1]!.op) ||
      this.jumps.some(({ from, to }) => to === end && from >= start && from < end)
    );
  }
}
