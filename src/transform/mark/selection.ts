// What a selector selects in a program.
import { annotationsOf, hasAnnotations } from "../../classfile/attributes.js";
import {
  isBridge,
  isLocalOrAnonymous,
  isPackageInfo,
  isSynthetic,
  type ClassFile,
  type Member,
} from "../../classfile/class-file.js";
import { Tag, type MemberRef } from "../../classfile/constants.js";
import { dotted, javaMember, packageOf, simpleName } from "../../classfile/descriptors.js";
import type { Selector } from "../../config/selector.js";
import { didYouMean } from "../../diagnostics/nearest.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { mentionIndexOf } from "../../program/mentions.js";
import { matchesAnnotation } from "./annotation-match.js";

/** The program's own declarations. */
export interface Selection {
  /** Those that an annotation on their `package-info` selects. */
  readonly packages: readonly string[];
  readonly classes: readonly ClassFile[];
  readonly members: readonly Member[];
}

export function isEmptySelection({ packages, classes, members }: Selection): boolean {
  return packages.length + classes.length + members.length === 0;
}

export function selectIn(hierarchy: Hierarchy, selector: Selector): Selection {
  const all = [...hierarchy.classes.values()];
  if (selector.kind === "annotation") return selectAnnotated(hierarchy, selector);
  const matching = all.filter(({ name }) => selector.classes.matches(name));
  if (selector.kind === "class") return { packages: [], classes: matching, members: [] };
  // What the compiler made follows what it was made for, unless it is asked for by name.
  const isWritten = (member: Member): boolean =>
    !isBridge(member) && !(selector.member.wildcard && isSynthetic(member) && member.name.includes("$"));
  const members = matching.flatMap((cls) =>
    cls.members.filter((member) => selector.member.matches(member.name, member.descriptor) && isWritten(member)),
  );
  return { packages: [], classes: [], members };
}

function selectAnnotated(hierarchy: Hierarchy, selector: Selector & { kind: "annotation" }): Selection {
  const find = (name: string): ClassFile | undefined => hierarchy.find(name);
  const carries = (holder: ClassFile | Member): boolean =>
    hasAnnotations(holder) && matchesAnnotation(selector, annotationsOf(holder), find);
  const index = mentionIndexOf(hierarchy.classes);
  const types = [...index.keys()].filter((name) => selector.annotation.matches(name));
  const candidates = new Set(types.flatMap((name) => index.get(name)!));
  const carriers = [...candidates].filter(carries);
  return {
    packages: carriers.filter(({ name }) => isPackageInfo(name)).map(({ name }) => packageOf(name)),
    classes: carriers.filter(({ name }) => !isPackageInfo(name)),
    members: [...candidates].flatMap((cls) => cls.members.filter((member) => !isBridge(member) && carries(member))),
  };
}

/** The classes that the program names and does not hold. */
export function foreignClasses({ classes }: Hierarchy): string[] {
  return [...mentionIndexOf(classes).keys()].filter((name) => !classes.has(name) && !name.startsWith("["));
}

/** Those in the pool, whether or not anything uses them. Only the ones that are wanted are decoded. */
export function memberRefsOf({ pool }: ClassFile, isWanted: (entry: number) => boolean = () => true): MemberRef[] {
  return pool
    .entriesTagged(Tag.Fieldref, Tag.InterfaceMethodref)
    .filter(isWanted)
    .map((index) => pool.constant(index) as MemberRef);
}

export function helpForUnmatched(hierarchy: Hierarchy, selector: Selector): string {
  return suggestionFor(hierarchy, selector) ?? "if it may match nothing, end it with ?";
}

function suggestionFor(hierarchy: Hierarchy, selector: Selector): string | undefined {
  const text = selector.text.replace(/^@/, "");
  const own = [...hierarchy.classes.values()].filter((cls) => !isLocalOrAnonymous(cls));
  const names = [...own.map(({ name }) => name), ...foreignClasses(hierarchy)];
  if (selector.kind === "annotation") {
    const type = text.replace(/\(.*/s, "");
    const isKnown = names.some((name) => selector.annotation.matches(name));
    return isKnown ? undefined : nearestClass(type, names, "@");
  }
  const owners = names.filter((name) => selector.classes.matches(name));
  if (selector.kind === "member" && owners.length > 0) {
    const declared = owners.flatMap((name) => hierarchy.classes.get(name)?.members ?? []);
    const referred = own.flatMap((cls) => memberRefsOf(cls)).filter(({ owner }) => selector.classes.matches(owner));
    const spelt = [...declared, ...referred].map(javaMember);
    return didYouMean(text, text.includes("(") ? spelt : spelt.map((member) => member.replace(/\(.*/s, "")));
  }
  const stars = /\.\*\*?$/.exec(text)?.[0];
  if (stars) return didYouMean(text, new Set(names.map((name) => dotted(packageOf(name)) + stars)));
  return nearestClass(text.replace(/#.*/s, ""), names, "");
}

function nearestClass(text: string, names: readonly string[], prefix: string): string | undefined {
  const unqualified = names.find((name) => simpleName(name) === text);
  return unqualified
    ? `did you mean ${prefix}${dotted(unqualified)}?`
    : didYouMean(
        prefix + text,
        names.map((name) => prefix + dotted(name)),
      );
}

/** The class that a dotted name means, where a dot may also stand for the `$` of a nested class. */
export function classNamed(name: string, find: (name: string) => ClassFile | undefined): ClassFile | undefined {
  for (let candidate = name.replaceAll(".", "/"); ;) {
    const cls = find(candidate);
    const slash = candidate.lastIndexOf("/");
    if (cls || slash < 0) return cls;
    candidate = `${candidate.slice(0, slash)}$${candidate.slice(slash + 1)}`;
  }
}
