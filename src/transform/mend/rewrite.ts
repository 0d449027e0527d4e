// The one place where a draft's decisions become a new program.
import { Access, has } from "../../classfile/access.js";
import { annotationsOf, findAttribute } from "../../classfile/attributes.js";
import { isPackageInfo, type ClassFile } from "../../classfile/class-file.js";
import { readClass } from "../../classfile/class-reader.js";
import { writeClass } from "../../classfile/class-writer.js";
import { memberKey, type MemberName } from "../../classfile/constants.js";
import { dotted, javaMember } from "../../classfile/descriptors.js";
import { classesMentionedBy, classesNamedBy } from "../../classfile/references.js";
import { fail, type Log } from "../../diagnostics/diagnostic.js";
import { Hierarchy } from "../../program/hierarchy.js";
import { mapClasses, type Program } from "../../program/program.js";
import { resolved } from "../../program/resolution.js";
import type { Draft } from "../draft.js";
import { classesWithMarkers, mayHoldMarkers } from "../mark/markers.js";
import { memberRefsOf } from "../mark/selection.js";
import { removalOfTarget } from "../remove/dangling.js";
import { mendClass } from "./class.js";
import { findGone, isGone } from "./gone.js";
import { mendModule, mendServiceFile } from "./modules.js";

export function rewrite(draft: Draft, { shrinking = false } = {}): Program {
  const { program, job } = draft;
  keepAccessTags(draft);
  const resources = program.resources
    .map((resource) => mendServiceFile(draft, resource))
    .filter((resource) => !draft.removedResources.has(resource));
  const finalEnums = enumsWithoutBodies(draft);
  const affected = affectedClasses(draft, finalEnums);
  const mended = mapClasses({ ...program, resources }, (cls) => {
    if (isGone(draft, cls.name)) return undefined;
    const result = affected.has(cls) ? mendClass(draft, cls, finalEnums) : cls;
    // Without an annotation, javac makes no class of a package-info.java.
    return result !== cls && isPackageInfo(cls.name) && mayHoldMarkers(cls) && annotationsOf(result).length === 0
      ? undefined
      : result;
  });
  job.log.stopOnErrors();
  warnOfScala(draft);

  // A pool entry that nothing uses is no reference, but it is a trace, so it takes a new pool too.
  const written = (cls: ClassFile): ClassFile => {
    if (!cls.edited && !(affected.has(cls) && traceIn(draft, draft.after, cls))) return cls;
    const result = rewritten(cls, job.log);
    if (shrinking && job.profile.relocate.size === 0) job.onWritten?.(result.pool.bytes);
    return result;
  };
  const isRemovedClass = (name: string): boolean => draft.removedClasses.has(name);
  const result = mapClasses(
    job.kotlin?.mendMetadata(program, mended, job.log, { isRemovedClass, isShrunk: () => shrinking }) ?? mended,
    written,
  );
  const hierarchy = new Hierarchy(result.classes, job.libraries);
  for (const cls of result.classes.values()) {
    const trace = cls !== program.classes.get(cls.name) && traceIn(draft, hierarchy, cls);
    if (trace)
      fail("internal", `${dotted(cls.name)} would still name ${trace}, which is gone`, {
        place: cls.origin,
        help: "this is a fault in jstrip: please report it",
      });
  }
  return { ...result, modules: program.modules.map((module) => written(mendModule(draft, module))) };
}

/** The class with a new pool. */
export function rewritten(cls: ClassFile, log: Log): ClassFile {
  const onDropped = (name: string): void =>
    log.report(
      "unknown-attribute",
      `dropped the unknown attribute ${name} from the classes that changed, since it may point into the constant pool`,
      {
        place: { file: cls.origin.file },
      },
    );
  return readClass(writeClass(cls, { onDropped }), cls.origin);
}

function keepAccessTags(draft: Draft): void {
  for (const name of draft.removedClasses.keys()) {
    const isBorrowed = (member: MemberName): boolean => draft.accessTagOf(member) === name && !draft.isRemoved(member);
    if (/\$\d+$/.test(name) && draft.program.classes.has(name) && draft.usage.declaredWith(name).some(isBorrowed))
      draft.hollowClasses.add(name);
  }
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

/** Those that changed, or whose pools name something that did. */
function affectedClasses(draft: Draft, finalEnums: ReadonlySet<string>): Set<ClassFile> {
  const { program, hierarchy, usage } = draft;
  const lostMembers = [...draft.removedMembers.keys(), ...draft.removedClasses.keys()];
  const heirs = lostMembers.flatMap((name) => [...hierarchy.subtypes(name)].map((cls) => cls.name));
  const edited = [...draft.changedOwners, ...draft.deprecatedClasses];
  return new Set([
    ...classesWithMarkers(program),
    ...edited.flatMap((name) => program.classes.get(name) ?? []),
    ...[...new Set([...lostMembers, ...heirs, ...finalEnums])].flatMap((name) => usage.mentioning(name)),
  ]);
}

/** Something gone that the class file names. */
function traceIn(draft: Draft, after: Hierarchy, cls: ClassFile): string | undefined {
  const type = findGone(draft, classesMentionedBy(cls.pool)) && findGone(draft, classesNamedBy(cls.pool));
  if (type) return dotted(type);
  const isAdded = (reference: MemberName): boolean =>
    draft.addedMethods.get(reference.owner)?.some((method) => memberKey(method) === memberKey(reference)) ?? false;
  const member = memberRefsOf(cls, draft.removesForeign ? undefined : (name) => draft.removedNames.has(name)).find(
    (reference) =>
      removalOfTarget(draft, reference) &&
      !isAdded(reference) &&
      (!draft.program.classes.has(reference.owner) ? !resolved(draft.after, reference) : !resolved(after, reference)),
  );
  return member && javaMember(member);
}

export function hasScalaSignature(cls: ClassFile): boolean {
  return (["ScalaSig", "Scala", "TASTY"] as const).some((name) => findAttribute(cls, name));
}

function warnOfScala(draft: Draft): void {
  const { classes } = draft.program;
  const owners = [
    ...draft.removedMembers.keys(),
    ...[...draft.removedClasses.keys()].map((name) => name.replace(/\$.*/s, "")),
  ];
  const stale = [...new Set(owners)].filter(
    (name) => classes.has(name) && !isGone(draft, name) && hasScalaSignature(classes.get(name)!),
  );
  if (stale.length > 0)
    reportScala(draft.job.log, classes.get(stale[0]!)!, stale.length, "still lists what was removed");
}

export function reportScala(log: Log, first: ClassFile, count: number, problem: string): void {
  log.report(
    "scala",
    `the Scala signature of ${dotted(first.name)}${count > 1 ? ` and ${count - 1} more` : ""} ${problem}: jstrip does not rewrite those`,
    {
      place: first.origin,
      help: "the JVM runs the result, but do not compile Scala against it or use Scala's reflection on it",
    },
  );
}
