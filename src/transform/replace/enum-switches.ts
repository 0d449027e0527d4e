// From version 21, javac switches on the ordinals of an enum in the same top-level class. A replacement may order its
// constants differently, or lack some.
import { Access, has } from "../../classfile/access.js";
import { attributeOf, withAttribute } from "../../classfile/attributes.js";
import { withAttributes, type Member } from "../../classfile/class-file.js";
import { mapInstructions } from "../../classfile/code-edit.js";
import { memberOf, type Code } from "../../classfile/code.js";
import { mapClasses, type Program } from "../../program/program.js";
import { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { soleProducer, stackValuesOf } from "../flow/stack-values.js";
import type { Job } from "../job.js";
import { rewritten } from "../mend/rewrite.js";
import { renumberedConstants, switchesOnOrdinals } from "../remove/enum-layout.js";
import { isOrdinalCall } from "../remove/switch-tables.js";
import type { ClassSwap } from "./classes.js";
import { renamedClass } from "./renaming.js";

/** For each old ordinal, the new one; -1 where the constant is gone. */
type Ordinals = readonly number[];

export function rekeyEnumSwitches(program: Program, swaps: readonly ClassSwap[], job: Job): Program {
  const draft = new Draft(program, job);
  const successors = new Map(swaps.map(({ marker, target }) => [target.name, marker.cls.name]));
  const constantsOf = (name: string): string[] | undefined =>
    renumberedConstants(draft, name)?.map(({ field }) => field.name);
  const reordered = new Map<string, Ordinals>();
  for (const cls of program.classes.values()) {
    const successor = has(cls, Access.enum) ? renamedClass(successors, cls.name) : undefined;
    const fresh = successor === undefined ? undefined : constantsOf(successor);
    const ordinals = fresh && constantsOf(cls.name)?.map((name) => fresh.indexOf(name));
    if (ordinals?.some((ordinal, old) => ordinal !== old)) reordered.set(cls.name, ordinals);
  }
  return mapClasses(program, (cls) => {
    const own = new Map([...reordered].filter(([name]) => switchesOnOrdinals(draft, name, cls.name)));
    if (own.size === 0) return cls;
    const rekeyed = (method: Member): Member => {
      const code = attributeOf(method, "Code");
      const edited = code && withOrdinals(code, own);
      return edited === code ? method : withAttributes(method, withAttribute(method.attributes, "Code", edited));
    };
    return rewritten(cls.with({ methods: cls.methods.map(rekeyed) }), job.log);
  });
}

function withOrdinals(code: Code, reordered: ReadonlyMap<string, Ordinals>): Code {
  const { inputs } = stackValuesOf(code);
  const edited = mapInstructions(code, (instruction, index) => {
    const subject = instruction.cases && soleProducer(inputs[index]![0]);
    const ordinals = isOrdinalCall(code, subject) && reordered.get(memberOf(code.instructions[subject!]!).owner);
    if (!ordinals) return instruction;
    const cases = instruction.cases!.map(({ key, target }) => ({ key: ordinals[key] ?? -1, target }));
    return { ...instruction, cases: cases.filter(({ key }) => key >= 0).sort((a, b) => a.key - b.key) };
  });
  return edited === code ? code : pruneCode(edited);
}
