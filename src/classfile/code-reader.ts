import type { TypeAnnotation } from "./annotations.js";
import { decode, readAttributes } from "./attribute-list.js";
import { damaged, s4At, u2At } from "./bytes.js";
import { CODE_ROWS, codeLayouts, exceptionTable, type CodeTables } from "./code-tables.js";
import { entryLocalsOf, type Code, type Instruction, type LocalVariable, type SwitchCase } from "./code.js";
import {
  doubleConstant,
  floatConstant,
  intConstant,
  isMemberRef,
  longConstant,
  Tag,
  type Constant,
} from "./constants.js";
import type { Input, Layout } from "./layout.js";
import { isConditional, isLoad, isStore, Op, USES_POOL } from "./opcodes.js";
import { nextInstruction, switchOperands } from "./operand-scan.js";
import type { Pool } from "./pool.js";
import { expandFrames, moveNews } from "./stack-map.js";

/** What `iconst_m1` to `dconst_1` push. */
export const SHORT_CONSTANTS: readonly Constant[] = [
  ...[-1, 0, 1, 2, 3, 4, 5].map(intConstant),
  ...[0n, 1n].map(longConstant),
  ...[0, 1, 2].map(floatConstant),
  ...[0, 1].map(doubleConstant),
];

type Decoding = { -readonly [K in keyof Instruction]: Instruction[K] };

export function readCode(input: Input): Code {
  const { pool, origin } = input;
  const maxStack = input.u2();
  const maxLocals = input.u2();
  const length = input.u4();
  if (length === 0 || length > 0xffff || !input.method)
    damaged(origin, `it has a Code attribute of ${length} bytes where none can be`);
  const start = input.skip(length);
  const offsets = instructionOffsets(pool, start, input.position);

  // An offset inside an instruction maps to the one after it, which is how the JVM reads debug tables.
  const indexAt = new Uint16Array(length + 1);
  for (let offset = 0, index = 0; offset <= length; offset++)
    indexAt[offset] = offset > offsets[index]! ? ++index : index;
  const near = (offset: number): number => indexAt[Math.min(offset, length)]!;
  const exact = (offset: number): number =>
    offsets[indexAt[offset]!] === offset && offset < length
      ? indexAt[offset]!
      : damaged(origin, `a method points at offset ${offset}, where no instruction starts`);

  const instructions = offsets
    .slice(0, -1)
    .map((offset) => readInstruction(pool, start + offset, start, (jump) => exact(offset + jump)));
  const handlers = exceptionTable
    .read(input)
    .map((row) => ({ start: exact(row.start), end: near(row.end), target: exact(row.target), type: row.type }));

  const attributes = readAttributes(input);
  const table = <N extends keyof CodeTables>(name: N): CodeTables[N] =>
    attributes.flatMap((attribute) =>
      attribute.name === name ? decode(attribute, CODE_ROWS[name] as Layout<unknown>) : [],
    ) as CodeTables[N];
  const entryLocals = entryLocalsOf(input.method);
  for (const [offset, frame] of expandFrames(table("StackMapTable"), entryLocals, origin))
    instructions[exact(offset)]!.frame = moveNews(frame, exact);
  for (const row of table("LineNumberTable"))
    if (near(row.start) < instructions.length) instructions[near(row.start)]!.line ??= row.line;
  for (let i = 1; i < instructions.length; i++) instructions[i]!.line ??= instructions[i - 1]!.line;

  const variable = ({ start, length, name, type, slot }: CodeTables["LocalVariableTable"][number]): LocalVariable => ({
    start: near(start),
    end: near(start + length),
    name,
    type,
    slot,
  });
  return {
    owner: input.method.owner,
    maxStack,
    maxLocals,
    entryLocals,
    instructions,
    handlers,
    variables: table("LocalVariableTable").map(variable),
    genericVariables: table("LocalVariableTypeTable").map(variable),
    typeAnnotations: [
      ...table("RuntimeVisibleTypeAnnotations").map((found) => ({ ...moveTarget(found, near), visible: true })),
      ...table("RuntimeInvisibleTypeAnnotations").map((found) => ({ ...moveTarget(found, near), visible: false })),
    ],
    unknownAttributes: attributes.map(({ name }) => name).filter((name) => !codeLayouts.has(name)),
  };
}

/** The offset of each instruction, and then the code's length. */
export function instructionOffsets(pool: Pool, start: number, end: number): number[] {
  const offsets: number[] = [];
  for (let at = start; at < end; at = nextInstruction(pool, at, start, end)) offsets.push(at - start);
  offsets.push(end - start);
  return offsets;
}

/** Maps the code positions that a type annotation holds. */
export function moveTarget<T extends TypeAnnotation>(found: T, move: (position: number) => number): T {
  const { target } = found;
  if (target.offset !== undefined) return { ...found, target: { ...target, offset: move(target.offset) } };
  const ranges = target.ranges?.map(({ start, length, slot }) => ({
    start: move(start),
    length: move(start + length) - move(start),
    slot,
  }));
  return ranges ? { ...found, target: { ...target, ranges } } : found;
}

