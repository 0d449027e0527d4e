import { expect, test } from "vitest";
import type { ElementValue } from "../../src/classfile/annotations.js";
import { findAttribute } from "../../src/classfile/attributes.js";
import { readClass } from "../../src/classfile/class-reader.js";
import { push, Verify, type Instruction } from "../../src/classfile/code.js";
import { intConstant, methodRef, stringConstant, Tag, type Constant } from "../../src/classfile/constants.js";
import { Op } from "../../src/classfile/opcodes.js";
import { parseSignature } from "../../src/classfile/signatures.js";
import { Failure } from "../../src/diagnostics/diagnostic.js";
import { assemble, runMethod } from "./assemble.js";
import { classTargets } from "./fuzz-targets.js";

const frame = { locals: [Verify.int], stack: [] };
const sound = assemble("A", [
  runMethod("A", [
    push(stringConstant("text")),
    { op: Op.pop },
    { op: Op.goto, target: 3 },
    { op: Op.iload, local: 0, frame },
    { op: Op.ireturn },
  ]),
]);
const { pool, methods } = readClass(sound, {});
const codeAt = findAttribute(methods[0], "Code")!.raw!.start + 8;
const firstOf = (tag: number) => pool.offsets.find((at) => sound[at] === tag)!;

function patched(at: number, ...bytes: number[]) {
  const copy = Buffer.from(sound);
  copy.set(bytes, at);
  return copy;
}

function refusal(step: () => unknown) {
  try {
    step();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return `${error.diagnostics[0].code}: ${error.message}`;
  }
  return "accepted";
}

const refusalOf = (bytes: Buffer) => refusal(() => classTargets[0].run(bytes));
const withCode = (...instructions: Instruction[]) => assemble("A", [runMethod("A", instructions)]);

test("a class that is cut short anywhere is refused", () => {
  expect(refusalOf(sound)).toBe("accepted");
  for (let length = 0; length < sound.length; length++)
    expect(refusalOf(sound.subarray(0, length))).toMatch(/^bad-class: Fuzzed\.class is damaged/);
});

test.each([
  ["magic number", patched(0, 0)],
  ["older than any Java", patched(6, 0, 44)],
  ["unknown tag 2", patched(10, 2)],
  ["missing or of the wrong kind", patched(firstOf(Tag.Class) + 1, 0xff, 0xff)],
  ["not Modified UTF-8", patched(sound.indexOf("text"), 0xff)],
  ["bad descriptor", patched(sound.indexOf("(I)I") + 1, 0x51)],
  ["bytes follow its end", Buffer.concat([sound, Buffer.alloc(3)])],
  ["bad instruction (opcode 254)", patched(codeAt, 254)],
  ["wrong kind of constant", patched(codeAt, Op.ldc2_w, 0, 1)],
  ["where no instruction starts", patched(codeAt + 4, 0, 1)],
  ["stack map frame is of an unknown kind", patched(sound.length - 3, 200)],
  ["array of an unknown type", withCode({ op: Op.newarray, operand: 3 })],
  ["does not add up", withCode({ op: Op.iadd })],
  [
    "keys of a switch",
    withCode({ op: Op.nop }, { op: Op.lookupswitch, target: 0, cases: [9, 9, 900].map((key) => ({ key, target: 1 })) }),
  ],
])("damage is named: %s", (cause, bytes) => {
  expect(refusalOf(bytes)).toMatch(/^bad-class/);
  expect(refusalOf(bytes)).toContain(cause);
});

function dynamics(count: number, width: number) {
  const bootstrap = { kind: "handle", referenceKind: 6, member: methodRef("A", "make", "()I") } as const;
  const chain: Constant[] = [intConstant(100_000)];
  while (chain.length <= count)
    chain.push({ kind: "dynamic", name: "d", descriptor: "J", bootstrap, args: Array(width).fill(chain.at(-1)) });
  return chain.slice(1).flatMap((constant) => [push(constant), { op: Op.pop2 }]);
}

test("dynamic constants that nest too deeply are past a limit, whichever is read first", () => {
  expect(refusalOf(withCode(...dynamics(100, 1)))).toMatch(/^limit/);
  expect(refusalOf(withCode(...dynamics(100, 1).slice(-2)))).toMatch(/^limit/);
  expect(refusalOf(withCode(...dynamics(40, 2)))).toMatch(/^limit/);
});

test("annotation values that nest too deeply are past a limit", () => {
  let value: ElementValue = { tag: "s", text: "" };
  for (let depth = 0; depth < 300; depth++) value = { tag: "[", values: [value] };
  const annotations = [{ type: "LA;", elements: [{ name: "value", value }] }];
  expect(refusalOf(assemble("A", [], 61, [{ name: "RuntimeVisibleAnnotations", value: annotations }]))).toMatch(
    /^limit/,
  );
});

test("a stack map that repeats many locals many times is past a limit", () => {
  const crowded = { locals: Array(11_000).fill(Verify.int), stack: [] };
  expect(refusalOf(withCode(...Array(1000).fill({ op: Op.nop, frame: crowded })))).toMatch(/^limit/);
});

test("a signature that nests too deeply is past a limit", () => {
  expect(refusal(() => parseSignature(`${"La<".repeat(10_000)}*${">;".repeat(10_000)}`))).toMatch(/^limit/);
});
