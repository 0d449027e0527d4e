// What a relocation must not do: give two things one name, or part classes that need to share a package.
import { Access, has } from "../../classfile/access.js";
import { enclosingClassOf, placeIn, type ClassFile } from "../../classfile/class-file.js";
import { forEachPart, isMemberRef } from "../../classfile/constants.js";
import { dotted, elementClass, javaMember, mapDescriptor, packageOf } from "../../classfile/descriptors.js";
import { forEachOperand } from "../../classfile/references.js";
import { Hierarchy } from "../../program/hierarchy.js";
import { groupBy } from "../../program/multimap.js";
import type { Program } from "../../program/program.js";
import { overriddenBy, resolved } from "../../program/resolution.js";
import type { Job } from "../job.js";
import { caughtTypes } from "../usage.js";
import type { Rules } from "./names.js";

export function reportConflicts(program: Program, rules: Rules, named: ReadonlySet<string>, job: Job): void {
  const { classes, resources } = program;
  const clash = (first: string, second: string, target: string): void =>
    job.log.report("relocate", `${first} and ${second} would both become ${target}`, {
      help: "send them to different names",
    });
  let mergesTypes = false;
  for (const [target, names] of groupBy(named, (name) => rules.className(name))) {
    if (names.length === 1) continue;
    // Pointing the references to a library's class at one that is already there is a fair use.
    const [first, second] = names.filter((name) => classes.has(name) || name !== target).sort();
    if (
      second !== undefined &&
      (names.every((name) => classes.has(name)) || !names.includes(target) || names.length > 2)
    )
      clash(dotted(first!), dotted(second), dotted(target));
    else mergesTypes = true;
  }
  const files = resources.filter(({ path, onClassPath }) => onClassPath && !path.endsWith("/"));
  for (const [target, paths] of groupBy(new Set(files.map(({ path }) => path)), (path) => rules.path(path)))
    if (paths.length > 1) clash(paths[0]!, paths[1]!, target);
  for (const cls of mergesTypes ? classes.values() : []) {
    for (const [first, second] of groupBy(
      cls.members,
      ({ name, descriptor }) => name + mapDescriptor(descriptor, (type) => rules.className(type)),
    ).values()) {
      if (second) clash(javaMember(first!), javaMember(second), "one member");
    }
  }

  const newPackageOf = (name: string): string => packageOf(rules.className(name));
  const hierarchy = new Hierarchy(classes, job.libraries);
  for (const names of groupBy(named, packageOf).values()) {
    const parts = names.some((name) => newPackageOf(name) !== newPackageOf(names[0]!));
    for (const name of parts ? names : [])
      if (classes.has(name)) reportLostAccess(classes.get(name)!, hierarchy, newPackageOf, job);
  }
  for (const cls of rules.movesSingleClasses(named) ? classes.values() : []) {
    const outer = enclosingClassOf(cls);
    if (
      outer === undefined ||
      !cls.name.startsWith(`${outer}$`) ||
      rules.className(cls.name).startsWith(`${rules.className(outer)}$`)
    )
      continue;
    job.log.report("relocate", `${dotted(cls.name)} cannot move out of ${dotted(outer)}`, {
      place: placeIn(cls),
      help: "move the outer class",
    });
  }
}

function reportLostAccess(
  cls: ClassFile,
  hierarchy: Hierarchy,
  newPackageOf: (name: string) => string,
  { log }: Job,
): void {
  const isParted = (name: string): boolean =>
    packageOf(name) === packageOf(cls.name) && newPackageOf(name) !== newPackageOf(cls.name);
  const refuse = (use: string): void =>
    log.report("relocate", `${dotted(cls.name)} ${use}, which is not public and would be in another package`, {
      place: placeIn(cls),
      help: "move both, or make it public",
    });
  const useClass = (name: string | undefined): void => {
    const used = name !== undefined && isParted(name) ? hierarchy.find(name) : undefined;
    if (used && !has(used, Access.public)) refuse(`uses ${dotted(used.name)}`);
  };
  cls.supertypes.forEach(useClass);
  for (const method of cls.methods) {
    caughtTypes(method).forEach(useClass);
    const overridden = overriddenBy(hierarchy, method).find(
      (each) => !has(each, Access.public | Access.protected) && isParted(each.owner),
    );
    if (overridden) refuse(`overrides ${javaMember(overridden)}`);
    forEachOperand(method, (constant) =>
      forEachPart(constant, (part) => {
        if (part.kind === "class") useClass(elementClass(part.name));
        if (!isMemberRef(part)) return;
        useClass(elementClass(part.owner));
        const member = resolved(hierarchy, part);
        if (!member || has(member, Access.public) || !isParted(member.owner)) return;
        const isInherited = has(member, Access.protected) && hierarchy.isSubtype(cls.name, member.owner);
        const isOwnKind =
          has(member, Access.static) || hierarchy.isSubtype(part.owner, cls.name) || part.owner === cls.superName;
        if (!isInherited || !isOwnKind) refuse(`uses ${javaMember(member)}`);
      }),
    );
  }
}