function readInstruction(pool: Pool, at: number, start: number, label: (jump: number) => number): Decoding {
  const { bytes } = pool;
  const op = bytes[at]!;
  // Every field is set, so that all instructions share one shape in the JavaScript engine.
  const read: Decoding = {
    op,
    constant: undefined,
    local: undefined,
    operand: undefined,
    target: undefined,
    cases: undefined,
    line: undefined,
    frame: undefined,
  };
  const s2 = (from: number): number => (u2At(bytes, from) << 16) >> 16;
  if (USES_POOL[op]) {
    read.constant = operandAt(pool, at);
    if (op <= Op.ldc2_w) read.op = Op.ldc;
    if (op === Op.multianewarray) read.operand = bytes[at + 3]!;
  } else if (op >= Op.iconst_m1 && op <= Op.sipush) {
    read.op = Op.ldc;
    read.constant =
      SHORT_CONSTANTS[op - Op.iconst_m1] ?? intConstant(op === Op.bipush ? bytes.readInt8(at + 1) : s2(at + 1));
  } else if ((op >= Op.iload_0 && op <= Op.aload_3) || (op >= Op.istore_0 && op <= Op.astore_3)) {
    const code = op - (op <= Op.aload_3 ? Op.iload_0 : Op.istore_0);
    read.op = (op <= Op.aload_3 ? Op.iload : Op.istore) + (code >> 2);
    read.local = code & 3;
  } else if (usesLocal(op)) {
    read.local = bytes[at + 1]!;
    if (op === Op.iinc) read.operand = bytes.readInt8(at + 2);
  } else if (op === Op.wide) {
    read.op = usesLocal(bytes[at + 1]!)
      ? bytes[at + 1]!
      : damaged(pool.origin, "it widens an instruction that has no wide form");
    read.local = u2At(bytes, at + 2);
    if (read.op === Op.iinc) read.operand = s2(at + 4);
  } else if (isConditional(op) || op === Op.goto || op === Op.jsr) read.target = label(s2(at + 1));
  else if (op === Op.goto_w || op === Op.jsr_w) {
    read.op = op === Op.goto_w ? Op.goto : Op.jsr;
    read.target = label(s4At(bytes, at + 1));
  } else if (op === Op.tableswitch || op === Op.lookupswitch) {
    const table = switchOperands(at, start);
    read.op = Op.lookupswitch;
    read.target = label(s4At(bytes, table));
    read.cases = readCases(pool, op, table, label).filter(({ target }) => target !== read.target);
  } else if (op === Op.newarray) {
    read.operand = bytes[at + 1]!;
    if (read.operand < 4 || read.operand > 11) damaged(pool.origin, "it makes an array of an unknown type");
  }
  return read;
}

function usesLocal(op: number): boolean {
  return isLoad(op) || isStore(op) || op === Op.iinc || op === Op.ret;
}

function readCases({ bytes, origin }: Pool, op: number, table: number, label: (jump: number) => number): SwitchCase[] {
  const first = s4At(bytes, table + 4);
  if (op === Op.lookupswitch) {
    const cases = Array.from({ length: first }, (_, i) => ({
      key: s4At(bytes, table + 8 + 8 * i),
      target: label(s4At(bytes, table + 12 + 8 * i)),
    }));
    const ascend = cases.every(({ key }, i) => i === 0 || key > cases[i - 1]!.key);
    return ascend ? cases : damaged(origin, "the keys of a switch are not in order");
  }
  return Array.from({ length: s4At(bytes, table + 8) - first + 1 }, (_, i) => ({
    key: first + i,
    target: label(s4At(bytes, table + 12 + 4 * i)),
  }));
}

/** The constant that the instruction at `at` names, which must be of a kind that it can use. */
export function operandAt(pool: Pool, at: number): Constant {
  const op = pool.bytes[at]!;
  const constant = pool.constant(op === Op.ldc ? pool.bytes[at + 1]! : u2At(pool.bytes, at + 1));
  const { kind } = constant;
  let fits = kind === "class";
  if (op <= Op.ldc2_w)
    fits = !isMemberRef(constant) && kind !== "callSite" && (op === Op.ldc2_w) === isWideConstant(constant);
  else if (op <= Op.putfield) fits = kind === "field";
  else if (op <= Op.invokeinterface) fits = kind === "method" || kind === "interfaceMethod";
  else if (op === Op.invokedynamic) fits = kind === "callSite";
  return fits ? constant : damaged(pool.origin, `an instruction (opcode ${op}) names the wrong kind of constant`);
}

export function isWideConstant(constant: Constant): boolean {
  const { kind } = constant;
  return (
    kind === "long" ||
    kind === "double" ||
    (kind === "dynamic" && (constant.descriptor === "J" || constant.descriptor === "D"))
  );
}

/** Whether the instruction takes a field or a method, and the entry is of that kind. */
export function takesMemberTagged(op: number, tag: number): boolean {
  if (op < Op.getstatic || op > Op.invokeinterface) return false;
  return op <= Op.putfield ? tag === Tag.Fieldref : tag === Tag.Methodref || tag === Tag.InterfaceMethodref;
}
