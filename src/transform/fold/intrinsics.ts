// Calls whose result follows from known arguments, and that do nothing else: those that compilers emit for `switch`,
// `==` and null checks, and those that a flag's initialiser uses to keep javac from inlining it.
import {
  intConstant,
  longConstant,
  stringConstant,
  type Constant,
  type Dynamic,
  type MemberRef,
} from "../../classfile/constants.js";
import { methodType, OBJECT, STRING } from "../../classfile/descriptors.js";
import { javaHashCode } from "./arithmetic.js";
import { builderResult, builtString, STRING_BUILDER, textOf } from "./concatenation.js";
import { areEqual, choicesOf, oneOf, type EnumConstant, type Known, type Ordinal, type Value } from "./known.js";

export const SWITCH_BOOTSTRAPS = "java/lang/runtime/SwitchBootstraps";
const EQUALITY = new Set(["java/util/Objects.equals", "kotlin/jvm/internal/Intrinsics.areEqual"]);

const truth = (holds: boolean | undefined): Known | undefined =>
  holds === undefined ? undefined : intConstant(Number(holds));

export function callResult(
  call: MemberRef,
  isStatic: boolean,
  inputs: readonly Value[],
  ordinalOf: (constant: EnumConstant) => Ordinal | undefined,
): Known | undefined {
  const { owner, name, descriptor } = call;
  const [first, second] = inputs;
  if (!first || first.kind === "unknown") return undefined;
  if (owner === STRING_BUILDER) return builderResult(call, inputs);
  const isObject = first.kind === "string" || (first.kind === "enum" && first.fromFlag);
  if (isStatic) {
    if (EQUALITY.has(`${owner}.${name}`) && descriptor === "(Ljava/lang/Object;Ljava/lang/Object;)Z")
      return truth(areEqual(first, second!));
    if (owner === STRING && name === "valueOf")
      return builtString(textOf(first, methodType(descriptor).parameters[0]!));
    if (owner === "java/util/Objects" && name === "requireNonNull") return isObject && !second ? first : undefined;
    return first.kind === "string" && !second ? parsed(`${owner}.${name}`, first.value) : undefined;
  }
  if (name === "equals" && descriptor === "(Ljava/lang/Object;)Z")
    return first.kind === "null" ? undefined : truth(areEqual(first, second!));
  if (first.kind === "string") return onString(name + descriptor, first.value, second);
  if (first.kind !== "enum" || !isObject) return undefined;
  if (name + descriptor === "name()Ljava/lang/String;") return stringConstant(first.name);
  return name + descriptor === "ordinal()I" ? (ordinalOf(first) ?? { kind: "ordinal", name: first.name }) : undefined;
}

function parsed(method: string, text: string): Known | undefined {
  if (method === "java/lang/Boolean.parseBoolean") return truth(/^true$/i.test(text));
  if (method === "java/lang/Integer.parseInt" && /^-?\d{1,9}$/.test(text)) return intConstant(Number(text));
  return method === "java/lang/Long.parseLong" && /^-?\d{1,18}$/.test(text) ? longConstant(BigInt(text)) : undefined;
}

function onString(method: string, text: string, argument: Value | undefined): Known | undefined {
  if (method === "hashCode()I") return intConstant(javaHashCode(text));
  if (method === "length()I") return intConstant(text.length);
  if (method === "isEmpty()Z") return truth(text === "");
  if (method === "intern()Ljava/lang/String;") return stringConstant(text);
  if (method === "toString()Ljava/lang/String;") return builtString(text);
  if (argument?.kind !== "string") return undefined;
  const other = argument.value;
  if (method === "startsWith(Ljava/lang/String;)Z") return truth(text.startsWith(other));
  if (method === "endsWith(Ljava/lang/String;)Z") return truth(text.endsWith(other));
  if (method === "contains(Ljava/lang/CharSequence;)Z") return truth(text.includes(other));
  const isAscii = !/[^ -~]/.test(text + other);
  return method === "equalsIgnoreCase(Ljava/lang/String;)Z" && isAscii
    ? truth(text.toLowerCase() === other.toLowerCase())
    : undefined;
}

/** The enum constant that an `EnumDesc` label of a pattern `switch` names. */
export function enumLabel(label: Constant): { owner: string; name: string } | undefined {
  if (label.kind !== "dynamic" || label.descriptor !== "Ljava/lang/Enum$EnumDesc;") return undefined;
  const [, type, name] = label.args;
  const owner = type?.kind === "dynamic" ? type.args[1] : undefined;
  return owner?.kind === "string" && name?.kind === "string"
    ? { owner: owner.value.replaceAll(".", "/"), name: name.value }
    : undefined;
}

/** The arms that a pattern `switch` can pick. */
export function patternSwitchResult(site: Dynamic, [subject, restart]: readonly Value[]): Value | undefined {
  if (site.bootstrap.member.owner !== SWITCH_BOOTSTRAPS || !subject) return undefined;
  const arms = choicesOf(restart)?.map((first) => matchingArm(site, subject, first));
  return arms?.every((arm) => arm !== undefined) ? oneOf(arms) : undefined;
}

function matchingArm({ bootstrap, args }: Dynamic, subject: Value, first: number): number | undefined {
  if (subject.kind === "null") return -1;
  if (subject.kind !== "string" && !(subject.kind === "enum" && subject.fromFlag)) return undefined;
  const type = subject.kind === "enum" ? subject.owner : STRING;
  const byName = subject.kind === "string" || bootstrap.member.name === "enumSwitch";
  for (let arm = Math.max(0, first); arm < args.length; arm++) {
    const label = args[arm]!;
    const text = subject.kind === "enum" ? subject.name : subject.value;
    if (label.kind === "class") return label.name === type || label.name === OBJECT ? arm : undefined;
    const constant = enumLabel(label);
    if (label.kind === "string" ? byName && label.value === text : constant?.owner === type && constant.name === text)
      return arm;
    if (label.kind !== "string" && !constant) return undefined;
  }
  return args.length;
}
