// The tables through which a `switch` on an enum finds its case: javac's `$SwitchMap$`, ecj's `$SWITCH_TABLE$` and
// Kotlin's `$EnumSwitchMapping$`. Each is filled by statements of the form `table[E.CONSTANT.ordinal()] = key`.
import { attributeOf } from "../../classfile/attributes.js";
import type { Member } from "../../classfile/class-file.js";
import { memberOf, pushedInt, type Code } from "../../classfile/code.js";
import { isMethod, type MemberName, type MemberRef } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import type { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { originOf, stackValuesOf, type StackValues } from "../flow/stack-values.js";
import { Statements } from "../flow/statements.js";

export interface SwitchTable {
  readonly constants: readonly MemberRef[];
  /** By the constant's name. */
  readonly keys: ReadonlyMap<string, number>;
}

export function isSwitchTable({ name, descriptor }: MemberName): boolean {
  return descriptor.endsWith("[I") && /^\$(SwitchMap|SWITCH_TABLE|EnumSwitchMapping)\$/.test(name);
}

export function isOrdinalCall({ instructions }: Code, index: number | undefined): boolean {
  const instruction = instructions[index ?? -1];
  return (
    instruction?.op === Op.invokevirtual &&
    memberOf(instruction).name === "ordinal" &&
    memberOf(instruction).descriptor === "()I"
  );
}

function rowsIn(
  code: Code,
  values: StackValues,
): { index: number; table?: string; constant: MemberRef; key: number }[] {
  const { instructions } = code;
  return instructions.flatMap(({ op }, index) => {
    if (op !== Op.iastore) return [];
    const [array, position, value] = values.inputs[index]!.map((input) => originOf(code, values, input));
    const read = isOrdinalCall(code, position)
      ? instructions[originOf(code, values, values.inputs[position!]![0]) ?? -1]
      : undefined;
    const key = pushedInt(instructions[value ?? -1]);
    if (read?.op !== Op.getstatic || key === undefined) return [];
    // A table that is built in a local variable is stored once it is full.
    const field =
      instructions[array ?? -1]?.op === Op.getstatic
        ? instructions[array!]
        : instructions.find((each, at) => at > index && each.op === Op.putstatic);
    return { index, table: field && memberOf(field).name, constant: memberOf(read), key };
  });
}

const tables = new WeakMap<Member, SwitchTable>();

/** The table that a field holds or a method returns, as the input has it. */
export function switchTableOf(draft: Draft, reference: MemberName): SwitchTable | undefined {
  const member = isSwitchTable(reference) ? draft.own(reference) : undefined;
  const filler = member && (isMethod(member) ? member : draft.classOf(member).member("<clinit>", "()V"));
  const code = filler && attributeOf(filler, "Code");
  if (!member || !code) return undefined;
  if (!tables.has(member)) {
    const rows = rowsIn(code, stackValuesOf(code)).filter(({ table }) => table === member.name);
    if (rows.length === 0) return undefined;
    tables.set(member, {
      constants: rows.map(({ constant }) => constant),
      keys: new Map(rows.map(({ constant, key }) => [constant.name, key])),
    });
  }
  return tables.get(member);
}

export function fillsSwitchTables(draft: Draft, method: Member): boolean {
  return (
    isSwitchTable(method) ||
    (method.name === "<clinit>" &&
      draft.classOf(method).fields.some((field) => isSwitchTable(field) && !field.name.startsWith("$SWITCH")))
  );
}

export function withoutRemovedRows(draft: Draft, original: Code): Code {
  const statements = new Statements(pruneCode(original));
  const rows = rowsIn(statements.code, statements.values).filter(({ constant }) => draft.isRemoved(constant));
  return rows.length === 0 ? original : statements.delete(rows.map(({ index }) => statements.around(index)));
}
