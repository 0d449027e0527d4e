// A compiler can spread one source statement over several, joined by variables of its own: it does so for
// `X = switch (text) {...}` and for an inlined function.
import type { Code } from "../../classfile/code.js";
import { isMemberRef } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import { indexesIn, type Range, type Statements } from "../flow/statements.js";

/** The statement, and those that only prepare it. */
export function withTemporaries(statements: Statements, statement: Range): Range[] {
  const { code } = statements;
  const joins = (store: number): boolean => isTemporary(code, store, statement);
  for (let ranges = [statement]; ;) {
    ranges = statements.joined(ranges, joins);
    const inside = indexesIn(ranges);
    // The switch itself comes straight after its temporaries are set.
    const switches = ranges
      .filter(({ end }) => end < statement.start && !inside.has(end))
      .map(({ end }) => statements.around(end))
      .filter((next) => next.end <= statement.end && holdsSwitch(code, next));
    if (switches.length === 0) return ranges;
    ranges.push(...switches);
  }
}

function holdsSwitch({ instructions }: Code, { start, end }: Range): boolean {
  return instructions.slice(start, end).some(({ cases }) => cases);
}

function isTemporary(code: Code, store: number, statement: Range): boolean {
  const slot = code.instructions[store]!.local!;
  const put = statement.end - 1;
  if (
    slot < code.entryLocals.length ||
    code.variables.some((variable) => variable.slot === slot && variable.start <= put && put < variable.end)
  )
    return false;
  if (code.variables.length > 0) return true;
  // Without a table of variables, one that a person declared looks the same, so javac's are known by their shape.
  const catches = code.handlers.some(({ target }) => target > statement.start && target < put);
  return catches || isSetUpForSwitch(code, slot, store);
}

/** For a switch on strings or patterns, javac stores the subject and then an index, and at once dispatches on them. */
function isSetUpForSwitch({ instructions }: Code, slot: number, store: number): boolean {
  const start = instructions.findLastIndex(
    ({ op, local }, i) => i <= store && op === Op.astore && (local === slot || local === slot - 1),
  );
  const [subject, , index, load, next, site] = start < 0 ? [] : instructions.slice(start, start + 6);
  if (index?.op !== Op.istore || index.local !== subject!.local! + 1 || load?.local !== subject!.local) return false;
  return (
    (isMemberRef(next?.constant) && next.constant.name === "hashCode" && site?.cases !== undefined) ||
    (next?.local === index.local && site?.constant?.kind === "callSite" && site.constant.name.endsWith("Switch"))
  );
}
