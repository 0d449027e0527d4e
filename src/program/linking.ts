// Whether an instruction's reference links (JVMS 5.4.3, 5.4.4 and the instructions' own linking exceptions).
import { Access, has } from "../classfile/access.js";
import { attributeOf } from "../classfile/attributes.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import type { MemberRef } from "../classfile/constants.js";
import { packageOf } from "../classfile/descriptors.js";
import { isPut, Op } from "../classfile/opcodes.js";
import type { Hierarchy } from "./hierarchy.js";
import { resolve } from "./resolution.js";

export type LinkProblem =
  | { readonly kind: "missing-member" }
  /** The owner or one of its supertypes cannot be found. */
  | { readonly kind: "missing-class"; readonly type: string }
  | { readonly kind: "not-interface" | "not-class" }
  | { readonly kind: "not-static" | "not-instance" | "inaccessible" | "abstract" | "final"; readonly member: Member };

/** The instruction that each kind of method handle behaves as, by reference kind (JVMS 5.4.3.5). */
export const HANDLE_OPS: readonly number[] = [
  Op.nop,
  Op.getfield,
  Op.getstatic,
  Op.putfield,
  Op.putstatic,
  Op.invokevirtual,
  Op.invokestatic,
  Op.invokespecial,
  Op.invokespecial,
  Op.invokeinterface,
];

export function linkProblem(
  hierarchy: Hierarchy,
  from: ClassFile,
  op: number,
  reference: MemberRef,
): LinkProblem | undefined {
  const isArray = reference.owner.startsWith("[");
  const isInterface = !isArray && hierarchy.isInterface(reference.owner);
  if (reference.kind === "method" && isInterface) return { kind: "not-class" };
  if (reference.kind === "interfaceMethod" && isInterface === false) return { kind: "not-interface" };
  const resolution = resolve(hierarchy, reference);
  if (resolution.kind === "missing") return { kind: "missing-member" };
  if (resolution.kind === "unknown") return { kind: "missing-class", type: resolution.type };
  const { member } = resolution;
  const wantsStatic = op === Op.getstatic || op === Op.putstatic || op === Op.invokestatic;
  if (wantsStatic !== has(member, Access.static)) return { kind: wantsStatic ? "not-static" : "not-instance", member };
  if (!isArray && !canAccessMember(hierarchy, from, member, reference.owner)) return { kind: "inaccessible", member };
  if (op === Op.invokespecial && has(member, Access.abstract)) return { kind: "abstract", member };
  if (isPut(op) && has(member, Access.final) && member.owner !== from.name) return { kind: "final", member };
  return undefined;
}

export function canAccessClass(from: ClassFile, cls: ClassFile): boolean {
  return has(cls, Access.public) || packageOf(cls.name) === packageOf(from.name);
}

/** `through` is the class that the reference names. */
export function canAccessMember(hierarchy: Hierarchy, from: ClassFile, member: Member, through: string): boolean {
  if (has(member, Access.public) || member.owner === from.name) return true;
  if (has(member, Access.private)) return nestHostOf(from) === nestHostOf(hierarchy.find(member.owner)!);
  if (packageOf(member.owner) === packageOf(from.name)) return true;
  if (!has(member, Access.protected)) return false;
  // A superclass that cannot be found may well lead to the member's class.
  if (hierarchy.ancestry(from.name).unknownSuperclass !== undefined) return true;
  if (!hierarchy.isSubtype(from.name, member.owner)) return false;
  return (
    has(member, Access.static) || hierarchy.isSubtype(through, from.name) || hierarchy.isSubtype(from.name, through)
  );
}

function nestHostOf(cls: ClassFile): string {
  return attributeOf(cls, "NestHost") ?? cls.name;
}
