// Each case is a method `int run(int)` with the answers that it must give. One JVM verifies and runs them all.
import fc from "fast-check";
import { expect, test } from "vitest";
import { attributeOf } from "../../src/classfile/attributes.js";
import { readClass } from "../../src/classfile/class-reader.js";
import { writeClass } from "../../src/classfile/class-writer.js";
import { push, Verify, type Code, type Instruction } from "../../src/classfile/code.js";
import { intConstant, longConstant, methodRef } from "../../src/classfile/constants.js";
import { disassemble } from "../../src/classfile/disassemble.js";
import { Op } from "../../src/classfile/opcodes.js";
import { compile, runJava, tempDir, writeFiles } from "../support/java.js";
import { assemble, runMethod } from "./assemble.js";

interface Case {
  instructions: Instruction[];
  answers: [argument: number, result: number][];
  code?: Partial<Code>;
  major?: number;
}

const int = (value: number) => push(intConstant(value));
const nops = (count: number): Instruction[] => Array(count).fill({ op: Op.nop });
const load = (local: number) => ({ op: Op.iload, local });
const RETURN = { op: Op.ireturn };
const PLAIN = { locals: [Verify.int], stack: [] };
const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number) => fc.sample(arbitrary, { seed: 1, numRuns });

const runner = compile({
  "app/Main.java": `package app;
    public class Main { public static void main(String[] args) throws Exception {
      for (String line : new String(Main.class.getResourceAsStream("/calls").readAllBytes()).split("\\n")) {
        String[] call = line.split(" ");
        System.out.println(Class.forName(call[0]).getMethod("run", int.class).invoke(null, Integer.valueOf(call[1])));
      } } }`,
});

/** Returns the mnemonics that the writer chose. */
function judge(cases: Case[]): string[] {
  const folder = tempDir();
  const mnemonics = new Set<string>();
  const calls: string[] = [];
  const results: number[] = [];
  cases.forEach(({ instructions, answers, code, major }, i) => {
    const cls = readClass(assemble(`C${i}`, [runMethod(`C${i}`, instructions, code)], major), {});
    for (const line of disassemble(cls.methods[0])) mnemonics.add(line.trim().split(" ")[1]);
    writeFiles(folder, {
      [`C${i}.class`]: cls.pool.bytes,
      [`Copied${i}.class`]: writeClass(cls.with({ name: `Copied${i}` })),
      [`Recoded${i}.class`]: writeClass(cls.with({ name: `Recoded${i}` }), { recode: true }),
    });
    for (const name of ["C", "Copied", "Recoded"]) {
      calls.push(...answers.map(([argument]) => `${name}${i} ${argument}`));
      results.push(...answers.map(([, result]) => result));
    }
  });
  writeFiles(folder, { ...runner, calls: calls.join("\n") });
  expect(runJava([folder]).split("\n").map(Number)).toEqual(results);
  return [...mnemonics];
}

const CONDITIONS: [op: number, operands: Instruction[], holds: (value: number) => boolean][] = [
  [Op.ifeq, [load(0)], (value) => value === 0],
  [Op.ifne, [load(0)], (value) => value !== 0],
  [Op.iflt, [load(0)], (value) => value < 0],
  [Op.ifge, [load(0)], (value) => value >= 0],
  [Op.ifgt, [load(0)], (value) => value > 0],
  [Op.ifle, [load(0)], (value) => value <= 0],
  [Op.if_icmpeq, [load(0), int(1)], (value) => value === 1],
  [Op.if_icmple, [load(0), int(0)], (value) => value <= 0],
  [Op.if_acmpne, [{ op: Op.aconst_null }, { op: Op.aconst_null }], () => false],
  [Op.ifnull, [{ op: Op.aconst_null }], () => true],
  [Op.ifnonnull, [{ op: Op.aconst_null }], () => false],
];
const nearTheLimit = fc.integer({ min: 32750, max: 32775 });

test("a conditional jump that outgrows 16 bits gets a frame with the locals and the stack that it passes", () => {
  const cases = sample(nearTheLimit, 3 * CONDITIONS.length).map((gap, i): Case => {
    const [op, operands, holds] = CONDITIONS[i % CONDITIONS.length];
    const integer = "java/lang/Integer";
    // A long in a local, and an object that is not yet initialised on the stack.
    const start = [
      push(longConstant(7n)),
      { op: Op.lstore, local: 1 },
      { op: Op.new, constant: { kind: "class", name: integer } } as const,
      { op: Op.dup },
    ];
    const finish = (value: number) => [
      int(value),
      { op: Op.invokespecial, constant: methodRef(integer, "<init>", "(I)V") },
      { op: Op.invokevirtual, constant: methodRef(integer, "intValue", "()I") },
      { op: Op.lload, local: 1 },
      { op: Op.l2i },
      { op: Op.iadd },
      RETURN,
    ];
    const between = [...nops(gap - 10), ...finish(100)];
    const target = start.length + operands.length + 1 + between.length;
    const frame = { locals: [Verify.int, Verify.long, Verify.top], stack: [{ newAt: 2 }, { newAt: 2 }] };
    return {
      instructions: [...start, ...operands, { op, target }, ...between, { op: Op.nop, frame }, ...finish(200)],
      code: { maxLocals: 3 },
      answers: [-1, 0, 1].map((value) => [value, holds(value) ? 207 : 107]),
    };
  });
  expect(judge(cases)).toContain("goto_w");
});

