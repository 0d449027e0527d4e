// Which argument code goes with a removed call: constants, reads, arithmetic, comparisons, `?:`, boxing, varargs
// arrays, lambdas and string concatenation.
import { memberOf, type Code, type Instruction } from "../../classfile/code.js";
import { isArithmetic, isArrayLoad, isArrayStore, isInvoke, isLoad, isReturn, Op } from "../../classfile/opcodes.js";
import type { Draft } from "../draft.js";
import type { Purity } from "../flow/eraser.js";
import { soleProducer, type StackValue, type StackValues } from "../flow/stack-values.js";
import { isGeneratedMember } from "../remove/belongings.js";
import { LAMBDA_FACTORY } from "../usage.js";

const BUILDER = /^(java\/lang\/String(Builder|Buffer)|scala\/collection\/mutable\/StringBuilder)$/;
const BOX = /^java\/lang\/(Boolean|Byte|Character|Short|Integer|Long|Float|Double|Number)$/;
/** What compilers call to box, to wrap varargs and to concatenate. */
const HELPERS = new RegExp(
  "^(java/lang/String\\.valueOf|kotlin/jvm/internal/Intrinsics\\.(stringPlus|areEqual)|kotlin/coroutines/jvm/internal/Boxing\\.box\\w+" +
    "|scala/runtime/BoxesRunTime\\.(un)?boxTo\\w+|scala/(Predef|runtime/ScalaRunTime)\\$\\.(genericWrap|wrap\\w+)Array)$",
);
const FACTORIES = new Set([LAMBDA_FACTORY, "java/lang/invoke/StringConcatFactory"]);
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

export function argumentPurity(draft: Draft, code: Code, values: StackValues): Purity {
  const { instructions } = code;

  /** Appending to a builder that something else can see is a side effect. */
  const isOwnBuilder = (start: StackValue | undefined): boolean => {
    for (let value = start, index; (index = soleProducer(value)) !== undefined; value = values.inputs[index]![0]) {
      const instruction = instructions[index]!;
      if (instruction.op === Op.new) return value!.copiers.length === 1;
      if (value!.copiers.length > 0 || instruction.op !== Op.invokevirtual || memberOf(instruction).name !== "append")
        return false;
    }
    return false;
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
      return BUILDER.test(owner) || (BOX.test(owner) && /^\(.\)/.test(descriptor));
    },
  };
}
