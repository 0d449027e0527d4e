// Lays instructions out as bytes. All jumps start short; those that do not reach are widened and the code is laid out
// again, until none is left. A conditional jump has no wide form, so it becomes its opposite around a `goto_w`, and the
// instruction after that needs a stack map frame, which is derived from the frame before it.
import { writeAttributes } from "./attribute-list.js";
import { isWideConstant, moveTarget, SHORT_CONSTANTS } from "./code-reader.js";
import { codeLayouts, exceptionTable, type CodeTables } from "./code-tables.js";
import { memberOf, type Code, type Frame, type Instruction, type LocalVariable, type SwitchCase } from "./code.js";
import { isLiteral, valueOf, type Constant, type Literal } from "./constants.js";
import { methodType, slotsOf } from "./descriptors.js";
import { simulateFrames } from "./frame-simulation.js";
import type { Output } from "./layout.js";
import { isConditional, isLoad, LENGTHS, Op } from "./opcodes.js";
import { switchOperands } from "./operand-scan.js";
import { tooLarge } from "./pool-builder.js";
import { compressFrames, moveNews } from "./stack-map.js";

const FIRST_VERSION_WITH_FRAMES = 50;

export function writeCode(out: Output, code: Code): void {
  const { instructions } = code;
  out.u2(Math.min(code.maxStack, 0xffff));
  out.u2(code.maxLocals);
  const widened = new Set<number>();
  const offsets = new Array<number>(instructions.length + 1).fill(0);
  out.sized(() => {
    const start = out.length;
    const layOut = (): void => {
      out.length = start;
      instructions.forEach((instruction, i) => {
        offsets[i] = out.length - start;
        writeInstruction(out, instruction, start, (target) => offsets[target]! - offsets[i]!, widened.has(i));
      });
      offsets[instructions.length] = out.length - start;
    };
    for (let count = -1; count < widened.size;) {
      count = widened.size;
      layOut();
      if (out.length - start > 0xffff) tooLarge(out.origin, "a method has more than 65,535 bytes of code");
      instructions.forEach(({ target, cases }, i) => {
        const jump = target === undefined || cases ? 0 : offsets[target]! - offsets[i]!;
        if (jump !== (jump << 16) >> 16) widened.add(i);
      });
    }
    // Only now are the offsets of forward jumps known.
    layOut();
  });
  const offsetOf = (index: number): number => offsets[index]!;
  exceptionTable.write(
    out,
    code.handlers.map(({ start, end, target, type }) => ({
      start: offsetOf(start),
      end: offsetOf(end),
      target: offsetOf(target),
      type,
    })),
  );
  const frames = framesByOffset(code, out.major >= FIRST_VERSION_WITH_FRAMES ? widened : new Set(), offsetOf);
  const tables = Object.entries(tablesOf(code, frames, offsetOf)).filter(([, rows]) => rows.length > 0);
  writeAttributes(
    out,
    tables.map(([name, value]) => ({ name, value })),
    codeLayouts,
    true,
  );
  code.unknownAttributes.forEach((name) => out.onDropped(name));
}

function framesByOffset(
  code: Code,
  widened: ReadonlySet<number>,
  offsetOf: (index: number) => number,
): Map<number, Frame> {
  const { instructions } = code;
  const simulated = widened.size > 0 ? simulateFrames(code) : [];
  const frames = new Map<number, Frame>();
  instructions.forEach((instruction, i) => {
    const frame =
      instruction.frame ?? (widened.has(i - 1) && isConditional(instructions[i - 1]!.op) ? simulated[i] : undefined);
    if (frame) frames.set(offsetOf(i), moveNews(frame, offsetOf));
  });
  return frames;
}

function tablesOf(code: Code, frames: ReadonlyMap<number, Frame>, offsetOf: (index: number) => number): CodeTables {
  const { instructions } = code;
  const variables = (list: readonly LocalVariable[]): CodeTables["LocalVariableTable"] =>
    list.map(({ start, end, name, type, slot }) => ({
      start: offsetOf(start),
      length: offsetOf(end) - offsetOf(start),
      name,
      type,
      slot,
    }));
  const typeAnnotations = code.typeAnnotations.map((found) => moveTarget(found, offsetOf));
  return {
    LineNumberTable: instructions.flatMap(({ line }, i) =>
      line === undefined || line === instructions[i - 1]?.line ? [] : { start: offsetOf(i), line },
    ),
    LocalVariableTable: variables(code.variables),
    LocalVariableTypeTable: variables(code.genericVariables),
    StackMapTable: compressFrames(frames, code.entryLocals),
    RuntimeVisibleTypeAnnotations: typeAnnotations.filter(({ visible }) => visible),
    RuntimeInvisibleTypeAnnotations: typeAnnotations.filter(({ visible }) => !visible),
  };
}

