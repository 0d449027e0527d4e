import { editCode, keepHandlers, type Edits } from "../../classfile/code-edit.js";
import { targetsOf, type Code, type Instruction } from "../../classfile/code.js";
import { isLiteral } from "../../classfile/constants.js";
import { fallsThrough, isArrayLoad, isArrayStore, Op } from "../../classfile/opcodes.js";
import { unverifiable } from "../../classfile/stack-effect.js";

/** Where control goes without an exception. A subroutine is taken to return to the instruction after its `jsr`. */
export function successorsOf({ instructions }: Code, index: number): number[] {
  const instruction = instructions[index]!;
  if (!fallsThrough(instruction.op)) return targetsOf(instruction);
  const next = index + 1 < instructions.length ? index + 1 : unverifiable();
  return instruction.target === undefined ? [next] : [instruction.target, next];
}

export function canThrow({ op, constant }: Instruction): boolean {
  if (op === Op.ldc) return !isLiteral(constant!);
  if (op >= Op.getstatic) return op !== Op.ifnull && op !== Op.ifnonnull;
  return isArrayLoad(op) || isArrayStore(op) || op === Op.idiv || op === Op.ldiv || op === Op.irem || op === Op.lrem;
}

/** For each instruction, the handlers that cover it. */
export function handlerTargets({ instructions, handlers }: Code): readonly (readonly number[] | undefined)[] {
  const targets = new Array<number[] | undefined>(instructions.length);
  for (const { start, end, target } of handlers) for (let i = start; i < end; i++) (targets[i] ??= []).push(target);
  return targets;
}

/**
 * Deletes what cannot run, and jumps to the next instruction. A handler whose range can no longer throw cannot run,
 * just as a compiler leaves out the `catch` of an empty `try`. The frames that stay are still true.
 */
export function pruneCode(code: Code): Code {
  const { instructions } = code;
  const catchers = handlerTargets(code);
  const reached = new Set([0]);
  for (const index of reached) {
    for (const next of successorsOf(code, index)) reached.add(next);
    if (catchers[index] && canThrow(instructions[index]!)) for (const next of catchers[index]) reached.add(next);
  }
  const edits: Edits = new Map();
  let nextKept = instructions.length;
  for (let i = instructions.length - 1; i >= 0; i--) {
    const { op, target } = instructions[i]!;
    if (!reached.has(i) || (op === Op.goto && target! > i && target! <= nextKept)) edits.set(i, []);
    else nextKept = i;
  }
  // A dead instruction's frame must not pass to the live one after it.
  const live = instructions.map((instruction, i) =>
    instruction.frame && !reached.has(i) ? { ...instruction, frame: undefined } : instruction,
  );
  return edits.size === 0
    ? code
    : editCode(
        keepHandlers({ ...code, instructions: live }, ({ target }) => reached.has(target)),
        edits,
      );
}
