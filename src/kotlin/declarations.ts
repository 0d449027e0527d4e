// Which members of which classes make up each Kotlin declaration.
import { Access, has } from "../classfile/access.js";
import { enclosingClassOf, type ClassFile, type Member } from "../classfile/class-file.js";
import { mapDescriptor, simpleName } from "../classfile/descriptors.js";
import type { Program } from "../program/program.js";
import { AccessorFlag, accessorFlagsOf, ClassKind, classKindOf, flagsOf, FunctionFlag } from "./format/flags.js";
import { headerOf, Kind } from "./format/header.js";
import { isClass, type Container, type KotlinConstructor, type KotlinFunction } from "./format/model.js";
import type { KotlinProperty, Signature, TypeAlias } from "./format/model.js";
import { impliedDescriptorOf, methodDescriptorOf } from "./jvm-names.js";
import { containerOf, kotlinClassOf } from "./reading.js";

export interface MethodDeclaration<T> {
  readonly node: T;
  readonly method?: Member;
}

export interface PropertyDeclaration {
  readonly node: KotlinProperty;
  /** The backing or delegate field. A constant may have a second one, in an interface or a facade. */
  readonly fields: readonly Member[];
  readonly getter?: Member;
  readonly setter?: Member;
  readonly holder?: Member;
  readonly delegateMethod?: Member;
}

export interface Declarations {
  readonly container: Container;
  readonly constructors: readonly MethodDeclaration<KotlinConstructor>[];
  readonly functions: readonly MethodDeclaration<KotlinFunction>[];
  readonly properties: readonly PropertyDeclaration[];
  readonly typeAliases: readonly { readonly node: TypeAlias; readonly holder?: Member }[];
  /** For each constructor, function and accessor. */
  readonly nodes: ReadonlyMap<Member, KotlinConstructor | KotlinProperty>;
}

export const HOLDER_SUFFIX = "$annotations";
const DEFAULT_IMPLS = "$DefaultImpls";

const known = new WeakMap<Program["classes"], Map<ClassFile, Declarations | undefined>>();

export function declarationsOf(program: Program, cls: ClassFile): Declarations | undefined {
  let byClass = known.get(program.classes);
  if (!byClass) known.set(program.classes, (byClass = new Map()));
  if (!byClass.has(cls)) {
    const container = containerOf(cls);
    byClass.set(cls, container && locate(program, cls, container));
  }
  return byClass.get(cls);
}

function locate(program: Program, cls: ClassFile, container: Container): Declarations {
  const impls = defaultImplsOf(program, cls);
  const facade = facadeOf(program, cls);
  const method = ({ name, descriptor }: Signature = {}): Member | undefined =>
    name === undefined || descriptor === undefined
      ? undefined
      : (cls.member(name, descriptor) ??
        impls?.member(name, withReceiver(descriptor, cls.name)) ??
        impls?.member(name, descriptor) ??
        facade?.member(name, descriptor) ??
        shadedMember(cls, name, descriptor));
  const declare = <T extends KotlinConstructor>(node: T, name: string): MethodDeclaration<T> => ({
    node,
    method: method({ name: node.signature?.name ?? name, descriptor: methodDescriptorOf(node) }),
  });
  const host = facade ?? hostOfCompanion(program, cls);
  const fieldsOf = ({ name, returnType, signature }: KotlinProperty): Member[] => {
    const descriptor = signature?.field && (signature.field.descriptor ?? impliedDescriptorOf(returnType));
    if (descriptor === undefined) return [];
    const fieldName = signature?.field?.name ?? name;
    const [own, hosted] = [cls, host].map((each) => each?.member(fieldName, descriptor));
    const found = present(own, hosted && has(hosted, Access.static) ? hosted : undefined);
    return found.length > 0 ? found : present(shadedMember(cls, fieldName, descriptor));
  };

  const constructors = (isClass(container) ? container.constructors : []).map((node) => declare(node, "<init>"));
  const functions = container.functions.map((node) => declare(node, node.name));
  const properties = container.properties.map((node) => ({
    node,
    fields: fieldsOf(node),
    getter: method(node.signature?.getter),
    setter: method(node.signature?.setter),
    holder: method(node.signature?.holder),
    delegateMethod: method(node.signature?.delegateMethod),
  }));
  const typeAliases = container.typeAliases.map((node) => ({
    node,
    holder: method({ name: node.name + HOLDER_SUFFIX, descriptor: "()V" }),
  }));
  const nodes = new Map<Member, KotlinConstructor | KotlinProperty>();
  for (const { node, method } of [...constructors, ...functions]) if (method) nodes.set(method, node);
  for (const { node, getter, setter } of properties) for (const each of present(getter, setter)) nodes.set(each, node);
  return { container, constructors, functions, properties, typeAliases, nodes };
}

