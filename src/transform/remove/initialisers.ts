// Deletes the statements that set a field, from a constructor or a static initialiser.
import { editCode, type Edits } from "../../classfile/code-edit.js";
import { memberOf, popOf, type Code, type Instruction } from "../../classfile/code.js";
import { memberKey, type MemberRef } from "../../classfile/constants.js";
import { isPut, isStore, Op } from "../../classfile/opcodes.js";
import { pruneCode } from "../flow/control-flow.js";
import { Eraser } from "../flow/eraser.js";
import { originOf, stackValuesOf } from "../flow/stack-values.js";
import { indexesIn, Statements, type Range } from "../flow/statements.js";
import { onlyComputes } from "../fold/fold.js";
import { withTemporaries } from "./temporaries.js";

type FieldTest = (field: MemberRef) => boolean;

/**
 * With `value`, the field is set to what that pushes instead. Where the statement also does something that must stay,
 * as `kept = gone = f()` does, only the assignment goes.
 */
export function deleteInitialisers(original: Code, isTarget: FieldTest, value?: Instruction): Code {
  const setsTarget = (instruction: Instruction): boolean =>
    isPut(instruction.op) && memberOf(instruction).owner === original.owner && isTarget(memberOf(instruction));
  if (!original.instructions.some(setsTarget)) return original;
  const statements = new Statements(pruneCode(original));
  const { instructions } = statements.code;
  const ranges: Range[] = [];
  const leaving: Edits = new Map();
  const embedded = new Set<MemberRef>();
  instructions.forEach((instruction, put) => {
    if (!setsTarget(instruction)) return;
    const own = statements.around(put);
    const usesLocals = instructions
      .slice(own.start, own.end)
      .some(({ local }) => local !== undefined && local >= original.entryLocals.length);
    const choices = own.end === put + 1 ? [...(usesLocals ? [withTemporaries(statements, own)] : []), [own]] : [];
    const chosen = choices.find((choice) => canGo(statements, choice, setsTarget));
    if (!chosen) return void embedded.add(memberOf(instruction));
    ranges.push(...chosen);
    if (value) leaving.set(own.start, [value, instruction]);
  });
  const code = statements.delete(ranges, leaving);
  return embedded.size === 0 ? code : deleteAssignments(code, setsTarget, value);
}

function canGo(
  statements: Statements,
  ranges: readonly Range[],
  setsTarget: (instruction: Instruction) => boolean,
): boolean {
  const { code, values } = statements;
  const inside = indexesIn(ranges);
  const fieldAt = (index: number): string => memberKey(memberOf(code.instructions[index]!));
  const read = new Set(
    [...inside]
      .filter((index) => [Op.getstatic, Op.getfield].some((op) => op === code.instructions[index]!.op))
      .map(fieldAt),
  );
  return [...inside].every((index) => {
    const instruction = code.instructions[index]!;
    const { op } = instruction;
    // `id = next++` goes whole; `gone = kept = f()` does not.
    if (isPut(op))
      return setsTarget(instruction) || memberOf(instruction).owner !== code.owner || read.has(fieldAt(index));
    if (isStore(op) || op === Op.iinc)
      return (statements.locals.readers.get(index) ?? []).every((reader) => inside.has(reader));
    const initialises = op === Op.invokespecial && memberOf(instruction).name === "<init>";
    return !initialises || code.instructions[originOf(code, values, values.inputs[index]![0]) ?? -1]?.local !== 0;
  });
}

function deleteAssignments(
  code: Code,
  setsTarget: (instruction: Instruction) => boolean,
  value: Instruction | undefined,
): Code {
  const puts = code.instructions.flatMap((instruction, index) =>
    setsTarget(instruction) ? { instruction, index } : [],
  );
  if (value)
    return editCode(
      code,
      new Map(
        puts.map(({ instruction, index }) => [index, [...popOf(memberOf(instruction).descriptor), value, instruction]]),
      ),
    );
  const eraser = new Eraser(code, stackValuesOf(code), { isPure: (index) => onlyComputes(code.instructions[index]!) });
  for (const { index } of puts) eraser.erase(index);
  return eraser.finish();
}
