// The one place where a draft's decisions become a new program.
import { annotationsOf, findAttribute } from "../../classfile/attributes.js";
import { isPackageInfo, type ClassFile } from "../../classfile/class-file.js";
import { readClass } from "../../classfile/class-reader.js";
import { writeClass } from "../../classfile/class-writer.js";
import { memberKey, type MemberName } from "../../classfile/constants.js";
import { dotted, javaMember } from "../../classfile/descriptors.js";
import { classesNamedBy, forEachMention } from "../../classfile/references.js";
import { fail, type Log } from "../../diagnostics/diagnostic.js";
import { Hierarchy } from "../../program/hierarchy.js";
import { mapClasses, type Program } from "../../program/program.js";
import { resolved } from "../../program/resolution.js";
import type { Draft } from "../draft.js";
import { mayHoldMarkers } from "../mark/markers.js";
import { memberRefsOf } from "../mark/selection.js";
import { removalOfTarget } from "../remove/dangling.js";
import { mendClass } from "./class.js";
import { findGone, isGone } from "./gone.js";
import { lossesOf } from "./losses.js";
import { mendModule, mendServiceFile } from "./modules.js";

export function rewrite(draft: Draft, { shrinking = false } = {}): Program {
  const { program, job } = draft;
  keepAccessTags(draft);
  const resources = program.resources
    .map((resource) => mendServiceFile(draft, resource))
    .filter((resource) => !draft.removedResources.has(resource));
  const losses = lossesOf(draft);
  const { affected } = losses;
  const mended = mapClasses({ ...program, resources }, (cls) => {
    if (isGone(draft, cls.name)) return undefined;
    const result = affected.has(cls) ? mendClass(draft, cls, losses) : cls;
    // Without an annotation, javac makes no class of a package-info.java.
    return result !== cls && isPackageInfo(cls.name) && mayHoldMarkers(cls) && annotationsOf(result).length === 0
      ? undefined
      : result;
  });
  job.log.stopOnErrors();
  warnOfScala(draft);

  // A pool entry that nothing uses is no reference, but it is a trace, so it takes a new pool too.
  const holdsTrace = (cls: ClassFile): boolean =>
    affected.has(cls) &&
    Boolean(
      (losses.namingGoneClasses.has(cls) && goneClassIn(draft, cls)) ||
      goneMemberIn(draft, draft.after, cls, losses.owners),
    );
  const written = (cls: ClassFile): ClassFile => {
    if (!cls.edited && !holdsTrace(cls)) return cls;
    const result = rewritten(cls, job.log);
    if (shrinking && job.profile.relocate.size === 0) job.onWritten?.(result.pool.bytes);
    return result;
  };
  const isRemovedClass = (name: string): boolean => draft.removedClasses.has(name);
  const result = mapClasses(
    job.kotlin?.mendMetadata(program, mended, job.log, { isRemovedClass, isShrunk: () => shrinking }) ?? mended,
    written,
  );
  // This check takes none of the short cuts above, since it is there to catch their faults.
  const hierarchy = new Hierarchy(result.classes, job.libraries);
  for (const cls of result.classes.values()) {
    const trace =
      cls !== program.classes.get(cls.name) && (goneClassIn(draft, cls) ?? goneMemberIn(draft, hierarchy, cls));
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

function goneClassIn(draft: Draft, { pool }: ClassFile): string | undefined {
  let mayName = false;
  forEachMention(pool, (name) => (mayName ||= isGone(draft, name)));
  const type = mayName ? findGone(draft, classesNamedBy(pool)) : undefined;
  return type && dotted(type);
}

/** `owners`, if given, has all the classes through which a member that is gone can be named. */
function goneMemberIn(
  draft: Draft,
  after: Hierarchy,
  cls: ClassFile,
  owners?: ReadonlySet<string>,
): string | undefined {
  const { pool } = cls;
  const mayBeGone = (entry: number): boolean =>
    draft.removesForeign ||
    ((!owners || owners.has(pool.memberOwner(entry))) && draft.removedNames.has(pool.memberName(entry)));
  const isAdded = (reference: MemberName): boolean =>
    draft.addedMethods.get(reference.owner)?.some((method) => memberKey(method) === memberKey(reference)) ?? false;
  const member = memberRefsOf(cls, mayBeGone).find(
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
