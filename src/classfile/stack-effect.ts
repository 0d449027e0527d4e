// What each instruction does to the operand stack, counted in values, where a long or a double is one.
import { fail } from "../diagnostics/diagnostic.js";
import { memberOf, type Instruction } from "./code.js";
import type { Constant } from "./constants.js";
import { descriptorOf, methodType } from "./descriptors.js";
import { isArrayLoad, isArrayStore, isLoad, isStore, Op } from "./opcodes.js";

export interface StackEffect {
  readonly pops: number;
  /** The descriptor of what is pushed: `V` for nothing, and `A` for a reference whose type depends on the inputs. */
  readonly result: string;
}

const LITERAL_TYPES: Readonly<Partial<Record<Constant["kind"], string>>> = {
  int: "I",
  long: "J",
  float: "F",
  double: "D",
  string: "Ljava/lang/String;",
  class: "Ljava/lang/Class;",
  methodType: "Ljava/lang/invoke/MethodType;",
  handle: "Ljava/lang/invoke/MethodHandle;",
};

const FIXED = Array.from({ length: 256 }, (_, op) => fixedEffect(op));

function fixedEffect(op: number): StackEffect {
  const effect = (pops: number, result = "V"): StackEffect => ({ pops, result });
  if (op === Op.aconst_null || op === Op.jsr) return effect(0, "A");
  if (isLoad(op)) return effect(0, "IJFDA"[op - Op.iload]);
  if (isArrayLoad(op)) return effect(2, "IJFDAIII"[op - Op.iaload]);
  if (isArrayStore(op)) return effect(3);
  if (op >= Op.iadd && op <= Op.dneg) return effect(op < Op.ineg ? 2 : 1, "IJFD"[(op - Op.iadd) & 3]);
  if (op >= Op.ishl && op <= Op.lxor) return effect(2, "IJ"[(op - Op.ishl) & 1]);
  if (op >= Op.i2l && op <= Op.i2s) return effect(1, "JFDIFDIJDIJFIII"[op - Op.i2l]);
  if (op >= Op.lcmp && op <= Op.dcmpg) return effect(2, "I");
  if (op === Op.arraylength || op === Op.instanceof) return effect(1, "I");
  if ((op >= Op.if_icmpeq && op <= Op.if_acmpne) || op === Op.putfield) return effect(2);
  const takesOne: number[] = [Op.putstatic, Op.athrow, Op.monitorenter, Op.monitorexit, Op.ifnull, Op.ifnonnull];
  const popsOne =
    isStore(op) ||
    (op >= Op.ifeq && op <= Op.ifle) ||
    (op >= Op.lookupswitch && op <= Op.areturn) ||
    takesOne.includes(op);
  return effect(popsOne ? 1 : 0);
}

/** Not for `pop`, `dup` and `swap` and their kin: see `shuffleOf`. */
export function stackEffect(instruction: Instruction): StackEffect {
  const { op, constant, operand } = instruction;
  switch (op) {
    case Op.ldc:
      return { pops: 0, result: LITERAL_TYPES[constant!.kind] ?? memberOf(instruction).descriptor };
    case Op.getstatic:
    case Op.getfield:
      return { pops: op === Op.getfield ? 1 : 0, result: memberOf(instruction).descriptor };
    case Op.invokevirtual:
    case Op.invokespecial:
    case Op.invokestatic:
    case Op.invokeinterface:
    case Op.invokedynamic: {
      const { parameters, result } = methodType(memberOf(instruction).descriptor);
      return { pops: parameters.length + (op === Op.invokestatic || op === Op.invokedynamic ? 0 : 1), result };
    }
    case Op.newarray:
      return { pops: 1, result: `[${"ZCFDBSIJ"[operand! - 4]}` };
    case Op.new:
    case Op.anewarray:
    case Op.checkcast:
    case Op.multianewarray: {
      const type = descriptorOf((constant as { name: string }).name);
      return { pops: operand ?? (op === Op.new ? 0 : 1), result: op === Op.anewarray ? `[${type}` : type };
    }
    default:
      return FIXED[op]!;
  }
}

export interface Shuffle {
  readonly pops: number;
  /** What is pushed, each as an index into the popped values, the deepest first. */
  readonly order: readonly number[];
}

/** `pop`, `dup`, `swap` and their kin count slots, so what they move depends on the sizes of the values. */
export function shuffleOf<T>(op: number, stack: readonly T[], isWide: (value: T) => boolean): Shuffle {
  let pops = 0;
  const take = (slots: number): number => {
    while (slots > 0 && pops < stack.length) slots -= isWide(stack[stack.length - ++pops]!) ? 2 : 1;
    return slots === 0 ? pops : unverifiable();
  };
  if (op === Op.swap) return { pops: take(2) === 2 ? 2 : unverifiable(), order: [1, 0] };
  if (op === Op.pop || op === Op.pop2) return { pops: take(op === Op.pop ? 1 : 2), order: [] };
  const copied = take(op < Op.dup2 ? 1 : 2);
  const all = Array.from({ length: take((op - Op.dup) % 3) }, (_, i) => i);
  return { pops, order: [...all.slice(-copied), ...all] };
}

/** Takes the top values off a stack, the deepest first. */
export function popValues<T>(stack: T[], count: number): T[] {
  return count > stack.length ? unverifiable() : stack.splice(stack.length - count, count);
}

/** The pass that was analysing the method adds its place. */
export function unverifiable(): never {
  return fail("bad-class", "a method's code is damaged: its operand stack or its control flow does not add up");
}
