// What must stay: what a manifest starts, and what `keep` and `@Keep` name.
import { Access, has } from "../classfile/access.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import { isMethod } from "../classfile/constants.js";
import { OBJECT, packageOf } from "../classfile/descriptors.js";
import type { Hierarchy } from "../program/hierarchy.js";
import { LAUNCHER_METHODS, type Program } from "../program/program.js";
import { classElement, type Element } from "./decisions.js";
import type { Job } from "./job.js";
import { describeMarker, markersIn } from "./mark/markers.js";
import { isEmptySelection, selectIn } from "./mark/selection.js";

export interface Root {
  readonly element: Element;
  /** Completes "kept". */
  readonly because: string;
  /** It is kept only as a public or protected member of a kept class. */
  readonly throughClass?: boolean;
  /** A class that is kept with its public and protected members. */
  readonly withMembers?: boolean;
}

export function rootsOf(program: Program, hierarchy: Hierarchy, job: Job): Root[] {
  const roots: Root[] = [];
  const keepClass = (cls: ClassFile, because: string): void => {
    roots.push({ element: classElement(cls.name), because, withMembers: true });
    for (const member of cls.members)
      if (has(member, Access.public | Access.protected)) roots.push({ element: member, because, throughClass: true });
  };
  const keepMember = (member: Member, because: string): void => {
    for (const element of [member, ...(job.kotlin?.markedBy(program, member) ?? [])]) roots.push({ element, because });
  };
  for (const { attribute, className } of program.launchers) {
    if (!program.classes.has(className)) continue;
    const because = `as the manifest's ${attribute}`;
    roots.push({ element: classElement(className), because });
    for (const method of startedMethods(hierarchy, className, LAUNCHER_METHODS.get(attribute)!))
      roots.push({ element: method, because });
  }
  for (const marker of markersIn(program, "Keep")) {
    if (marker.member) keepMember(marker.member, `by ${describeMarker(marker)}`);
    else keepClass(marker.cls, `by ${describeMarker(marker)}`);
  }
  for (const selector of job.profile.keep) {
    const selection = selectIn(hierarchy, selector);
    const because = `by keep ${selector.text}`;
    const inPackages = [...program.classes.values()].filter(({ name }) => selection.packages.includes(packageOf(name)));
    for (const cls of [...selection.classes, ...inPackages]) keepClass(cls, because);
    for (const member of selection.members) keepMember(member, because);
    if (!isEmptySelection(selection)) job.used.add(selector);
  }
  return roots;
}

/** From Java 25, `main` may also be an instance method or have no parameter; the launcher then needs a constructor. */
function startedMethods(hierarchy: Hierarchy, className: string, name: string): Member[] {
  const cls = hierarchy.classes.get(className)!;
  const declaredIn = (owner: ClassFile): readonly Member[] =>
    hierarchy.classes.has(owner.name) ? owner.membersNamed(name).filter(isMethod) : [];
  const own = declaredIn(cls);
  // The usual case needs no supertype, and so no JDK, to be read.
  const usual = own.find(
    (method) => name === "main" && method.descriptor === "([Ljava/lang/String;)V" && has(method, Access.static),
  );
  if (usual && cls.superName === OBJECT) return [usual];
  const candidates = [...own, ...hierarchy.lineage(className).slice(1).flatMap(declaredIn)];
  if (name !== "main")
    return candidates.filter(
      (method) => has(method, Access.static) && method.descriptor.startsWith("(Ljava/lang/String;"),
    );
  const main = ["([Ljava/lang/String;)V", "()V"].flatMap(
    (descriptor) => candidates.find((method) => method.descriptor === descriptor) ?? [],
  )[0];
  // JavaFX's launcher makes an instance too, and needs no `main`.
  const isInstantiated =
    !main || !has(main, Access.static) || hierarchy.isSubtype(className, "javafx/application/Application");
  return [main, isInstantiated ? cls.member("<init>", "()V") : undefined].flatMap((member) => member ?? []);
}
