// Walks instructions as bytes, for the many methods that are searched or copied but never edited.
import { damaged, s4At } from "./bytes.js";
import { LENGTHS, Op, USES_POOL } from "./opcodes.js";
import type { Pool } from "./pool.js";

/** Where the instruction after the one at `at` starts, in code that lies from `start` to `end`. */
export function nextInstruction({ bytes, origin }: Pool, at: number, start: number, end: number): number {
  const op = bytes[at]!;
  let next = at + LENGTHS[op]!;
  if (op === Op.wide) next = at + (bytes[at + 1] === Op.iinc ? 6 : 4);
  else if (op === Op.tableswitch || op === Op.lookupswitch) {
    const table = switchOperands(at, start);
    const count = op === Op.tableswitch ? s4At(bytes, table + 8) - s4At(bytes, table + 4) + 1 : s4At(bytes, table + 4);
    if (count >= 0) next = table + (op === Op.tableswitch ? 12 + 4 * count : 8 + 8 * count);
  }
  if (next === at || next > end)
    damaged(origin, `it has a bad instruction (opcode ${op}) at offset ${at - start} of a method`);
  return next;
}

/** A switch's operands are aligned to four bytes from the start of the code. */
export function switchOperands(at: number, start: number): number {
  return at + 4 - ((at - start) & 3);
}

/** Visits the position of each pool index; `narrow` marks the one-byte index of `ldc`. */
export function forEachOperandIndex(
  pool: Pool,
  start: number,
  end: number,
  visit: (at: number, narrow: boolean) => void,
): void {
  const { bytes } = pool;
  for (let at = start; at < end;) {
    const op = bytes[at]!;
    let next = at + LENGTHS[op]!;
    // Most instructions have a fixed length, and spare the call.
    if (next === at || next > end) next = nextInstruction(pool, at, start, end);
    if (USES_POOL[op]) visit(at + 1, op === Op.ldc);
    at = next;
  }
}