test("widening one jump can push another out of reach, backwards too", () => {
  const cases = sample(nearTheLimit, 20).map((gap): Case => {
    const end = gap + 5;
    return {
      instructions: [
        { ...load(0), frame: PLAIN },
        { op: Op.ifle, target: end },
        { op: Op.iinc, local: 0, operand: -2 },
        ...nops(gap),
        load(0),
        { op: Op.ifne, target: 0 },
        { ...load(0), frame: PLAIN },
        RETURN,
      ],
      answers: [
        [4, 0],
        [3, -1],
      ],
    };
  });
  expect(judge(cases)).toContain("goto_w");
});

test("a switch is aligned wherever it falls, as a table or as pairs", () => {
  const keys = fc.uniqueArray(fc.oneof(fc.integer({ min: -3, max: 4 }), fc.integer()), { maxLength: 6 });
  const edges = [[], [2 ** 31 - 2, 2 ** 31 - 1], [-(2 ** 31), 1 - 2 ** 31], [1, 2, 4]];
  const cases = [...edges, ...sample(keys, 60)].map((list, i): Case => {
    const first = (i % 4) + 2;
    const arms = list.map((key, arm) => ({ key, target: first + 2 * (arm + 1) }));
    const bodies = [-1, ...list.keys()].flatMap((arm) => [{ ...int(arm), frame: PLAIN }, RETURN]);
    return {
      instructions: [...nops(i % 4), load(0), { op: Op.lookupswitch, target: first, cases: arms }, ...bodies],
      answers: [...list, 3, 99].map((key) => [key, list.indexOf(key)]),
    };
  });
  expect(judge(cases)).toEqual(expect.arrayContaining(["tableswitch", "lookupswitch"]));
});

test("each int takes its shortest form, and ldc becomes ldc_w past 255 constants", () => {
  const edges = [-32769, -32768, -129, -128, -2, -1, 5, 6, 127, 128, 32767, 32768];
  const cases = sample(fc.integer({ min: 245, max: 265 }), 12).map((count): Case => {
    const values = [...edges, ...Array.from({ length: count }, (_, i) => 100_000 + i)];
    return {
      instructions: [load(0), ...values.flatMap((value) => [int(value), { op: Op.iadd }]), RETURN],
      answers: [[1, values.reduce((sum, value) => sum + value, 1)]],
    };
  });
  expect(judge(cases)).toEqual(expect.arrayContaining(["iconst_m1", "bipush", "sipush", "ldc", "ldc_w"]));
});

test("a far local or a large step takes the wide form", () => {
  const local = fc.oneof(fc.nat(5), fc.integer({ min: 253, max: 258 }));
  const step = fc.constantFrom(-32768, -129, -128, 1, 127, 128, 32767);
  const cases = sample(fc.tuple(local, step), 50).map(([local, operand]): Case => ({
    instructions: [load(0), { op: Op.istore, local }, { op: Op.iinc, local, operand }, load(local), RETURN],
    code: { maxLocals: local + 1 },
    answers: [[5, 5 + operand]],
  }));
  expect(judge(cases)).toEqual(expect.arrayContaining(["iinc", "iinc_w", "iload_w", "istore_w", "iload_0"]));
});

test("the subroutines of an old class work near and far", () => {
  const cases = [0, 32760, 33000].flatMap((gap) =>
    [1, 300].map((local): Case => ({
      instructions: [
        { op: Op.jsr, target: gap + 4 },
        { op: Op.jsr, target: gap + 4 },
        ...nops(gap),
        load(0),
        RETURN,
        { op: Op.astore, local },
        { op: Op.iinc, local: 0, operand: 10 },
        { op: Op.ret, local },
      ],
      code: { maxLocals: local + 1 },
      major: 48,
      answers: [[1, 21]],
    })),
  );
  expect(judge(cases)).toEqual(expect.arrayContaining(["jsr", "jsr_w", "ret", "ret_w"]));
});

test("code of more than 65,535 bytes is refused, and code that just fits is not", () => {
  const method = (size: number) => runMethod("Big", [...nops(size - 2), load(0), RETURN]);
  expect(attributeOf(readClass(assemble("Big", [method(0xffff)]), {}).methods[0], "Code")!.instructions).toHaveLength(
    0xffff,
  );
  expect(() => assemble("Big", [method(0x10000)])).toThrow("more than 65,535 bytes of code");
});
