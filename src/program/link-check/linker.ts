// What goes wrong when a JVM of one release resolves a constant (JVMS 5.4.3).
import { Access, has } from "../../classfile/access.js";
import { isTooNew, isVirtual, type ClassFile } from "../../classfile/class-file.js";
import { isMethod, ReferenceKind, type Constant, type Dynamic, type MemberRef } from "../../classfile/constants.js";
import { classesIn, classNameOf, elementClass, methodType } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import type { Hierarchy } from "../hierarchy.js";
import type { ClassSource } from "../jdk.js";
import { isObjectMethod } from "../libraries.js";
import { canAccessClass, HANDLE_OPS, linkProblem } from "../linking.js";
import { isImplemented, resolved } from "../resolution.js";
import type { Fault } from "./broken-link.js";

export class Linker {
  private readonly loaded = new Map<string, Fault | undefined>();
  private readonly soundDescriptors = new Set<string>();

  /** `jdk` is the source that the hierarchy finds the JDK's classes in. */
  constructor(
    readonly hierarchy: Hierarchy,
    private readonly jdk: ClassSource,
    readonly release: number,
  ) {}

  /** Why a class cannot be loaded. What is wrong with one of the program's own is told at its declaration instead. */
  load(name: string): Fault | undefined {
    if (!this.loaded.has(name)) this.loaded.set(name, this.loadFault(name));
    return this.loaded.get(name);
  }

  /** Whether every class that a descriptor names can be loaded. */
  loadsAll(descriptor: string): boolean {
    if (this.soundDescriptors.has(descriptor)) return true;
    if (classesIn(descriptor).some((name) => this.load(name))) return false;
    this.soundDescriptors.add(descriptor);
    return true;
  }

  /** 5.4.3.1. */
  resolveClass(from: ClassFile, nameOrArray: string): Fault | undefined {
    const type = elementClass(nameOrArray);
    if (type === undefined) return undefined;
    const fault = this.load(type);
    return fault || canAccessClass(from, this.hierarchy.find(type)!) ? fault : { kind: "inaccessible-class", type };
  }

  /** All that is wrong with a constant, as the instruction `op` uses it. */
  resolve(from: ClassFile, op: number, constant: Constant): Fault[] {
    switch (constant.kind) {
      case "class":
        return this.resolveOwner(from, constant.name, op === Op.new);
      case "field":
      case "method":
      case "interfaceMethod":
        return this.resolveMember(from, op, constant);
      case "methodType":
        return this.resolveDescriptor(from, constant.descriptor);
      case "handle": {
        const { referenceKind, member } = constant;
        const makes = referenceKind === ReferenceKind.newInvokeSpecial;
        const faults = this.resolveMember(from, HANDLE_OPS[referenceKind]!, member, makes);
        return faults.length > 0 ? faults : this.resolveDescriptor(from, member.descriptor);
      }
      case "dynamic":
      case "callSite":
        return [
          ...[constant.bootstrap, ...constant.args].flatMap((part) => this.resolve(from, Op.ldc, part)),
          ...this.resolveDescriptor(from, constant.descriptor),
          ...this.lambdaFaults(constant),
        ];
      default:
        return [];
    }
  }

  private loadFault(name: string): Fault | undefined {
    if (this.hierarchy.classes.has(name) || this.jdk(name)) return undefined;
    const through = (type: string): string | undefined => (type === name ? undefined : name);
    const newer = this.hierarchy.lineage(name).find((cls) => isTooNew(cls, this.release) && !this.jdk(cls.name));
    if (newer) return { kind: "too-new", type: newer.name, through: through(newer.name) };
    const [type] = this.hierarchy.ancestry(name).unknown;
    return type === undefined ? undefined : { kind: "missing-class", type, through: through(type) };
  }

  private resolveOwner(from: ClassFile, type: string, instantiated: boolean): Fault[] {
    const fault = this.resolveClass(from, type);
    if (fault) return [fault];
    const cls = instantiated ? this.hierarchy.find(type) : undefined;
    return cls && has(cls, Access.abstract | Access.interface) ? [{ kind: "abstract-class", type }] : [];
  }

  /** Only a method type, a handle or a dynamic constant loads the classes of its descriptor. */
  private resolveDescriptor(from: ClassFile, descriptor: string): Fault[] {
    return classesIn(descriptor).flatMap((name) => this.resolveClass(from, name) ?? []);
  }

  private resolveMember(from: ClassFile, op: number, member: MemberRef, instantiated = false): Fault[] {
    const type = member.owner;
    const [ofOwner] = this.resolveOwner(from, type, instantiated);
    if (ofOwner) return [{ ...ofOwner, through: member }];
    const problem = linkProblem(this.hierarchy, from, op, member);
    if (!problem) {
      const polymorphic = type.startsWith("java/lang/invoke/") && this.isPolymorphic(member);
      return polymorphic ? this.resolveDescriptor(from, member.descriptor) : [];
    }
    // The owner has loaded, so if it lacks a supertype it is the program's, and its declaration is at fault.
    if (problem.kind === "missing-class") return [];
    if (problem.kind === "abstract" && this.hierarchy.ancestry(type).unknown.length > 0) return [];
    switch (problem.kind) {
      case "missing-member":
        return [
          { kind: isMethod(member) ? "missing-method" : "missing-field", type, member, ...this.namesake(member) },
        ];
      case "not-class":
      case "not-interface":
        return [{ kind: problem.kind, type, through: member }];
      default:
        return [{ kind: problem.kind, type: problem.member.owner, member: problem.member, through: member }];
    }
  }

  private isPolymorphic(member: MemberRef): boolean {
    return resolved(this.hierarchy, member)?.descriptor !== member.descriptor;
  }

  private namesake({ owner, name, descriptor }: MemberRef): Pick<Fault, "namesake"> {
    const parameters = (text: string): string => text.slice(0, text.indexOf(")") + 1);
    const candidates = name === "<init>" ? [] : this.hierarchy.lineage(owner).flatMap((cls) => cls.membersNamed(name));
    return { namesake: candidates.find((other) => parameters(other.descriptor) === parameters(descriptor)) };
  }

  /** A lambda implements one method, and its interface may have gained another. */
  private lambdaFaults({ bootstrap, name, descriptor }: Dynamic): Fault[] {
    if (bootstrap.member.owner !== "java/lang/invoke/LambdaMetafactory") return [];
    const { classes, interfaces, unknown } = this.hierarchy.ancestry(classNameOf(methodType(descriptor).result));
    const [type] = classes;
    if (!type || unknown.length > 0) return [];
    if (!has(type, Access.interface)) return [{ kind: "not-interface", type: type.name }];
    return [type, ...interfaces]
      .flatMap(({ methods }) => methods)
      .filter((method) => method.name !== name && has(method, Access.abstract) && isVirtual(method))
      .filter(
        (method) => !isObjectMethod(method.name, method.descriptor) && !isImplemented(this.hierarchy, type, method),
      )
      .map((member) => ({ kind: "unimplemented", type: member.owner, member }));
  }
}
