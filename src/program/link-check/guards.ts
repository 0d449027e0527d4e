// Whether a `try` deals with a linkage error.
import { targetsOf, type Code } from "../../classfile/code.js";
import { fallsThrough, isReturn, Op } from "../../classfile/opcodes.js";

const INCOMPATIBLE_CHANGES = new Set([
  "AbstractMethodError",
  "IllegalAccessError",
  "InstantiationError",
  "NoSuchFieldError",
  "NoSuchMethodError",
]);

function superclassOf(error: string): string {
  if (error === "UnsupportedClassVersionError") return "ClassFormatError";
  return INCOMPATIBLE_CHANGES.has(error) ? "IncompatibleClassChangeError" : "LinkageError";
}

/** Tests whether the instruction at an index is guarded against an error, given by its simple name. */
export function guardsOf(code: Code): (index: number, error: string) => boolean {
  const recovering = new Map<number, boolean>();
  return (index, error) => {
    const types = [error, superclassOf(error), "LinkageError", "Error", "Throwable"].map((name) => `java/lang/${name}`);
    return code.handlers.some(({ start, end, target, type }) => {
      if (index < start || index >= end || type === undefined || !types.includes(type)) return false;
      if (!recovering.has(target)) recovering.set(target, recovers(code, target));
      return recovering.get(target);
    });
  };
}

/** False for a handler that can only throw the same error again, as that of try-with-resources does. */
function recovers({ instructions }: Code, handler: number): boolean {
  const first = instructions[handler]!;
  if (first.op !== Op.astore) return first.op !== Op.athrow;
  const reached = new Set([handler]);
  for (const index of reached) {
    const instruction = instructions[index];
    if (!instruction) continue;
    const { op } = instruction;
    const before = instructions[index - 1];
    if (isReturn(op) || (op === Op.athrow && !(before?.op === Op.aload && before.local === first.local))) return true;
    for (const next of targetsOf(instruction)) {
      // It goes back to try again.
      if (next < handler) return true;
      reached.add(next);
    }
    if (fallsThrough(op)) reached.add(index + 1);
  }
  return false;
}
