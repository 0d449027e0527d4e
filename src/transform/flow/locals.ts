// Which loads of a local variable see which stores.
import { mapFrames } from "../../classfile/code-edit.js";
import { Verify, type Code, type Instruction, type LocalVariable } from "../../classfile/code.js";
import { isStore, Op } from "../../classfile/opcodes.js";
import { addTo } from "../../program/multimap.js";
import { handlerTargets, successorsOf } from "./control-flow.js";

export interface LocalFlow {
  /** By the index of a store. */
  readonly readers: ReadonlyMap<number, readonly number[]>;
  /** By the index of a load. */
  readonly writers: ReadonlyMap<number, readonly number[]>;
}

const reads = ({ op, local }: Instruction, slot: number): boolean => local === slot && !isStore(op);
const writes = ({ op, local }: Instruction, slot: number): boolean => local === slot && (isStore(op) || op === Op.iinc);

export function localFlowOf(code: Code): LocalFlow {
  const { instructions } = code;
  const catchers = handlerTargets(code);
  const readers = new Map<number, number[]>();
  const writers = new Map<number, number[]>();
  instructions.forEach((store, index) => {
    const slot = store.local;
    if (slot === undefined || !writes(store, slot)) return;
    const reached = new Set(successorsOf(code, index));
    for (const at of reached) {
      if (reads(instructions[at]!, slot)) {
        addTo(readers, index, at);
        addTo(writers, at, index);
      }
      for (const next of catchers[at] ?? []) reached.add(next);
      if (!writes(instructions[at]!, slot)) for (const next of successorsOf(code, at)) reached.add(next);
    }
  });
  return { readers, writers };
}

/** After stores to these slots were deleted: takes them out of each frame from which no load of them can be reached. */
export function forgetDeadLocals(code: Code, slots: ReadonlySet<number>): Code {
  if (slots.size === 0) return code;
  const { instructions } = code;
  const catchers = handlerTargets(code);
  const predecessors = new Map<number, number[]>();
  const covered = new Map<number, number[]>();
  instructions.forEach((_, index) => {
    for (const next of successorsOf(code, index)) addTo(predecessors, next, index);
    for (const next of catchers[index] ?? []) addTo(covered, next, index);
  });
  const liveAt = new Map<number, ReadonlySet<number>>();
  for (const slot of slots) {
    const live = new Set(instructions.flatMap((instruction, index) => (reads(instruction, slot) ? index : [])));
    for (const index of live) {
      for (const earlier of predecessors.get(index) ?? []) if (!writes(instructions[earlier]!, slot)) live.add(earlier);
      for (const earlier of covered.get(index) ?? []) live.add(earlier);
    }
    liveAt.set(slot, live);
  }
  const isUsed = ({ start, end, slot }: LocalVariable): boolean =>
    !slots.has(slot) ||
    slot < code.entryLocals.length ||
    instructions.slice(Math.max(0, start - 1), end).some(({ local }) => local === slot);
  return mapFrames(
    { ...code, variables: code.variables.filter(isUsed), genericVariables: code.genericVariables.filter(isUsed) },
    (frame, index) => ({
      ...frame,
      locals: frame.locals.map((type, slot) =>
        liveAt.get(slot)?.has(index) === false && type !== Verify.uninitializedThis ? Verify.top : type,
      ),
    }),
  );
}
