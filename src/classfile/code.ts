// A method's code, in a form that can be edited. An instruction's index in the list is its label: jumps, handlers,
// local variables and type annotations all hold indexes, and `editCode` keeps them true.
import { Access } from "./access.js";
import type { TypeAnnotation } from "./annotations.js";
import {
  doubleConstant,
  floatConstant,
  intConstant,
  longConstant,
  type Constant,
  type MemberName,
  type MemberRef,
} from "./constants.js";
import { classNameOf, isReference, methodType, OBJECT, slotsOf } from "./descriptors.js";
import { Op } from "./opcodes.js";

/** The verification types that are only a tag (JVMS 4.7.4). */
export const Verify = { top: 0, int: 1, float: 2, double: 3, long: 4, null: 5, uninitializedThis: 6 } as const;

/** A tag of `Verify`, a class or array as a Class entry spells it, or the uninitialised result of a `new`. */
export type VerificationType = number | string | { readonly newAt: number };

export interface Frame {
  /** One for each slot: a long or a double is followed by `top`. */
  readonly locals: readonly VerificationType[];
  /** One for each value. */
  readonly stack: readonly VerificationType[];
}

export interface SwitchCase {
  readonly key: number;
  readonly target: number;
}

/**
 * Each operation has one spelling, and the writer picks the shortest encoding: `ldc` stands for every constant but
 * null, `iload` also for `iload_0` and `wide iload`, `goto` for `goto_w`, and `lookupswitch` for both switches.
 */
export interface Instruction {
  readonly op: number;
  readonly constant?: Constant;
  readonly local?: number;
  /** The step of `iinc`, the type code of `newarray`, or the dimensions of `multianewarray`. */
  readonly operand?: number;
  /** A jump's target, or a switch's default. */
  readonly target?: number;
  readonly cases?: readonly SwitchCase[];
  readonly line?: number;
  /** The stack map frame just before this instruction. */
  readonly frame?: Frame;
}

export interface Handler {
  readonly start: number;
  readonly end: number;
  readonly target: number;
  /** Undefined catches everything. */
  readonly type?: string;
}

export interface LocalVariable {
  readonly start: number;
  readonly end: number;
  readonly name: string;
  /** A descriptor, or in `genericVariables` a signature. */
  readonly type: string;
  readonly slot: number;
}

export interface MethodHeader extends MemberName {
  readonly access: number;
}

export interface Code {
  /** The class that it is in. */
  readonly owner: string;
  readonly maxStack: number;
  readonly maxLocals: number;
  readonly entryLocals: readonly VerificationType[];
  readonly instructions: readonly Instruction[];
  readonly handlers: readonly Handler[];
  readonly variables: readonly LocalVariable[];
  readonly genericVariables: readonly LocalVariable[];
  /** Their offsets and ranges count instructions. */
  readonly typeAnnotations: readonly (TypeAnnotation & { readonly visible: boolean })[];
  /** The names of attributes that were in it and are not understood. */
  readonly unknownAttributes: readonly string[];
}

export function verificationType(descriptor: string): VerificationType {
  if (isReference(descriptor)) return classNameOf(descriptor);
  return descriptor === "J"
    ? Verify.long
    : descriptor === "D"
      ? Verify.double
      : descriptor === "F"
        ? Verify.float
        : Verify.int;
}

export function isWide(type: VerificationType | undefined): boolean {
  return type === Verify.long || type === Verify.double;
}

export function toSlots(types: readonly VerificationType[]): VerificationType[] {
  const slots: VerificationType[] = [];
  for (const type of types) {
    slots.push(type);
    if (isWide(type)) slots.push(Verify.top);
  }
  return slots;
}

export function entryLocalsOf({ owner, name, descriptor, access }: MethodHeader): VerificationType[] {
  const isStatic = (access & Access.static) !== 0 || name === "<clinit>";
  const receiver = isStatic ? [] : [name === "<init>" && owner !== OBJECT ? Verify.uninitializedThis : owner];
  return toSlots([...receiver, ...methodType(descriptor).parameters.map(verificationType)]);
}

export function newCode(method: MethodHeader, maxStack: number, instructions: readonly Instruction[]): Code {
  const entryLocals = entryLocalsOf(method);
  const tables = { handlers: [], variables: [], genericVariables: [], typeAnnotations: [], unknownAttributes: [] };
  return { owner: method.owner, maxStack, maxLocals: entryLocals.length, entryLocals, instructions, ...tables };
}

/** The member that a field or invoke instruction names. */
export function memberOf({ constant }: Instruction): MemberRef {
  return constant as MemberRef;
}

export function push(constant: Constant): Instruction {
  return { op: Op.ldc, constant };
}

/** The int that an instruction pushes, if that is all it does. */
export function pushedInt(instruction: Instruction | undefined): number | undefined {
  return instruction?.op === Op.ldc && instruction.constant?.kind === "int" ? instruction.constant.value : undefined;
}

/** Pushes zero, false or null; nothing for `V`. */
export function pushDefault(type: string): Instruction[] {
  if (type === "V") return [];
  if (isReference(type)) return [{ op: Op.aconst_null }];
  return [
    push(
      type === "J"
        ? longConstant(0n)
        : type === "D"
          ? doubleConstant(0)
          : type === "F"
            ? floatConstant(0)
            : intConstant(0),
    ),
  ];
}

/** The member of a family such as `iload`...`aload` that suits the type, given the family's first. */
export function typedOp(intOp: number, type: string): number {
  return intOp + (isReference(type) ? 4 : "JFD".indexOf(type) + 1);
}

export function returnOf(type: string): Instruction {
  return { op: type === "V" ? Op.return : typedOp(Op.ireturn, type) };
}

export function popOf(type: string): Instruction[] {
  return type === "V" ? [] : [{ op: slotsOf(type) === 2 ? Op.pop2 : Op.pop }];
}

/** Where an instruction may jump to, a switch's default first. */
export function targetsOf({ target, cases }: Instruction): number[] {
  if (target === undefined) return [];
  return cases ? [target, ...cases.map((arm) => arm.target)] : [target];
}
