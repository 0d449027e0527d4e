// String concatenation of known values, through `invokedynamic` or a `StringBuilder`.
import type { Instruction } from "../../classfile/code.js";
import { isLiteral, valueOf, type Dynamic, type MemberRef } from "../../classfile/constants.js";
import { methodType, STRING } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import type { Known, Value } from "./known.js";

export const STRING_BUILDER = "java/lang/StringBuilder";
export const CONCAT_FACTORY = "java/lang/invoke/StringConcatFactory";
const [ARGUMENT_TAG, CONSTANT_TAG] = ["\u0001", "\u0002"];
/** So many characters fit in a constant, whichever they are. */
const LONGEST_TEXT = 0xffff / 3;

/** As `String.valueOf` gives it. The digits of a float depend on the JDK, and an enum may have its own `toString`. */
export function textOf(value: Value, type: string): string | undefined {
  if (value.kind === "null") return type.startsWith("[") ? undefined : "null";
  if (!isLiteral(value) || value.kind === "float" || value.kind === "double") return undefined;
  const plain = valueOf(value);
  return type === "Z" ? String(plain !== 0) : type === "C" ? String.fromCharCode(Number(plain)) : String(plain);
}

/** Whether compilers emit it for `+`. */
export function concatenates({ op, constant }: Instruction): boolean {
  if (constant?.kind === "callSite") return constant.bootstrap.member.owner === CONCAT_FACTORY;
  if (constant?.kind === "class") return op === Op.new && constant.name === STRING_BUILDER;
  return (
    constant?.kind === "method" &&
    (constant.owner === STRING_BUILDER || (constant.owner === STRING && constant.name === "valueOf"))
  );
}

export function builtString(text: string | undefined): Known | undefined {
  return text === undefined || text.length > LONGEST_TEXT ? undefined : { kind: "string", value: text, built: true };
}

export function concatenation({ bootstrap, descriptor, args }: Dynamic, inputs: readonly Value[]): Known | undefined {
  const [recipe = ARGUMENT_TAG.repeat(inputs.length), ...constants] = args.map((argument) =>
    argument.kind === "string" ? argument.value : undefined,
  );
  if (bootstrap.member.owner !== CONCAT_FACTORY) return undefined;
  const texts = methodType(descriptor).parameters.map((type, i) => textOf(inputs[i]!, type));
  const parts = [...recipe].map((part) =>
    part === ARGUMENT_TAG ? texts.shift() : part === CONSTANT_TAG ? constants.shift() : part,
  );
  return parts.includes(undefined) ? undefined : builtString(parts.join(""));
}

/** The result of a builder's method; for a constructor, the builder. */
export function builderResult(
  { name, descriptor }: MemberRef,
  [builder, ...rest]: readonly Value[],
): Known | undefined {
  const start = builder?.kind === "builder" ? builder.text : name === "<init>" ? "" : undefined;
  if (start === undefined || rest.length > 1) return undefined;
  if (name === "toString") return builtString(start);
  const [type = ""] = methodType(descriptor).parameters;
  // A constructor also takes a capacity, and throws on null.
  if (name === "<init>" ? rest.some(({ kind }) => kind !== "string") : name !== "append") return undefined;
  const added = rest[0] ? textOf(rest[0], type) : "";
  return added === undefined ? undefined : { kind: "builder", text: start + added };
}
