import { keepHandlers, mapInstructions } from "../../classfile/code-edit.js";
import type { Code, Instruction } from "../../classfile/code.js";
import { isArithmetic, isLoad, Op } from "../../classfile/opcodes.js";
import { canThrow, pruneCode } from "../flow/control-flow.js";
import { Eraser } from "../flow/eraser.js";
import { stackValuesOf } from "../flow/stack-values.js";
import { isPushable, pushOf } from "./known.js";
import { propagate, type Facts } from "./propagation.js";

/** Replaces known reads by constants, and deletes decided branches with their conditions and the code they never reach. */
export function fold(original: Code, facts: Facts): Code {
  const pruned = pruneCode(original);
  const findings = propagate(pruned, facts);
  const narrowed = mapInstructions(pruned, (instruction, index) => findings[index]?.narrowed ?? instruction);
  // Nothing is known inside a handler that is never entered, so it must not stay behind unfolded.
  const code = keepHandlers(narrowed, ({ target }) => findings[target] !== undefined);
  const erasures = new Map<number, Instruction[]>();
  findings.forEach((finding, index) => {
    const { decided, result } = finding ?? {};
    if (decided !== undefined) erasures.set(index, decided === index + 1 ? [] : [{ op: Op.goto, target: decided }]);
    else if (result?.read === "inline" && isPushable(result.value)) erasures.set(index, [pushOf(result.value)]);
  });
  if (erasures.size === 0 && code === pruned) return original;
  const eraser = new Eraser(code, stackValuesOf(code), {
    isPure: (index) => {
      const result = findings[index]?.result;
      return result ? result.read !== "keep" : onlyComputes(code.instructions[index]!);
    },
  });
  for (const [index, replacement] of erasures) eraser.erase(index, replacement);
  return eraser.finish();
}

/** It reads nothing outside the method and cannot fail. */
export function onlyComputes(instruction: Instruction): boolean {
  const { op } = instruction;
  return (op === Op.aconst_null || op === Op.ldc || isLoad(op) || isArithmetic(op)) && !canThrow(instruction);
}
