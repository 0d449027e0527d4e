// Which member a reference means (JVMS 5.4.3), and which method a call on an object runs (JVMS 5.4.6).
import { Access, has } from "../classfile/access.js";
import { isVirtual, type ClassFile, type Member } from "../classfile/class-file.js";
import { isMethod, type MemberName } from "../classfile/constants.js";
import { OBJECT, packageOf } from "../classfile/descriptors.js";
import type { Hierarchy } from "./hierarchy.js";

export type Resolution =
  | { readonly kind: "found"; readonly member: Member }
  | { readonly kind: "missing" }
  /** It may be in this type, which is nowhere to be found. */
  | { readonly kind: "unknown"; readonly type: string };

export function resolve(hierarchy: Hierarchy, reference: MemberName): Resolution {
  const owner = reference.owner.startsWith("[") ? OBJECT : reference.owner;
  const { name, descriptor } = reference;
  // Most references name the declaring class, and need no supertype read.
  const cls = hierarchy.find(owner);
  if (!cls) return { kind: "unknown", type: owner };
  let member = hierarchy.declared(cls, name, descriptor);
  if (!member && name.startsWith("<")) return { kind: "missing" };
  member ??= isMethod(reference)
    ? inheritedMethod(hierarchy, cls, reference)
    : inheritedField(hierarchy, cls, reference);
  if (member) return { kind: "found", member };
  const [type] = hierarchy.ancestry(owner).unknown;
  return type === undefined ? { kind: "missing" } : { kind: "unknown", type };
}

export function resolved(hierarchy: Hierarchy, reference: MemberName): Member | undefined {
  const resolution = resolve(hierarchy, reference);
  return resolution.kind === "found" ? resolution.member : undefined;
}

/** 5.4.3.2: each class comes before its interfaces, and those before its superclass. */
function inheritedField(hierarchy: Hierarchy, cls: ClassFile, { name, descriptor }: MemberName): Member | undefined {
  for (const each of hierarchy.ancestry(cls.name).classes) {
    for (const type of [each, ...each.interfaces.flatMap((direct) => hierarchy.lineage(direct))]) {
      const field = hierarchy.declared(type, name, descriptor);
      if (field) return field;
    }
  }
  return undefined;
}

/** 5.4.3.3 and 5.4.3.4. */
function inheritedMethod(hierarchy: Hierarchy, cls: ClassFile, reference: MemberName): Member | undefined {
  // Step 2: the superclasses; for an interface, the public methods of Object.
  for (const each of hierarchy.ancestry(cls.name).classes) {
    const method =
      hierarchy.declared(each, reference.name, reference.descriptor) ?? signaturePolymorphic(each, reference.name);
    if (method && (!has(cls, Access.interface) || has(method, Access.public))) return method;
  }
  // Step 3: the superinterfaces.
  const candidates = maximallySpecific(hierarchy, cls, reference);
  return candidates.find((method) => !has(method, Access.abstract)) ?? candidates[0];
}

/** 2.9.3. */
function signaturePolymorphic(cls: ClassFile, name: string): Member | undefined {
  if (cls.name !== "java/lang/invoke/MethodHandle" && cls.name !== "java/lang/invoke/VarHandle") return undefined;
  return cls
    .membersNamed(name)
    .find((method) => has(method, Access.native) && method.descriptor.startsWith("([Ljava/lang/Object;)"));
}

/** The members of this name and descriptor that these classes declare. */
export function declaredIn(
  hierarchy: Hierarchy,
  classes: readonly ClassFile[],
  { name, descriptor }: MemberName,
): Member[] {
  return classes.map((cls) => hierarchy.declared(cls, name, descriptor)).filter((member) => member !== undefined);
}

function maximallySpecific(hierarchy: Hierarchy, cls: ClassFile, method: MemberName): Member[] {
  const declared = declaredIn(hierarchy, hierarchy.ancestry(cls.name).interfaces, method).filter(isVirtual);
  return declared.filter(
    (each) => !declared.some((other) => other !== each && hierarchy.isSubtype(other.owner, each.owner)),
  );
}

/** 5.4.5, for two methods of one name and descriptor. */
function canOverride(method: Member, inherited: Member): boolean {
  return (
    isVirtual(method) &&
    isVirtual(inherited) &&
    (has(inherited, Access.public | Access.protected) || packageOf(method.owner) === packageOf(inherited.owner))
  );
}

/** The methods that this one overrides or implements, nearest superclass first. */
export function overriddenBy(hierarchy: Hierarchy, method: Member): Member[] {
  if (!isVirtual(method)) return [];
  return declaredIn(hierarchy, hierarchy.lineage(method.owner), method).filter(
    (inherited) => inherited.owner !== method.owner && canOverride(method, inherited),
  );
}

/** What a call of `method` runs on an instance of `cls`. Undefined or abstract where it would fail. */
export function select(hierarchy: Hierarchy, cls: ClassFile, method: Member): Member | undefined {
  // An override can open a package-private method to other packages, so the chain is followed from the top.
  let chosen: Member | undefined;
  const { classes } = hierarchy.ancestry(cls.name);
  for (let i = classes.length - 1; i >= 0; i--) {
    const candidate = hierarchy.declared(classes[i]!, method.name, method.descriptor);
    if (!candidate || (has(cls, Access.interface) && !has(candidate, Access.public))) continue;
    if (candidate === method || canOverride(candidate, method) || (chosen && canOverride(candidate, chosen)))
      chosen = candidate;
  }
  if (chosen && (has(chosen, Access.public) || !hierarchy.isInterface(method.owner))) return chosen;
  // A call through an interface that finds a method that is not public fails with IllegalAccessError.
  if (chosen) return undefined;
  const defaults = maximallySpecific(hierarchy, cls, method).filter((candidate) => !has(candidate, Access.abstract));
  return defaults.length === 1 ? defaults[0] : undefined;
}

export function isImplemented(hierarchy: Hierarchy, cls: ClassFile, method: Member): boolean {
  const selected = select(hierarchy, cls, method);
  return selected !== undefined && !has(selected, Access.abstract);
}
