// A class that only a descriptor names is loaded for one reason: the verifier must know whether a value of one type may
// stand for another (JVMS 4.10.1.2). That happens before any code of the class runs, so no `try` there can catch it.
import {
  memberOf,
  targetsOf,
  verificationType,
  type Code,
  type Frame,
  type VerificationType,
} from "../../classfile/code.js";
import { methodType, OBJECT } from "../../classfile/descriptors.js";
import { frameAfter, simulateFrames } from "../../classfile/frame-simulation.js";
import { fallsThrough, isInvoke, isPut, Op } from "../../classfile/opcodes.js";
import type { Hierarchy } from "../hierarchy.js";

type Assign = (from: VerificationType | undefined, to: VerificationType | undefined) => void;

/** Visits each class that verifying the code loads, with the instruction that needs it. */
export function forEachVerifierLoad(
  hierarchy: Hierarchy,
  code: Code,
  descriptor: string,
  visit: (name: string, index: number) => void,
): void {
  simulateFrames(code).forEach((before, index) => {
    if (!before) return;
    const assign: Assign = (from, to) => loadsToAssign(hierarchy, from, to).forEach((name) => visit(name, index));
    const wanted = wantedOnStack(code, index, descriptor);
    wanted.forEach((type, i) => assign(before.stack[before.stack.length - wanted.length + i], type));

    const instruction = code.instructions[index]!;
    const successors = [...targetsOf(instruction), ...(fallsThrough(instruction.op) ? [index + 1] : [])];
    for (const successor of successors) {
      const frame = code.instructions[successor]?.frame;
      if (frame) assignFrame(frameAfter(code, index, before), frame, assign);
    }
  });
}

function assignFrame(from: Frame, to: Frame, assign: Assign): void {
  to.locals.forEach((type, slot) => assign(from.locals[slot], type));
  to.stack.forEach((type, i) => assign(from.stack[i], type));
}

/** The declared types of the values that an instruction takes, the deepest first. */
function wantedOnStack(code: Code, index: number, descriptor: string): VerificationType[] {
  const instruction = code.instructions[index]!;
  const { op } = instruction;
  if (op === Op.athrow) return ["java/lang/Throwable"];
  if (op === Op.areturn) return [verificationType(methodType(descriptor).result)];
  if (!isInvoke(op) && !isPut(op) && op !== Op.getfield && op !== Op.invokedynamic) return [];
  const member = memberOf(instruction);
  const values = isPut(op) ? [member.descriptor] : op === Op.getfield ? [] : methodType(member.descriptor).parameters;
  const hasReceiver = op !== Op.putstatic && op !== Op.invokestatic && op !== Op.invokedynamic;
  return [...(hasReceiver ? [member.owner] : []), ...values.map(verificationType)];
}

function loadsToAssign(
  hierarchy: Hierarchy,
  from: VerificationType | undefined,
  to: VerificationType | undefined,
): string[] {
  if (typeof from !== "string" || typeof to !== "string" || from === to || to === OBJECT) return [];
  if (to.startsWith("[")) {
    const [element, wanted] = [from, to].map((array) => verificationType(array.slice(1)));
    return from.startsWith("[") ? loadsToAssign(hierarchy, element, wanted) : [];
  }
  // Any object may stand for an interface.
  return from.startsWith("[") || hierarchy.isInterface(to) !== false ? [to] : [to, from];
}
