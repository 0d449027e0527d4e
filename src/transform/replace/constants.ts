// The users of a class hold copies of its compile-time constants, and those do not follow when it is replaced.
import { Access, has } from "../../classfile/access.js";
import { attributeOf } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { forEachPart, isLiteral, type Literal } from "../../classfile/constants.js";
import { dotted, javaMember } from "../../classfile/descriptors.js";
import { forEachOperand } from "../../classfile/references.js";
import type { Draft } from "../draft.js";
import { sameValue } from "../fold/known.js";
import { describeMarker, placeOfMarker } from "../mark/markers.js";
import type { ClassSwap } from "./classes.js";
import { isInFamily } from "./renaming.js";

/** A copy of a string is an error. A number may be there by chance, or have decided a branch and left no copy. */
export function reportChangedConstants(draft: Draft, { marker, target }: ClassSwap): void {
  const users = draft.usage
    .mentioning(target.name)
    .filter(({ name }) => !isInFamily(name, target.name) && !draft.removedClasses.has(name));
  for (const field of users.length > 0 ? target.fields : []) {
    const [old, successor] = [attributeOf(field, "ConstantValue"), marker.cls.member(field.name, field.descriptor)];
    if (!old || !isLiteral(old) || !successor || has(field, Access.private)) continue;
    const fresh = attributeOf(successor, "ConstantValue");
    if (fresh && isLiteral(fresh) && sameValue(old, fresh)) continue;
    const holders = users.filter((user) => holdsString(draft, user, old));
    draft.job.log.report(
      holders.length > 0 ? "inlined-constant" : "leftover-constant",
      `${describeMarker(marker)} changes ${javaMember(field)}, a compile-time constant whose old value the compiler has inlined into its users`,
      {
        place: placeOfMarker(marker),
        notes: [
          `classes that may hold a copy: ${(holders.length > 0 ? holders : users).map(({ name }) => dotted(name)).join(", ")}`,
        ],
        help: "return the value from a method instead, and compile again",
      },
    );
  }
}

function holdsString(draft: Draft, cls: ClassFile, value: Literal): boolean {
  let found = false;
  for (const method of cls.methods.filter((each) => !draft.isRemoved(each))) {
    forEachOperand(draft.current(method), (constant) =>
      forEachPart(constant, (part) => void (found ||= part.kind === "string" && sameValue(part, value))),
    );
  }
  return found;
}
