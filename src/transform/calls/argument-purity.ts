// Which argument code goes with a removed call: constants, reads, arithmetic, comparisons, `?:`, boxing, varargs
// arrays, lambdas and string concatenation.
import { memberOf, type Instruction } from "../../classfile/code.js";
import type { MemberRef } from "../../classfile/constants.js";
import { isArithmetic, isArrayLoad, isArrayStore, isInvoke, isLoad, isReturn, Op } from "../../classfile/opcodes.js";
import type { Draft } from "../draft.js";
import type { Purity } from "../flow/eraser.js";
import { soleProducer, type StackValue } from "../flow/stack-values.js";
import type { Statements } from "../flow/statements.js";
import { CONCAT_FACTORY } from "../fold/concatenation.js";
import { onlyComputes } from "../fold/fold.js";
import { isGeneratedClass, isGeneratedMember } from "../remove/belongings.js";
import { LAMBDA_FACTORY } from "../usage.js";
import { spillOf } from "./spills.js";

const BUILDER = /^(java\/lang\/String(Builder|Buffer)|scala\/collection\/mutable\/StringBuilder)$/;
const BOX = /^java\/lang\/(Boolean|Byte|Character|Short|Integer|Long|Float|Double|Number)$/;
/** What compilers call to box, to wrap varargs and to concatenate. */
const HELPERS = new RegExp(
  "^(java/lang/String\\.valueOf|kotlin/jvm/internal/Intrinsics\\.(stringPlus|areEqual)|kotlin/coroutines/jvm/internal/Boxing\\.box\\w+" +
    "|scala/runtime/BoxesRunTime\\.(un)?boxTo\\w+|scala/(Predef|runtime/ScalaRunTime)\\$\\.(genericWrap|wrap\\w+)Array)$",
);
const CLOSURE_BASE = /^(java\/lang\/Object|kotlin\/jvm\/internal\/Lambda|scala\/runtime\/AbstractFunction.*)$/;
const FACTORIES = new Set([LAMBDA_FACTORY, CONCAT_FACTORY]);
const READS: readonly number[] = [
  Op.aconst_null,
  Op.getstatic,
  Op.getfield,
  Op.arraylength,
  Op.checkcast,
  Op.instanceof,
  Op.newarray,
  Op.anewarray,
];

function onlyReads({ op, constant }: Instruction): boolean {
  return (
    (op === Op.ldc && constant!.kind !== "dynamic") ||
    READS.includes(op) ||
    isLoad(op) ||
    isArrayLoad(op) ||
    isArithmetic(op)
  );
}

/** The constructor of a closure that is a class of its own, as Kotlin's lambdas and anonymous classes are. */
function onlyCaptures(draft: Draft, call: MemberRef): boolean {
  const constructor = draft.own(call);
  if (!constructor) return false;
  const cls = draft.classOf(constructor);
  if (!isGeneratedClass(cls) || cls.member("<clinit>", "()V")) return false;
  const isQuiet = (instruction: Instruction): boolean =>
    onlyComputes(instruction) ||
    instruction.op === Op.return ||
    (instruction.op === Op.putfield && memberOf(instruction).owner === cls.name) ||
    (instruction.op === Op.invokespecial && CLOSURE_BASE.test(memberOf(instruction).owner));
  return draft.codeOf(constructor)?.instructions.every(isQuiet) ?? false;
}

export function argumentPurity(draft: Draft, statements: Statements): Purity {
  const { code, values } = statements;
  const { instructions } = code;

  /** Appending to a builder that something else can see is a side effect. */
  const isOwnBuilder = (value: StackValue | undefined): boolean => {
    const index = soleProducer(value);
    if (index === undefined) return false;
    const instruction = instructions[index]!;
    if (instruction.op === Op.new) return value!.copiers.length === 1;
    const isAppend = instruction.op === Op.invokevirtual && memberOf(instruction).name === "append";
    const step = isAppend ? index : spillOf(statements, index);
    return value!.copiers.length === 0 && step !== undefined && step <= index && isOwnBuilder(values.inputs[step]![0]);
  };

  const isPureCall = (index: number): boolean => {
    const call = memberOf(instructions[index]!);
    const { owner, name, descriptor } = call;
    if (BUILDER.test(owner))
      return name === "toString" || (name === "append" && isOwnBuilder(values.inputs[index]![0]));
    if (BOX.test(owner))
      return (
        (name === "valueOf" && /^\(.\)/.test(descriptor)) || (name.endsWith("Value") && descriptor.startsWith("()"))
      );
    if (HELPERS.test(`${owner}.${name}`)) return true;
    // Before Java 11, an inner class reads a private field through an accessor.
    const accessor = name.startsWith("access$") && draft.own(call);
    const body = accessor && isGeneratedMember(accessor) && draft.codeOf(accessor);
    return !!body && body.instructions.every((instruction) => onlyReads(instruction) || isReturn(instruction.op));
  };

  return {
    storeBehind: (index) => spillOf(statements, index),
    isPure(index) {
      const instruction = instructions[index]!;
      const { op, constant } = instruction;
      if (constant?.kind === "callSite") return FACTORIES.has(constant.bootstrap.member.owner);
      // It is asked of `new` only once its constructor call has gone.
      return isInvoke(op) ? isPureCall(index) : op === Op.new || onlyReads(instruction);
    },
    onlyFills(index, fresh) {
      const instruction = instructions[index]!;
      const maker = instructions[soleProducer(fresh) ?? -1]?.op;
      const receiver = soleProducer(values.inputs[index]![0]);
      if (receiver === undefined || !fresh.copiers.includes(receiver)) return false;
      if (isArrayStore(instruction.op)) return maker === Op.newarray || maker === Op.anewarray;
      if (maker !== Op.new || instruction.op !== Op.invokespecial) return false;
      const { owner, descriptor } = memberOf(instruction);
      return (
        BUILDER.test(owner) ||
        (BOX.test(owner) && /^\(.\)/.test(descriptor)) ||
        onlyCaptures(draft, memberOf(instruction))
      );
    },
  };
}