function writeInstruction(
  out: Output,
  instruction: Instruction,
  start: number,
  jumpTo: (target: number) => number,
  wide: boolean,
): void {
  const { op, constant, local, operand, target, cases } = instruction;
  if (op === Op.ldc) return writeConstant(out, constant!);
  if (local !== undefined) return writeLocalAccess(out, op, local, operand);
  if (cases) return writeSwitch(out, cases, target!, start, jumpTo);
  if (wide) return writeWideJump(out, op, jumpTo(target!));
  out.u1(op);
  if (target !== undefined) out.u2(jumpTo(target));
  if (constant) out.u2(out.pool.constant(constant));
  if (operand !== undefined) out.u1(operand);
  if (op === Op.invokedynamic) out.u2(0);
  if (op === Op.invokeinterface) {
    out.u1(methodType(memberOf(instruction).descriptor).parameters.reduce((slots, type) => slots + slotsOf(type), 1));
    out.u1(0);
  }
}

/** The opcode that pushes a constant without the pool, if there is one. */
export function inlineOpFor(constant: Constant): number | undefined {
  if (constant.kind === "int") {
    const { value } = constant;
    if (value >= -1 && value <= 5) return Op.iconst_0 + value;
    return value === (value << 24) >> 24 ? Op.bipush : value === (value << 16) >> 16 ? Op.sipush : undefined;
  }
  if (!isLiteral(constant) || constant.kind === "string") return undefined;
  const index = SHORT_CONSTANTS.findIndex(
    (short) => short.kind === constant.kind && Object.is(valueOf(short as Literal), valueOf(constant)),
  );
  return index < 0 ? undefined : Op.iconst_m1 + index;
}

function writeConstant(out: Output, constant: Constant): void {
  let op = inlineOpFor(constant);
  let operand = constant.kind === "int" ? constant.value : 0;
  if (op === undefined) {
    operand = out.pool.constant(constant);
    op = isWideConstant(constant) ? Op.ldc2_w : operand > 0xff ? Op.ldc_w : Op.ldc;
  }
  out.u1(op);
  if (LENGTHS[op] === 2) out.u1(operand);
  else if (LENGTHS[op] === 3) out.u2(operand);
}

function writeLocalAccess(out: Output, op: number, local: number, step: number | undefined): void {
  if (local < 4 && op !== Op.iinc && op !== Op.ret) {
    return out.u1((isLoad(op) ? Op.iload_0 + 4 * (op - Op.iload) : Op.istore_0 + 4 * (op - Op.istore)) + local);
  }
  const wide = local > 0xff || (step !== undefined && step !== (step << 24) >> 24);
  if (wide) out.u1(Op.wide);
  out.u1(op);
  for (const value of step === undefined ? [local] : [local, step]) {
    if (wide) out.u2(value);
    else out.u1(value);
  }
}

function writeWideJump(out: Output, op: number, jump: number): void {
  if (isConditional(op)) {
    out.u1(op >= Op.ifnull ? op ^ 1 : ((op + 1) ^ 1) - 1);
    out.u2(LENGTHS[op]! + LENGTHS[Op.goto_w]!);
    jump -= LENGTHS[op]!;
  }
  out.u1(op === Op.jsr ? Op.jsr_w : Op.goto_w);
  out.u4(jump);
}

function writeSwitch(
  out: Output,
  cases: readonly SwitchCase[],
  fallback: number,
  start: number,
  jumpTo: (target: number) => number,
): void {
  const sorted = cases.toSorted((a, b) => a.key - b.key);
  const low = sorted[0]?.key ?? 0;
  const high = sorted.at(-1)?.key ?? 0;
  // Never the longer of the two, so that a method that fitted still fits.
  const dense = high - low + 1 < 2 * sorted.length;
  const operands = switchOperands(out.length, start);
  out.u1(dense ? Op.tableswitch : Op.lookupswitch);
  while (out.length < operands) out.u1(0);
  out.u4(jumpTo(fallback));
  if (dense) {
    out.u4(low);
    out.u4(high);
    for (let key = low, next = 0; key <= high; key++)
      out.u4(jumpTo(sorted[next]!.key === key ? sorted[next++]!.target : fallback));
    return;
  }
  out.u4(sorted.length);
  for (const { key, target } of sorted) {
    out.u4(key);
    out.u4(jumpTo(target));
  }
}
