import { moveTarget } from "./code-reader.js";
import type { Code, Frame, Handler, Instruction, LocalVariable } from "./code.js";
import { TypeTarget } from "./annotations.js";
import { mapParts, type Constant } from "./constants.js";
import { moveNews } from "./stack-map.js";

/** What takes the place of the instruction at each index. Jumps in the replacements hold indexes of the old code. */
export type Edits = Map<number, readonly Instruction[]>;

/**
 * Applies edits and moves every label along. A replacement inherits the old instruction's line and frame. The label
 * of a deleted instruction, with its frame, passes to the next one, unless that has a frame of its own.
 */
export function editCode(code: Code, edits: Edits): Code {
  if (edits.size === 0) return code;
  const moved: number[] = [];
  let count = 0;
  for (let i = 0; i <= code.instructions.length; i++) {
    moved.push(count);
    count += edits.get(i)?.length ?? 1;
  }
  const move = (index: number): number => moved[index]!;

  const instructions: Instruction[] = [];
  let pending: Frame | undefined;
  code.instructions.forEach((old, i) => {
    pending = old.frame ?? pending;
    for (const { op, constant, local, operand, target, cases } of edits.get(i) ?? [old]) {
      instructions.push({
        op,
        constant,
        local,
        operand,
        target: target === undefined ? undefined : move(target),
        cases: cases?.map((arm) => ({ key: arm.key, target: move(arm.target) })),
        line: old.line,
        frame: pending && moveNews(pending, move),
      });
      pending = undefined;
    }
  });

  const variables = (list: readonly LocalVariable[]): LocalVariable[] =>
    list
      .map((variable) => ({ ...variable, start: move(variable.start), end: move(variable.end) }))
      .filter(({ start, end }) => start < end);
  const edited = {
    ...code,
    instructions,
    handlers: code.handlers.map(({ start, end, target, type }) => ({
      start: move(start),
      end: move(end),
      target: move(target),
      type,
    })),
    variables: variables(code.variables),
    genericVariables: variables(code.genericVariables),
    typeAnnotations: code.typeAnnotations
      .filter(({ target }) => target.offset === undefined || !edits.has(target.offset))
      .map((found) => moveTarget(found, move))
      .filter(({ target }) => target.ranges?.some(({ length }) => length > 0) ?? true),
  };
  return keepHandlers(edited, ({ start, end }) => start < end);
}

/** The same code where all stay. The code of a handler that goes is left for `pruneCode`. */
export function keepHandlers(code: Code, stays: (handler: Handler) => boolean): Code {
  const handlers = code.handlers.filter(stays);
  if (handlers.length === code.handlers.length) return code;
  const typeAnnotations = code.typeAnnotations.flatMap((found) => {
    if (found.target.tag !== TypeTarget.handler) return found;
    const index = handlers.indexOf(code.handlers[found.target.index!]!);
    return index < 0 ? [] : { ...found, target: { ...found.target, index } };
  });
  return { ...code, handlers, typeAnnotations };
}

export function mapFrames(code: Code, map: (frame: Frame, index: number) => Frame): Code {
  return mapInstructions(code, (instruction, index) => {
    const frame = instruction.frame && map(instruction.frame, index);
    return frame === instruction.frame ? instruction : { ...instruction, frame };
  });
}

/** Maps every constant, down to the arguments of bootstrap methods. */
export function mapConstants(code: Code, map: (constant: Constant) => Constant): Code {
  return mapInstructions(code, (instruction) => {
    const constant = instruction.constant && mapParts(instruction.constant, map);
    return constant === instruction.constant ? instruction : { ...instruction, constant };
  });
}

/** The same code where `map` changes nothing. */
export function mapInstructions(code: Code, map: (instruction: Instruction, index: number) => Instruction): Code {
  const instructions = code.instructions.map(map);
  return instructions.every((instruction, i) => instruction === code.instructions[i])
    ? code
    : { ...code, instructions };
}
