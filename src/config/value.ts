import { fail } from "../diagnostics/diagnostic.js";

/** A build variable's value. Integers are `bigint`, so that every Java `long` is exact; `number` is for fractions. */
export type Value = boolean | bigint | number | string;

export function fitsLong(integer: bigint): boolean {
  return BigInt.asIntN(64, integer) === integer;
}

/** Reads the argument of `-D`: `name` or `name=value`. */
export function parseDefinition(text: string): [string, Value] {
  const equals = text.indexOf("=");
  const name = (equals < 0 ? text : text.slice(0, equals)).trim();
  if (name === "") fail("usage", `-D ${text} names no variable`, { help: "write -D name or -D name=value" });
  return [name, equals < 0 ? true : spelledValue(text.slice(equals + 1))];
}

function spelledValue(text: string): Value {
  if (text === "true" || text === "false") return text === "true";
  // `007`, `+1` and `-0` stay text: a String flag must get them as typed.
  return /^(0|-?[1-9]\d{0,18})$/.test(text) && fitsLong(BigInt(text)) ? BigInt(text) : text;
}

/** A value with its type, for messages: `the integer 3`. */
export function describeValue(value: Value): string {
  if (typeof value === "string") return `the text '${value}'`;
  if (typeof value === "boolean") return `the boolean ${value}`;
  return `the ${typeof value === "bigint" ? "integer" : "fraction"} ${value}`;
}