/** Other tools relocate a class and leave the old packages in its metadata. */
function shadedMember(cls: ClassFile, name: string, descriptor: string): Member | undefined {
  const unqualified = mapDescriptor(descriptor, simpleName);
  const fits = cls.membersNamed(name).filter((member) => mapDescriptor(member.descriptor, simpleName) === unqualified);
  return fits.length === 1 ? fits[0] : undefined;
}

export function present<T>(...values: (T | undefined)[]): T[] {
  return values.filter((value) => value !== undefined);
}

export function membersOf({ fields, getter, setter, holder, delegateMethod }: PropertyDeclaration): Member[] {
  return [...fields, ...present(getter, setter, holder, delegateMethod)];
}

/** The inline functions and accessors, each with its declaration's flags. */
export function inlineMethodsOf({ functions, properties }: Declarations): { method: Member; flags: number }[] {
  const candidates = [
    ...functions.map(({ node, method }) => [method, flagsOf(node), FunctionFlag.inline] as const),
    ...properties.flatMap(({ node, getter, setter }) => [
      [getter, accessorFlagsOf(node, "getterFlags"), AccessorFlag.inline] as const,
      [setter, accessorFlagsOf(node, "setterFlags"), AccessorFlag.inline] as const,
    ]),
  ];
  return candidates.flatMap(([method, flags, inline]) => (method && flags & inline ? { method, flags } : []));
}

export function withReceiver(descriptor: string, receiver: string): string {
  return `(L${receiver};${descriptor.slice(1)}`;
}

/** The class that holds an interface's method bodies. */
export function defaultImplsOf({ classes }: Program, cls: ClassFile): ClassFile | undefined {
  return has(cls, Access.interface) ? classes.get(cls.name + DEFAULT_IMPLS) : undefined;
}

export function interfaceOfImpls({ classes }: Program, cls: ClassFile): ClassFile | undefined {
  return cls.name.endsWith(DEFAULT_IMPLS) ? classes.get(cls.name.slice(0, -DEFAULT_IMPLS.length)) : undefined;
}

export function facadeOf({ classes }: Program, part: ClassFile): ClassFile | undefined {
  return classes.get(headerOf(part)?.facade ?? "");
}

export function partsOf({ classes }: Program, facade: ClassFile): ClassFile[] {
  const header = headerOf(facade);
  return header?.kind === Kind.facade ? header.d1.flatMap((name) => classes.get(name) ?? []) : [];
}

export function companionOf({ classes }: Program, cls: ClassFile): ClassFile | undefined {
  const name = kotlinClassOf(cls)?.companion;
  return name === undefined ? undefined : classes.get(`${cls.name}$${name}`);
}

export function hostOfCompanion({ classes }: Program, cls: ClassFile): ClassFile | undefined {
  const declared = kotlinClassOf(cls);
  return declared && classKindOf(declared) === ClassKind.companion
    ? classes.get(enclosingClassOf(cls) ?? "")
    : undefined;
}

/** The classes whose metadata may describe this one's members, itself first. */
export function describersOf(program: Program, cls: ClassFile): ClassFile[] {
  return [cls, ...present(interfaceOfImpls(program, cls), companionOf(program, cls)), ...partsOf(program, cls)];
}

export function propertyOf(program: Program, member: Member): PropertyDeclaration | undefined {
  const owner = program.classes.get(member.owner);
  for (const cls of owner ? describersOf(program, owner) : []) {
    const found = declarationsOf(program, cls)?.properties.find((property) => membersOf(property).includes(member));
    if (found) return found;
  }
  return undefined;
}
