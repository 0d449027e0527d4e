// A method's code as text. It shows the bytes as they are, with offsets and the real mnemonics, as javap does.
import { attributeOf, findAttribute } from "./attributes.js";
import type { Member } from "./class-file.js";
import { instructionOffsets } from "./code-reader.js";
import type { Instruction } from "./code.js";
import { valueOf, type Constant, type Literal } from "./constants.js";
import { descriptorOf, javaMember, javaType, methodType } from "./descriptors.js";
import { LENGTHS, MNEMONICS, Op } from "./opcodes.js";

const ARRAY_TYPES = "ZCFDBSIJ";
const FIRST_ARRAY_TYPE = 4;
/** `Code` starts with the stack's size, the locals' size and the code's length. */
const CODE_HEADER_SIZE = 8;

/** A line for each instruction, switch arm and handler; none without code. The method must not have been edited. */
export function disassemble(method: Member): string[] {
  const code = attributeOf(method, "Code");
  const raw = findAttribute(method, "Code")?.raw;
  if (!code || !raw) return [];
  const { bytes } = raw.pool;
  const start = raw.start + CODE_HEADER_SIZE;
  const offsets = instructionOffsets(raw.pool, start, start + bytes.readUInt32BE(start - 4));
  const width = String(offsets.at(-1)).length;
  const lines = code.instructions.flatMap((instruction, i) => {
    const at = start + offsets[i]!;
    const op = bytes[at]!;
    const mnemonic = op === Op.wide ? `${MNEMONICS[bytes[at + 1]!]}_w` : MNEMONICS[op]!;
    const operands = LENGTHS[op] === 1 ? "" : ` ${operandsText(instruction, offsets)}`;
    const { line } = instruction;
    const comment = line === undefined || line === code.instructions[i - 1]?.line ? "" : `  // line ${line}`;
    const arms = instruction.cases?.map(({ key, target }) => `case ${key}: ${offsets[target]}`);
    return [
      `${String(offsets[i]).padStart(width)}: ${mnemonic}${operands.trimEnd()}${comment}`,
      ...(arms ? [...arms, `default: ${offsets[instruction.target!]}`] : []).map((arm) => " ".repeat(width + 4) + arm),
    ];
  });
  const handlers = code.handlers.map(({ start, end, target, type }) => {
    const caught = type === undefined ? "any" : javaType(descriptorOf(type));
    return `try ${offsets[start]} to ${offsets[end]}, catch ${caught} at ${offsets[target]}`;
  });
  return [...lines, ...handlers];
}

function operandsText({ op, constant, local, operand, target, cases }: Instruction, offsets: number[]): string {
  if (cases) return "";
  if (op === Op.newarray) return javaType(ARRAY_TYPES[operand! - FIRST_ARRAY_TYPE]!);
  const parts = [constant && constantText(constant), local, operand, target === undefined ? target : offsets[target]];
  return parts.filter((part) => part !== undefined).join(", ");
}

/** A constant in Java's spelling, with members as selectors spell them. */
export function constantText(constant: Constant): string {
  switch (constant.kind) {
    case "class":
      return javaType(descriptorOf(constant.name));
    case "methodType":
      return typedText(constant.descriptor);
    case "field":
    case "method":
    case "interfaceMethod":
      return `${javaMember(constant)}: ${javaType(resultOf(constant.descriptor))}`;
    case "handle":
      return `&${constantText(constant.member)}`;
    case "dynamic":
    case "callSite": {
      const { owner, name } = constant.bootstrap.member;
      const bootstrap = javaMember({ owner, name, descriptor: "" });
      return `${constant.name}${typedText(constant.descriptor)} by ${bootstrap} [${constant.args.map(constantText).join("; ")}]`;
    }
    default:
      return literalText(constant);
  }
}

function literalText(literal: Literal): string {
  const value = valueOf(literal);
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}L`;
  if (literal.kind === "int" || !Number.isFinite(value)) return String(value);
  const digits = Object.is(value, -0) ? "-0" : literal.kind === "float" ? shortestFloat(value) : String(value);
  return digits + (literal.kind === "float" ? "f" : "d");
}

function shortestFloat(value: number): string {
  let digits = 1;
  while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return String(Number(value.toPrecision(digits)));
}

function resultOf(descriptor: string): string {
  return descriptor.startsWith("(") ? methodType(descriptor).result : descriptor;
}

function typedText(descriptor: string): string {
  const parameters = descriptor.startsWith("(") && methodType(descriptor).parameters.map(javaType).join(", ");
  return `${parameters === false ? "" : `(${parameters})`}: ${javaType(resultOf(descriptor))}`;
}
