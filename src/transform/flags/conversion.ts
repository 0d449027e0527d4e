// Between a variable's value and a field's.
import { Access, has } from "../../classfile/access.js";
import {
  doubleConstant,
  floatConstant,
  intConstant,
  longConstant,
  stringConstant,
  valueOf,
} from "../../classfile/constants.js";
import { classNameOf, isReference, STRING } from "../../classfile/descriptors.js";
import type { Value } from "../../config/value.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import type { Pushable } from "../fold/known.js";

const INTEGER_BITS: Readonly<Record<string, number>> = { B: 8, S: 16, I: 32, J: 64 };
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?[fd]?$/i;

/** The constants of an enum type; undefined for any other type, or one that cannot be found. */
export function enumConstantsOf(hierarchy: Hierarchy, type: string): string[] | undefined {
  const cls = type.startsWith("L") ? hierarchy.find(classNameOf(type)) : undefined;
  return cls && has(cls, Access.enum)
    ? cls.fields.filter((field) => has(field, Access.enum)).map(({ name }) => name)
    : undefined;
}

export function canBeFlag(hierarchy: Hierarchy, type: string): boolean {
  return isReference(type)
    ? classNameOf(type) === STRING || enumConstantsOf(hierarchy, type) !== undefined
    : type !== "V";
}

/** Undefined when the value does not fit the type. */
export function toFieldValue(hierarchy: Hierarchy, type: string, value: Value): Pushable | undefined {
  const text = String(value);
  if (isReference(type)) {
    if (classNameOf(type) === STRING) return stringConstant(text);
    return enumConstantsOf(hierarchy, type)?.includes(text)
      ? { kind: "enum", owner: classNameOf(type), name: text, fromFlag: true }
      : undefined;
  }
  if (type === "Z") return text === "true" || text === "false" ? intConstant(Number(text === "true")) : undefined;
  if (type === "C") return text.length === 1 ? intConstant(text.charCodeAt(0)) : undefined;
  if (type === "F" || type === "D") {
    const special = /^(NaN|-?Infinity)$/.test(text);
    if (!special && !DECIMAL.test(text)) return undefined;
    const constant = (type === "F" ? floatConstant : doubleConstant)(
      typeof value === "number" ? value : parseFloat(text),
    );
    return special || Number.isFinite(valueOf(constant)) ? constant : undefined;
  }
  const integer = /^[-+]?\d+$/.test(text) ? BigInt(text) : undefined;
  if (integer === undefined || BigInt.asIntN(INTEGER_BITS[type]!, integer) !== integer) return undefined;
  return type === "J" ? longConstant(integer) : intConstant(Number(integer));
}

/** As a condition sees it: a character and an enum constant are text. */
export function toVariableValue(type: string, value: Pushable): Value | undefined {
  if (value.kind === "null") return undefined;
  if (value.kind === "enum") return value.name;
  // The shortest decimal that is this float, so that `RATE == 0.1` holds for `0.1f`.
  if (value.kind === "float") {
    const exact = valueOf(value) as number;
    return (
      [6, 7, 8, 9].map((digits) => Number(exact.toPrecision(digits))).find((short) => Math.fround(short) === exact) ??
      exact
    );
  }
  if (value.kind !== "int") return valueOf(value);
  return type === "Z" ? value.value !== 0 : type === "C" ? String.fromCharCode(value.value) : BigInt(value.value);
}
