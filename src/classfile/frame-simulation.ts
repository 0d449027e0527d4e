// Follows verification types forward from each stack map frame to the next. It never merges two types, so it needs no
// class hierarchy.
import {
  isWide,
  memberOf,
  verificationType,
  Verify,
  type Code,
  type Frame,
  type Instruction,
  type VerificationType,
} from "./code.js";
import { fallsThrough, isShuffle, isStore, Op } from "./opcodes.js";
import { popValues, shuffleOf, stackEffect } from "./stack-effect.js";
import { sameType } from "./stack-map.js";

/** The types before each instruction; undefined where there is no frame to start from. */
export function simulateFrames(code: Code): (Frame | undefined)[] {
  let current: Frame | undefined = { locals: code.entryLocals, stack: [] };
  return code.instructions.map((instruction, index) => {
    const before = instruction.frame ?? current;
    current = before && fallsThrough(instruction.op) ? frameAfter(code, index, before) : undefined;
    return before;
  });
}

export function frameAfter(code: Code, index: number, before: Frame): Frame {
  const instruction = code.instructions[index]!;
  const { op } = instruction;
  const stack = [...before.stack];
  if (isShuffle(op)) {
    const { pops, order } = shuffleOf(op, stack, isWide);
    const moved = popValues(stack, pops);
    return { locals: before.locals, stack: [...stack, ...order.map((i) => moved[i]!)] };
  }
  const { pops, result } = stackEffect(instruction);
  const [first] = popValues(stack, pops);
  if (isStore(op)) return { locals: stored(before.locals, instruction.local!, first!), stack };
  if (op === Op.invokespecial && memberOf(instruction).name === "<init>") {
    const made = typeof first === "object" ? memberOf(instruction).owner : code.owner;
    const initialise = (type: VerificationType): VerificationType => (sameType(type, first) ? made : type);
    return { locals: before.locals.map(initialise), stack: stack.map(initialise) };
  }
  if (op === Op.new) stack.push({ newAt: index });
  else if (result !== "V")
    stack.push(result === "A" ? referenceResult(instruction, before, first) : verificationType(result));
  return { locals: before.locals, stack };
}

function referenceResult(
  { op, local }: Instruction,
  before: Frame,
  array: VerificationType | undefined,
): VerificationType {
  if (op === Op.aload) return before.locals[local!] ?? Verify.top;
  return op === Op.aaload && typeof array === "string" ? verificationType(array.slice(1)) : Verify.null;
}

function stored(before: readonly VerificationType[], slot: number, type: VerificationType): VerificationType[] {
  const locals = [...before];
  while (locals.length < slot) locals.push(Verify.top);
  if (isWide(locals[slot - 1])) locals[slot - 1] = Verify.top;
  locals[slot] = type;
  if (isWide(type)) locals[slot + 1] = Verify.top;
  return locals;
}
