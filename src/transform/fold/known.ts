// The values that folding can know.
import { push, type Instruction } from "../../classfile/code.js";
import { intConstant, isLiteral, type Literal } from "../../classfile/constants.js";
import { descriptorOf } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";

export interface EnumConstant {
  readonly kind: "enum";
  readonly owner: string;
  readonly name: string;
  /** It is a flag's value. A plain read of an enum constant is less sure: it is null while its class is initialised. */
  readonly fromFlag: boolean;
}

/** What an instruction can push in place of a read. */
export type Pushable = Literal | EnumConstant | { readonly kind: "null" };

/** A constant's ordinal keeps its name, for a switch table to look up. A library's has no number that holds in every version. */
export type Ordinal =
  | { readonly kind: "ordinal"; readonly name: string }
  /** `caseKey` is what a `switch` on the enum has for it, which is out of date where an earlier constant is removed. */
  | { readonly kind: "int"; readonly name: string; readonly value: number; readonly caseKey: number };

export type Known =
  | Pushable
  | Ordinal
  /** Put together at run time, so it equals a constant without being the same object. */
  | { readonly kind: "string"; readonly value: string; readonly built: true }
  /** A `StringBuilder` whose constructor has yet to run. */
  | { readonly kind: "newBuilder"; readonly at: number }
  /** A `StringBuilder` to which this is the only reference. */
  | { readonly kind: "builder"; readonly text: string }
  /** One of a few ints, such as the arm at which a pattern `switch` goes on after a guard has failed. */
  | { readonly kind: "oneOf"; readonly values: readonly number[] }
  /** As `true | other` is. */
  | { readonly kind: "nonZero" }
  /** A compiler's table for a `switch` on an enum, from constant to case key. */
  | { readonly kind: "switchTable"; readonly keys: ReadonlyMap<string, number> };

export type Value = Known | { readonly kind: "unknown"; readonly wide: boolean };

export const NULL: Pushable = { kind: "null" };
const NARROW: Value = { kind: "unknown", wide: false };
const WIDE: Value = { kind: "unknown", wide: true };

export const unknown = (wide = false): Value => (wide ? WIDE : NARROW);

export function isWideValue(value: Value): boolean {
  return value === WIDE || value.kind === "long" || value.kind === "double";
}

export function isPushable(value: Value | undefined): value is Pushable {
  return value !== undefined && (isLiteral(value) || value.kind === "enum" || value.kind === "null");
}

export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || Object.keys(a).length !== Object.keys(b).length) return false;
  return Object.entries(a).every(([key, part]) => part === (b as Record<string, unknown>)[key]);
}

const MOST_CHOICES = 16;

/** The ints that a value can be, if they are known. */
export function choicesOf(value: Value | undefined): readonly number[] | undefined {
  if (value?.kind === "oneOf") return value.values;
  return value?.kind === "int" && !("caseKey" in value) ? [value.value] : undefined;
}

export function oneOf(choices: readonly number[]): Value {
  const values = [...new Set(choices)];
  if (values.length === 1) return intConstant(values[0]!);
  return values.length <= MOST_CHOICES ? { kind: "oneOf", values } : unknown();
}

/** What holds where two paths meet; `ours` itself if that covers both. */
export function join(ours: Value, theirs: Value): Value {
  if (ours.kind === "unknown" || sameValue(ours, theirs)) return ours;
  const [known, added] = [choicesOf(ours), choicesOf(theirs)];
  if (!known || !added) return unknown(isWideValue(ours));
  return added.every((choice) => known.includes(choice)) ? ours : oneOf([...known, ...added]);
}

export function pushOf(value: Pushable): Instruction {
  if (value.kind === "null") return { op: Op.aconst_null };
  if (value.kind !== "enum") return push(value);
  return {
    op: Op.getstatic,
    constant: { kind: "field", owner: value.owner, name: value.name, descriptor: descriptorOf(value.owner) },
  };
}

/** What `equals` says of two references; undefined if that is not known. */
export function areEqual(a: Value, b: Value): boolean | undefined {
  if (!isPushable(a) || !isPushable(b)) return undefined;
  if (a.kind === "string" && b.kind === "string") return a.value === b.value;
  const unsure = (value: Value): boolean => value.kind === "enum" && !value.fromFlag;
  if (a.kind === "enum" && b.kind === "enum")
    return unsure(a) && unsure(b) ? undefined : a.owner === b.owner && a.name === b.name;
  return unsure(a) || unsure(b) ? undefined : sameValue(a, b);
}

/** What `==` says of them. String constants are interned. */
export function sameObject(a: Value, b: Value): boolean | undefined {
  const equal = areEqual(a, b);
  return equal && ("built" in a || "built" in b) ? undefined : equal;
}
