// Takes the `new` out of an object's construction, so that something else can stand in for its constructor call.
import { editCode, mapFrames, type Edits } from "../../classfile/code-edit.js";
import { memberOf, Verify, type Code, type Instruction } from "../../classfile/code.js";
import { methodType } from "../../classfile/descriptors.js";
import { isLoad, Op } from "../../classfile/opcodes.js";
import { mapFrame } from "../../classfile/stack-map.js";
import { localFlowOf } from "../flow/locals.js";
import { originOf, soleProducer, stackValuesOf, type StackValue, type StackValues } from "../flow/stack-values.js";

/**
 * Each constructor call for which `factoryFor` gives a static call is replaced by that. `this(...)` and `super(...)`
 * make no object and are left alone. Returns the lines of the calls that are made in a way that is not understood.
 */
export function replaceConstructions(
  code: Code,
  factoryFor: (call: Instruction) => readonly Instruction[] | undefined,
): { code: Code; unknown: Instruction[] } {
  const calls = code.instructions.flatMap((call, index) =>
    call.op === Op.invokespecial && memberOf(call).name === "<init>" && factoryFor(call) ? index : [],
  );
  if (calls.length === 0) return { code, unknown: [] };
  const values = stackValuesOf(code);
  const edits: Edits = new Map();
  const unknown: Instruction[] = [];
  const [vanished, nulled] = [new Set<number>(), new Set<number>()];
  for (const index of calls) {
    const call = code.instructions[index]!;
    const [receiver] = values.inputs[index]!;
    const made = makerOf(code, values, receiver);
    if (made === undefined || code.instructions[made]!.op !== Op.new) continue;
    const stack = values.before[index]!;
    const below = stack[stack.length - methodType(memberOf(call).descriptor).parameters.length - 2];
    const copies = stack.filter((value) => makerOf(code, values, value) === made).length;
    const factory = factoryFor(call)!;
    if (soleProducer(receiver) === made + 1 && soleProducer(below) === made && below!.copiers.length === 1) {
      vanished.add(made);
      edits
        .set(made, [])
        .set(made + 1, [])
        .set(index, factory);
    } else if (copies === 1 || (copies === 2 && makerOf(code, values, below) === made)) {
      // Compilers park the object in locals, or shuffle it under its arguments. Null takes its place on that way.
      nulled.add(made);
      const discard = copies === 1 ? [Op.pop2] : [Op.dup_x2, Op.pop, Op.pop2];
      edits.set(made, [{ op: Op.aconst_null }]).set(index, [...factory, ...discard.map((op) => ({ op }))]);
    } else unknown.push(call);
  }
  const framed = mapFrames(code, (frame) => {
    const stack = frame.stack.filter((type) => typeof type !== "object" || !vanished.has(type.newAt));
    return mapFrame({ ...frame, stack }, (type) =>
      typeof type === "object" && nulled.has(type.newAt) ? Verify.null : type,
    );
  });
  return { code: editCode({ ...framed, maxStack: code.maxStack + (nulled.size > 0 ? 2 : 0) }, edits), unknown };
}

/** As `originOf`, and through local variables too. */
function makerOf(code: Code, values: StackValues, start: StackValue | undefined): number | undefined {
  let index = originOf(code, values, start);
  for (
    let steps = code.instructions.length;
    index !== undefined && isLoad(code.instructions[index]!.op) && steps > 0;
    steps--
  ) {
    const [store, other] =
      code.instructions[index]!.local! < code.entryLocals.length ? [] : (localFlowOf(code).writers.get(index) ?? []);
    index = store === undefined || other !== undefined ? undefined : originOf(code, values, values.inputs[store]![0]);
  }
  return index;
}
