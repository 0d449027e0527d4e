// What shares the fate of a member or a class, because one Kotlin declaration made them all.
import { Access, has } from "../classfile/access.js";
import { isSynthetic, type ClassFile, type Member } from "../classfile/class-file.js";
import { isMethod } from "../classfile/constants.js";
import { descriptorOf } from "../classfile/descriptors.js";
import type { Program } from "../program/program.js";
import {
  companionOf,
  declarationsOf,
  defaultImplsOf,
  describersOf,
  HOLDER_SUFFIX,
  hostOfCompanion,
} from "./declarations.js";
import { interfaceOfImpls, membersOf, partsOf, present, propertyOf } from "./declarations.js";
import { flagsOf, isExported, propertyFlagsOf, PropertyFlag } from "./format/flags.js";
import { headerOf, Kind } from "./format/header.js";
import { generatedFor, hierarchyOf, methodWithBody, staticCopyOf } from "./generated.js";
import { containerOf } from "./reading.js";

/** The fields and accessors of the property whose annotations this synthetic method holds. */
export function markedBy(program: Program, holder: Member): Member[] {
  const cls = program.classes.get(holder.owner);
  if (!cls || !holder.name.endsWith(HOLDER_SUFFIX) || !isSynthetic(holder) || !headerOf(cls)) return [];
  const property = propertyOf(program, holder);
  if (property) return membersOf(property).filter((member) => member !== holder);
  const isReadable = describersOf(program, cls).some((each) => containerOf(each));
  return isReadable ? [] : membersNamedLike(cls, holder);
}

/** Without metadata, goes by the compiler's naming, since a marker that did nothing would ship what it marks. */
function membersNamedLike(cls: ClassFile, holder: Member): Member[] {
  const stem = holder.name.slice(0, -HOLDER_SUFFIX.length).replace(/^get(?=[A-Z])/, "");
  const field = stem.charAt(0).toLowerCase() + stem.slice(1);
  const capitalised = /^is[A-Z]/.test(stem) ? stem.slice(2) : stem.charAt(0).toUpperCase() + stem.slice(1);
  const accessors = [/^is[A-Z]/.test(stem) ? stem : `get${capitalised}`, `set${capitalised}`];
  return [
    ...cls.fields.filter(({ name }) => [stem, field].includes(name.replace(/\$delegate$/, ""))),
    ...cls.methods.filter(({ name }) => accessors.includes(name)),
  ];
}

export function twinsOf(program: Program, member: Member): Member[] {
  if (!headerOf(program.classes.get(member.owner))) return [];
  const declared = isMethod(member) ? declaredMethodOf(program, member) : member;
  const parts = [declared, ...restOfProperty(program, declared)];
  const twins = new Set(parts.flatMap((part) => (isMethod(part) ? [part, ...generatedFor(program, part)] : part)));
  twins.delete(member);
  return [...twins];
}

/** Whether kotlinc made this method for another of the program, and so may have copied that one's annotations to it. */
export function isTwin(program: Program, method: Member): boolean {
  const owner = program.classes.get(method.owner);
  if (!owner || !isMethod(method) || !headerOf(owner)) return false;
  const cls = interfaceOfImpls(program, owner) ?? owner;
  const nodes = declarationsOf(program, cls)?.nodes;
  if (!nodes || nodes.has(method)) return false;
  const stem = method.name.replace(/\$(default|suspendImpl|\$forInline)$/, "");
  const originals = hierarchyOf(program)
    .lineage(cls.name)
    .flatMap((each) => each.membersNamed(stem).filter((member) => declarationsOf(program, each)?.nodes.has(member)));
  return originals.some((original) => generatedFor(program, original).includes(method));
}

/** From Java's side, a facade's method or a `@JvmStatic` one is the function, and a body is what uses things. */
function declaredMethodOf(program: Program, method: Member): Member {
  const cls = program.classes.get(method.owner)!;
  if (!has(method, Access.static)) return method;
  const namesakeIn = (home: ClassFile | undefined): Member | undefined => home?.member(method.name, method.descriptor);
  const [inPart] = present(...partsOf(program, cls).map(namesakeIn));
  const inCompanion = namesakeIn(companionOf(program, cls));
  if (inCompanion && staticCopyOf(program, inCompanion) === method) return inCompanion;
  return (method.name === "<clinit>" ? undefined : inPart) ?? methodWithBody(program, method) ?? method;
}

/** A property cannot do without its field. Without its getter, what is left is no longer the annotated property. */
function restOfProperty(program: Program, member: Member): Member[] {
  const property = propertyOf(program, member);
  if (!property) return [];
  if (property.fields.includes(member)) return membersOf(property);
  if (member !== property.getter) return [];
  const ownsDelegate = !property.setter && propertyFlagsOf(property.node) & PropertyFlag.delegated;
  return [...present(property.holder, property.delegateMethod), ...(ownsDelegate ? property.fields : [])];
}

/** The members of other classes that go when this one does. */
export function twinsOfClass(program: Program, cls: ClassFile): Member[] {
  const kind = headerOf(cls)?.kind;
  if (kind === undefined || kind === Kind.file || kind === Kind.synthetic) return [];
  const host = hostOfCompanion(program, cls);
  if (kind === Kind.class && !host && !has(cls, Access.interface)) return [];
  const instance = host?.member(cls.name.slice(host.name.length + 1), descriptorOf(cls.name));
  const properties = declarationsOf(program, cls)?.properties ?? [];
  const impls = defaultImplsOf(program, cls);
  const all = new Set([
    ...present(instance),
    ...properties.flatMap(membersOf),
    ...present(cls, impls).flatMap(({ members }) => members.flatMap((member) => twinsOf(program, member))),
  ]);
  return [...all].filter(({ owner }) => owner !== cls.name && owner !== impls?.name);
}

/** What shrinking has to keep along with a member, although no code uses it. */
export function keptWith(program: Program, member: Member): Member[] {
  const cls = program.classes.get(member.owner);
  if (!cls || !headerOf(cls)) return [];
  const property = propertyOf(program, member);
  // kotlinc inlines a suspend function from this copy.
  if (!property) return present(cls.member(`${member.name}$$forInline`, member.descriptor));
  if (member === property.holder) return [];
  // A delegate is handed a reference to its property, which reflection resolves by the getter's signature.
  const isDelegated = (propertyFlagsOf(property.node) & PropertyFlag.delegated) !== 0;
  const reachesDelegate = isMethod(member) || cls.pool.mayHold("provideDelegate");
  return present(property.holder, isDelegated && reachesDelegate ? property.getter : undefined);
}

/** All that a Kotlin client of the class may use, whatever its access on the JVM. */
export function keptApi(program: Program, cls: ClassFile): Member[] {
  const homes = [cls, ...partsOf(program, cls), ...present(companionOf(program, cls))];
  const declared = homes.flatMap((home) => {
    const {
      constructors = [],
      functions = [],
      properties = [],
      typeAliases = [],
    } = declarationsOf(program, home) ?? {};
    return [
      ...[...constructors, ...functions].flatMap(({ node, method }) => (isExported(flagsOf(node)) && method) || []),
      ...properties.filter(({ node }) => isExported(propertyFlagsOf(node))).flatMap(membersOf),
      ...typeAliases.flatMap(({ holder }) => holder ?? []),
    ];
  });
  const isNear = ({ owner }: Member): boolean => owner.startsWith(cls.name) || homes.some(({ name }) => name === owner);
  return declared.flatMap((member) =>
    isMethod(member) ? [member, ...generatedFor(program, member).filter(isNear)] : member,
  );
}
