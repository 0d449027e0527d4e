// What is wrong with a class's own declaration (JVMS 5.3.5), and the methods that it fails to implement.
import { Access, has } from "../../classfile/access.js";
import { attributeOf } from "../../classfile/attributes.js";
import { isVirtual, type ClassFile, type Member } from "../../classfile/class-file.js";
import type { Hierarchy } from "../hierarchy.js";
import { isImplemented, overriddenBy } from "../resolution.js";
import type { BrokenLink, Fault } from "./broken-link.js";
import type { Linker } from "./linker.js";

const permitted = new WeakMap<ClassFile, ReadonlySet<string>>();

export function declarationLinks(linker: Linker, user: ClassFile): BrokenLink[] {
  const { hierarchy } = linker;
  const faults = user.supertypes.flatMap((type) => supertypeFault(linker, user, type) ?? []);
  if (faults.length > 0) return faults.map((fault) => ({ ...fault, user }));
  const links: BrokenLink[] = [];
  for (const method of has(user, Access.interface) ? [] : user.methods) {
    const member = overriddenBy(hierarchy, method).find((inherited) => has(inherited, Access.final));
    if (member) links.push({ kind: "final-method", type: member.owner, member, user, method });
  }
  for (const member of unimplemented(hierarchy, user))
    links.push({ kind: "unimplemented", type: member.owner, member, user });
  return links;
}

function supertypeFault(linker: Linker, cls: ClassFile, type: string): Fault | undefined {
  const fault = linker.resolveClass(cls, type);
  const parent = linker.hierarchy.find(type);
  if (fault || !parent) return fault;
  const isSuperclass = type === cls.superName;
  if (has(parent, Access.interface) === isSuperclass)
    return { kind: isSuperclass ? "not-class" : "not-interface", type };
  if (has(parent, Access.final)) return { kind: "final-class", type };
  return permits(parent, cls.name) ? undefined : { kind: "sealed", type };
}

function permits(parent: ClassFile, name: string): boolean {
  const subclasses = attributeOf(parent, "PermittedSubclasses");
  if (subclasses && !permitted.has(parent)) permitted.set(parent, new Set(subclasses));
  return permitted.get(parent)?.has(name) ?? true;
}

/** Default methods count too: two that are unrelated leave the JVM no choice. */
function unimplemented(hierarchy: Hierarchy, cls: ClassFile): Member[] {
  const { classes, interfaces, unknown } = hierarchy.ancestry(cls.name);
  if (has(cls, Access.abstract | Access.interface) || unknown.length > 0) return [];
  const inherited = [
    ...classes.flatMap((each) =>
      has(each, Access.abstract) ? each.methods.filter((m) => has(m, Access.abstract)) : [],
    ),
    ...interfaces.flatMap(({ methods }) => methods),
  ];
  const lacking = inherited.filter((method) => isVirtual(method) && !isImplemented(hierarchy, cls, method));
  // Several supertypes may declare one method; the nearest is named.
  return [...new Map(lacking.toReversed().map((method) => [method.name + method.descriptor, method])).values()];
}
