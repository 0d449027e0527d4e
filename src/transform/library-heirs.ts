// A class on the classpath can extend one of the input's. jstrip cannot edit it, so while the result names it, what it
// inherits from must stay where it is.
import type { ClassFile } from "../classfile/class-file.js";
import { dotted } from "../classfile/descriptors.js";
import { Hierarchy } from "../program/hierarchy.js";
import { mentionIndexOf } from "../program/mentions.js";
import type { Program } from "../program/program.js";
import { chainNotes } from "./decisions.js";
import type { Draft } from "./draft.js";
import { whichIsRemoved, type Job } from "./job.js";

/** Leaves out the supertypes of which the classpath has a copy, since their heirs still load. */
function inheritances({ libraryHeirs, libraries }: Hierarchy): { heir: ClassFile; parent: string }[] {
  return [...libraryHeirs].flatMap(([parent, heirs]) =>
    libraries(parent) ? [] : heirs.map((heir) => ({ heir, parent })),
  );
}

export function reportRemovedParents(draft: Draft, result: Program): void {
  if (draft.removedClasses.size === 0) return;
  for (const { heir, parent } of inheritances(draft.hierarchy)) {
    const removal = draft.removedClasses.get(parent);
    const user = removal && mentionIndexOf(result.classes).get(heir.name)?.[0];
    if (!user) continue;
    draft.job.log.report(
      "cannot-remove",
      `${dotted(user.name)} uses ${dotted(heir.name)} of the classpath, a subtype of ${dotted(parent)}, ${whichIsRemoved(draft.job)}`,
      {
        place: user.origin,
        notes: chainNotes(removal),
        help: `remove ${dotted(heir.name)} too, or keep its supertype`,
      },
    );
  }
  draft.job.log.stopOnErrors();
}

export function reportMovedParents({ classes }: Program, moved: ReadonlySet<string>, job: Job): void {
  for (const { heir, parent } of inheritances(new Hierarchy(classes, job.libraries, job.classpath))) {
    if (!moved.has(parent) || moved.has(heir.name)) continue;
    job.log.report(
      "relocate",
      `${dotted(parent)} cannot move, since ${dotted(heir.name)} of the classpath is its subtype`,
      {
        place: heir.origin,
        help: "merge that library into the input first, or leave the class where it is",
      },
    );
  }
}
