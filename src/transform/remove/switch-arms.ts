// Deletes the `case` arms of removed enum constants and types, however the compiler encoded the switch.
import { mapInstructions } from "../../classfile/code-edit.js";
import { memberOf, pushedInt, type Code, type Instruction } from "../../classfile/code.js";
import { intConstant, isMemberRef, type Constant, type Dynamic } from "../../classfile/constants.js";
import { classNameOf, descriptorOf, methodType } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import type { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { localFlowOf } from "../flow/locals.js";
import { originOf, soleProducer, stackValuesOf, type StackValues } from "../flow/stack-values.js";
import { enumLabel, SWITCH_BOOTSTRAPS } from "../fold/intrinsics.js";
import { renumberedConstants, switchesOnOrdinals } from "./enum-layout.js";
import { isOrdinalCall, switchTableOf } from "./switch-tables.js";

/** A case's new key, or undefined if its arm goes. */
type Rekey = (key: number) => number | undefined;
type Changes = Map<number, Partial<Instruction>>;

export function withoutRemovedArms(draft: Draft, code: Code): Code {
  if (!code.instructions.some(({ cases }) => cases)) return code;
  const values = stackValuesOf(code);
  const changes: Changes = new Map();
  code.instructions.forEach(({ cases }, index) => {
    // Kotlin joins the key of a null subject with the one from the table.
    for (const producer of (cases && values.inputs[index]![0]?.producers) ?? []) {
      const rekey =
        throughTable(draft, code, values, producer) ??
        onOrdinal(draft, code, producer) ??
        onPatterns(draft, code, values, producer, changes);
      if (!rekey || cases!.every(({ key }) => rekey(key) === key)) continue;
      changes.set(index, {
        cases: cases!.flatMap(({ key, target }) => (rekey(key) === undefined ? [] : { key: rekey(key)!, target })),
      });
    }
  });
  return changes.size === 0
    ? code
    : pruneCode(mapInstructions(code, (instruction, index) => ({ ...instruction, ...changes.get(index) })));
}

function throughTable(draft: Draft, code: Code, values: StackValues, index: number): Rekey | undefined {
  if (code.instructions[index]!.op !== Op.iaload) return undefined;
  const source = code.instructions[originOf(code, values, values.inputs[index]![0]) ?? -1]?.constant;
  const table = isMemberRef(source) ? switchTableOf(draft, source) : undefined;
  const gone = table?.constants.filter((constant) => draft.isRemoved(constant)).map(({ name }) => table.keys.get(name));
  return gone && ((key) => (gone.includes(key) ? undefined : key));
}

function onOrdinal(draft: Draft, code: Code, index: number): Rekey | undefined {
  const type = isOrdinalCall(code, index) ? memberOf(code.instructions[index]!).owner : undefined;
  const constants =
    type !== undefined &&
    draft.removedMembers.has(type) &&
    switchesOnOrdinals(draft, type, code.owner) &&
    renumberedConstants(draft, type);
  return constants ? (key) => (constants[key] ? constants[key].renumbered : key) : undefined;
}

/** The call site numbers its labels. So does the variable that tells it where to go on after a guard has failed. */
function onPatterns(draft: Draft, code: Code, values: StackValues, index: number, changes: Changes): Rekey | undefined {
  const site = code.instructions[index]!.constant;
  if (site?.kind !== "callSite" || site.bootstrap.member.owner !== SWITCH_BOOTSTRAPS) return undefined;
  const stays = site.args.map((label) => !isRemovedLabel(draft, site, label));
  const restarts = stays.includes(false) ? restartConstants(code, values, index) : undefined;
  if (!restarts) return undefined;
  const before = (key: number): number => stays.slice(0, key).filter(Boolean).length;
  changes.set(index, { constant: { ...site, args: site.args.filter((_, label) => stays[label]) } });
  for (const at of restarts) changes.set(at, { constant: intConstant(before(pushedInt(code.instructions[at])!)) });
  return (key) => (key < 0 ? key : stays[key] === false ? undefined : before(key));
}

function isRemovedLabel(draft: Draft, site: Dynamic, label: Constant): boolean {
  if (label.kind === "class") return draft.removalOfType(label.name) !== undefined;
  const byName = label.kind === "string" && site.bootstrap.member.name === "enumSwitch";
  const constant = byName
    ? { owner: classNameOf(methodType(site.descriptor).parameters[0]!), name: label.value }
    : enumLabel(label);
  return constant !== undefined && draft.isRemoved({ ...constant, descriptor: descriptorOf(constant.owner) });
}

/** Undefined unless the index to start from is always a constant. */
function restartConstants(code: Code, values: StackValues, site: number): number[] | undefined {
  const source = soleProducer(values.inputs[site]![1]);
  const stores = code.instructions[source ?? -1]?.op === Op.iload ? localFlowOf(code).writers.get(source!) : undefined;
  const sources = stores ? stores.map((store) => soleProducer(values.inputs[store]![0])) : [source];
  return sources.every((at) => pushedInt(code.instructions[at ?? -1]) !== undefined)
    ? (sources as number[])
    : undefined;
}
