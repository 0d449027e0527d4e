import type { ClassFile } from "../../classfile/class-file.js";
import { classDeclaration, memberDeclaration } from "../../classfile/declarations.js";
import { disassemble } from "../../classfile/disassemble.js";
import type { Selector } from "../../config/selector.js";
import type { InspectedClass } from "../../report/results.js";
import { selectsDeclaration } from "../../transform/layers/ignore.js";
import { hierarchyOf, refuseUnmatched } from "../selectors.js";

/** A selected class comes with all its members. Each layer's copy of it is listed. */
export function selectedClasses(selector: Selector, classes: readonly ClassFile[], input: string): InspectedClass[] {
  const hierarchy = hierarchyOf(classes);
  const selected = classes.flatMap((cls) => {
    const whole = selectsDeclaration(selector, cls, hierarchy.classes);
    const members = cls.members.filter((member) => whole || selectsDeclaration(selector, member, hierarchy.classes));
    if (!whole && members.length === 0) return [];
    return {
      declaration: classDeclaration(cls),
      // With the nested JAR that it is in, if any.
      entry: `${cls.origin.file}!/${cls.origin.entry}`.slice(`${input}!/`.length),
      members: members.map((member) => ({ declaration: memberDeclaration(member), code: disassemble(member) })),
    };
  });
  return selected.length > 0 || selector.optional ? selected : refuseUnmatched(selector, hierarchy);
}
