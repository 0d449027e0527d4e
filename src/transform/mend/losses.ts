// Which classes a draft's removals can matter to. It is worked out from the few names that changed, through the index
// of mentions, which spares searching every class for them.
import { Access, has } from "../../classfile/access.js";
import type { ClassFile } from "../../classfile/class-file.js";
import type { Draft } from "../draft.js";
import { classesWithMarkers, MARKER_CLASSES } from "../mark/markers.js";
import { isGone } from "./gone.js";

export interface Losses {
  /** The enums that have lost their last constant body. */
  readonly finalEnums: ReadonlySet<string>;
  /** The classes that are removed or have lost a member, and the classes below them. */
  readonly owners: ReadonlySet<string>;
  /** The classes that changed, or whose pools name something that did. */
  readonly affected: ReadonlySet<ClassFile>;
  readonly namingGoneClasses: ReadonlySet<ClassFile>;
  /** Their annotations may name a removed element or enum constant. */
  readonly namingGoneValues: ReadonlySet<ClassFile>;
}

export function lossesOf(draft: Draft): Losses {
  const { program, hierarchy, usage, removedClasses, removedMembers } = draft;
  const mentioning = (names: Iterable<string>): Set<ClassFile> => {
    const users = new Set<ClassFile>();
    for (const name of names) usage.mentioning(name).forEach((cls) => users.add(cls));
    return users;
  };
  const finalEnums = enumsWithoutBodies(draft);
  const owners = new Set([...removedMembers.keys(), ...removedClasses.keys()]);
  for (const name of owners) {
    for (const heir of hierarchy.directSubtypes(name)) owners.add(heir.name);
    hierarchy.libraryHeirs.get(name)?.forEach((heir) => owners.add(heir.name));
  }
  const affected = mentioning([...owners, ...finalEnums]);
  for (const cls of classesWithMarkers(program)) affected.add(cls);
  for (const name of [...draft.changedOwners, ...draft.deprecatedClasses])
    if (program.classes.has(name)) affected.add(program.classes.get(name)!);
  // With nothing to mend, the index need not be built.
  const mayBeGone = affected.size > 0 ? [...removedClasses.keys(), ...MARKER_CLASSES] : [];
  return {
    finalEnums,
    owners,
    affected,
    namingGoneClasses: mentioning(mayBeGone.filter((name) => isGone(draft, name))),
    namingGoneValues: mentioning([...removedMembers.keys()].filter((name) => mayBeInAnnotation(draft, name))),
  };
}

/** An annotation names the elements of its type, and enum constants. */
function mayBeInAnnotation({ program }: Draft, owner: string): boolean {
  const cls = program.classes.get(owner);
  return !cls || has(cls, Access.annotation | Access.enum);
}

function enumsWithoutBodies(draft: Draft): Set<string> {
  const { classes } = draft.program;
  const parents = [...draft.removedClasses.keys()].flatMap(
    (name) => classes.get(classes.get(name)?.superName ?? "") ?? [],
  );
  const hasNoBody = (cls: ClassFile): boolean =>
    draft.hierarchy.directSubtypes(cls.name).every(({ name }) => draft.removedClasses.has(name));
  return new Set(
    parents
      .filter((cls) => has(cls, Access.enum) && !has(cls, Access.abstract) && hasNoBody(cls))
      .map(({ name }) => name),
  );
}
