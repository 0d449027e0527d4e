// For the commands that take a selector without building a variant.
import type { ClassFile } from "../classfile/class-file.js";
import type { Selector } from "../config/selector.js";
import { fail } from "../diagnostics/diagnostic.js";
import { Hierarchy } from "../program/hierarchy.js";
import { groupBy } from "../program/multimap.js";
import { helpForUnmatched } from "../transform/mark/selection.js";

/** The first class of each name, whichever layer or archive it is in, and no libraries. */
export function hierarchyOf(classes: readonly ClassFile[]): Hierarchy {
  const firsts = [...groupBy(classes, ({ name }) => name)].map(([name, [first]]) => [name, first!] as const);
  return new Hierarchy(new Map(firsts), () => undefined);
}

export function refuseUnmatched(selector: Selector, hierarchy: Hierarchy): never {
  return fail("selector", `the selector "${selector.text}" matches nothing`, {
    place: selector.place,
    help: helpForUnmatched(hierarchy, selector),
  });
}
