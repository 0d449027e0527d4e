// How an enum's static initialiser makes its constants, and how to take some out.
import { Access, has } from "../../classfile/access.js";
import { attributeOf } from "../../classfile/attributes.js";
import { isSynthetic, type ClassFile, type Member } from "../../classfile/class-file.js";
import { editCode, mapInstructions, type Edits } from "../../classfile/code-edit.js";
import { memberOf, newCode, push, pushedInt, type Code } from "../../classfile/code.js";
import { classConstant, intConstant } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import type { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { originOf, soleProducer, stackValuesOf, type StackValues } from "../flow/stack-values.js";

interface Made {
  readonly field: Member;
  readonly ordinal: number;
  /** The instructions that make the object and push its ordinal. */
  readonly newAt: number;
  readonly ordinalAt: number;
}

export function isEnumConstant(member: Member): boolean {
  return has(member, Access.enum) && has(member, Access.static);
}

function constantsMadeBy(cls: ClassFile, code: Code, values: StackValues): Made[] {
  const ordinals = new Map<number | undefined, number | undefined>();
  return code.instructions.flatMap((instruction, index) => {
    if (instruction.op !== Op.invokespecial && instruction.op !== Op.putstatic) return [];
    const { owner, name, descriptor } = memberOf(instruction);
    const inputs = values.inputs[index]!;
    const newAt = originOf(code, values, inputs[0]);
    if (name === "<init>" && descriptor.startsWith("(Ljava/lang/String;I"))
      ordinals.set(newAt, soleProducer(inputs[2]));
    const field = instruction.op === Op.putstatic && owner === cls.name ? cls.member(name, descriptor) : undefined;
    const ordinalAt = ordinals.get(newAt);
    const ordinal = pushedInt(code.instructions[ordinalAt ?? -1]);
    return field && isEnumConstant(field) && ordinal !== undefined
      ? { field, ordinal, newAt: newAt!, ordinalAt: ordinalAt! }
      : [];
  });
}

const layouts = new WeakMap<ClassFile, readonly Made[] | undefined>();

/** In order. Undefined for an enum that is made in a way that is not understood, as Groovy's are. */
function layoutOf(cls: ClassFile): readonly Made[] | undefined {
  if (!layouts.has(cls)) {
    const initialiser = cls.member("<clinit>", "()V");
    const code = initialiser && attributeOf(initialiser, "Code");
    const made = code ? constantsMadeBy(cls, code, stackValuesOf(code)) : [];
    const isWhole =
      made.length === cls.fields.filter(isEnumConstant).length && made.every(({ ordinal }, i) => ordinal === i);
    layouts.set(cls, isWhole ? made : undefined);
  }
  return layouts.get(cls);
}

/** Each constant with its old ordinal and, unless it is removed, its new one. */
export function renumberedConstants(
  draft: Draft,
  name: string,
): { field: Member; ordinal: number; renumbered?: number }[] | undefined {
  const cls = draft.program.classes.get(name);
  let next = 0;
  return (
    cls &&
    layoutOf(cls)?.map(({ field, ordinal }) => ({
      field,
      ordinal,
      renumbered: draft.isRemoved(field) ? undefined : next++,
    }))
  );
}

/**
 * Whether a `switch` on `ordinal()` in `user` is the compiler's own. From version 21, javac uses no table for an enum
 * in the same top-level class. That version also began to describe the parameter of `valueOf`, with no name unless asked.
 */
export function switchesOnOrdinals({ program: { classes }, hierarchy }: Draft, name: string, user: string): boolean {
  const topLevelOf = (each: string): string =>
    classes.has(each) ? hierarchy.enclosing(classes.get(each)!).at(-1)!.name : each;
  const valueOf = classes.get(name)?.member("valueOf", `(Ljava/lang/String;)L${name};`);
  const [parameter] = (valueOf && attributeOf(valueOf, "MethodParameters")) ?? [];
  if (!parameter || topLevelOf(name) !== topLevelOf(user)) return false;
  const table = `$SwitchMap$${name.replaceAll("/", "$")}`;
  const prefix = `${topLevelOf(name)}$`;
  return (
    parameter.name === undefined ||
    ![...classes.values()].some((cls) => cls.name.startsWith(prefix) && cls.membersNamed(table).length > 0)
  );
}

/** Closes up the ordinals and the array behind `values()`. The constants' own statements go as any field's do. */
export function withoutRemovedConstants(draft: Draft, method: Member, original: Code): Code {
  const cls = draft.classOf(method);
  const isValues = method.name === "$values" && isSynthetic(method);
  const constants =
    has(cls, Access.enum) && (isValues || method.name === "<clinit>")
      ? renumberedConstants(draft, cls.name)
      : undefined;
  if (!constants?.some(({ renumbered }) => renumbered === undefined)) return original;
  const kept = constants.flatMap(({ field, renumbered }) => (renumbered === undefined ? [] : field));
  if (isValues) return valuesBody(method, kept, original);

  const code = pruneCode(original);
  const values = stackValuesOf(code);
  const made = constantsMadeBy(cls, code, values);
  const edits: Edits = new Map();
  const setInt = (at: number | undefined, value: number): void =>
    void (at !== undefined && edits.set(at, [push(intConstant(value))]));
  for (const { field, ordinalAt } of made) if (kept.includes(field)) setInt(ordinalAt, kept.indexOf(field));

  const array = valuesArrayIn(cls, code, values);
  const deleted = new Set<number>();
  code.instructions.forEach(({ op }, index) => {
    const [target, position, element] = values.inputs[index]!;
    if (op !== Op.aastore || array === undefined || originOf(code, values, target) !== array) return;
    // Older Kotlin compilers make each constant right inside the array's initialiser.
    const source = originOf(code, values, element) ?? 0;
    const read = code.instructions[source]!;
    const field =
      read.op === Op.getstatic ? draft.own(memberOf(read)) : made.find(({ newAt }) => newAt === source)?.field;
    if (field && kept.includes(field)) return setInt(soleProducer(position), kept.indexOf(field));
    for (let at = soleProducer(target)!; at <= index; at++) deleted.add(at);
  });
  if (array !== undefined) setInt(soleProducer(values.inputs[array]![0]), kept.length);
  for (const at of deleted) edits.set(at, []);
  return editCode(
    mapInstructions(code, (instruction, at) =>
      deleted.has(at - 1) && deleted.has(at) ? { ...instruction, frame: undefined } : instruction,
    ),
    edits,
  );
}

/** The `anewarray` whose result goes into the synthetic field that `values()` copies. */
function valuesArrayIn(cls: ClassFile, code: Code, values: StackValues): number | undefined {
  const store = code.instructions.findIndex((instruction) => {
    const field = instruction.op === Op.putstatic && cls.member(memberOf(instruction).name, `[L${cls.name};`);
    return field && isSynthetic(field);
  });
  const array = originOf(code, values, values.inputs[store]?.[0]);
  return code.instructions[array ?? -1]?.op === Op.anewarray ? array : undefined;
}

function valuesBody(method: Member, constants: readonly Member[], old: Code): Code {
  const stores = constants.flatMap(({ owner, name, descriptor }, ordinal) => [
    { op: Op.dup },
    push(intConstant(ordinal)),
    { op: Op.getstatic, constant: { kind: "field", owner, name, descriptor } as const },
    { op: Op.aastore },
  ]);
  const body = [
    push(intConstant(constants.length)),
    { op: Op.anewarray, constant: classConstant(method.owner) },
    ...stores,
    { op: Op.areturn },
  ];
  return newCode(
    method,
    4,
    body.map((instruction) => ({ ...instruction, line: old.instructions[0]!.line })),
  );
}
