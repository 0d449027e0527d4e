// Compilers park finished arguments in local variables: javac while a later one runs a `try`, and Kotlin also around
// inlined code and for named arguments. Only a table of variables tells these from the ones that a person declared.
import { isLoad, isStore } from "../../classfile/opcodes.js";
import type { Statements } from "../flow/statements.js";

/** If this instruction takes a parked value back, the store that parked it. */
export function spillOf(statements: Statements, load: number): number | undefined {
  const { instructions, variables, entryLocals } = statements.code;
  const { op, local = 0 } = instructions[load]!;
  if (!isLoad(op) || local < entryLocals.length || variables.length === 0) return undefined;
  if (variables.some(({ slot, start, end }) => slot === local && start <= load && load < end)) return undefined;
  const [store, other] = statements.locals.writers.get(load) ?? [];
  const isSole = store !== undefined && other === undefined && statements.locals.readers.get(store)!.length === 1;
  return isSole && isStore(instructions[store]!.op) ? store : undefined;
}
