// The JVM's arithmetic, conversions and comparisons (JVMS 6.5), on known values.
import {
  doubleConstant,
  floatConstant,
  intConstant,
  isLiteral,
  longConstant,
  valueOf,
  type Literal,
} from "../../classfile/constants.js";
import { MNEMONICS, Op } from "../../classfile/opcodes.js";
import { NULL, sameObject, type Known, type Value } from "./known.js";

type Operation<T> = (a: T, b: T) => T | undefined;

/** On 64 bits; an int is widened first and narrowed after. */
const INTEGRAL: Readonly<Record<string, Operation<bigint>>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => (b === 0n ? undefined : a / b),
  rem: (a, b) => (b === 0n ? undefined : a % b),
  neg: (a) => -a,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};

/** A float's operation, done on doubles and rounded once, gives the same result. */
const FLOATING: Readonly<Record<string, Operation<number>>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  neg: (a) => -a,
};

/** Undefined where an input is unknown or the instruction would throw. */
export function compute(op: number, inputs: readonly Value[]): Known | undefined {
  const numbers = inputs.flatMap((input) =>
    isLiteral(input) && input.kind !== "string" ? (valueOf(input) as number | bigint) : [],
  );
  if (numbers.length < inputs.length) return absorbed(op, inputs);
  const [a, b = 0] = numbers as [number | bigint, (number | bigint)?];
  const mnemonic = MNEMONICS[op]!;
  if (op >= Op.lcmp) return intConstant(a < b ? -1 : a > b ? 1 : a === b ? 0 : mnemonic.endsWith("g") ? 1 : -1);
  if (op >= Op.i2l) return convert(a, mnemonic[2]!);
  const [type, name] = [mnemonic[0]!, mnemonic.slice(1)];
  if (type === "f" || type === "d") return convert(FLOATING[name]!(Number(a), Number(b))!, type);
  const bits = type === "i" ? 32 : 64;
  const distance = BigInt(b) & BigInt(bits - 1);
  const shifted =
    name === "shl" ? BigInt(a) << distance : (name === "shr" ? BigInt(a) : BigInt.asUintN(bits, BigInt(a))) >> distance;
  const result = name.includes("sh") ? shifted : INTEGRAL[name]!(BigInt(a), BigInt(b));
  return result === undefined ? undefined : convert(result, type);
}

/** `false & other` and `true | other` do not depend on the other. */
function absorbed(op: number, inputs: readonly Value[]): Known | undefined {
  if (op === Op.iand) return inputs.some((input) => isZero(input) === true) ? intConstant(0) : undefined;
  return op === Op.ior && inputs.some((input) => isZero(input) === false) ? { kind: "nonZero" } : undefined;
}

function isZero(value: Value): boolean | undefined {
  return value.kind === "int" ? value.value === 0 : value.kind === "nonZero" ? false : undefined;
}

function convert(value: number | bigint, type: string): Literal | undefined {
  if (type === "d") return doubleConstant(Number(value));
  // A large long would be rounded twice on its way through a double.
  if (type === "f")
    return typeof value === "bigint" && !Number.isSafeInteger(Number(value)) ? undefined : floatConstant(Number(value));
  const integer = typeof value === "bigint" ? value : saturate(value, type === "l" ? 64 : 32);
  if (type === "l") return longConstant(integer);
  return intConstant(
    Number(
      type === "c" ? BigInt.asUintN(16, integer) : BigInt.asIntN(type === "b" ? 8 : type === "s" ? 16 : 32, integer),
    ),
  );
}

function saturate(value: number, bits: number): bigint {
  const limit = 2 ** (bits - 1);
  if (Number.isNaN(value)) return 0n;
  return value >= limit ? BigInt(limit) - 1n : BigInt(Math.trunc(Math.max(value, -limit)));
}

/** Whether a conditional jump is taken; undefined if that is not known. */
export function isTaken(op: number, inputs: readonly Value[]): boolean | undefined {
  const [a, b] = inputs as [Value, Value?];
  if (op >= Op.if_acmpeq) {
    const same = sameObject(a, b ?? NULL);
    return same === undefined ? undefined : same === (op === Op.if_acmpeq || op === Op.ifnull);
  }
  if (a.kind === "nonZero" && (op === Op.ifeq || op === Op.ifne)) return op === Op.ifne;
  if (a.kind !== "int" || (b && b.kind !== "int")) return undefined;
  const [x, y] = [a.value, b?.value ?? 0];
  return [x === y, x !== y, x < y, x >= y, x > y, x <= y][(op - Op.ifeq) % 6];
}

/** `String.hashCode`. */
export function javaHashCode(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}
