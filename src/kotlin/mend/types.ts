// Takes removed classes out of the types and annotations of surviving declarations.
import { Access, has } from "../../classfile/access.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { classesIn, descriptorOf } from "../../classfile/descriptors.js";
import type { AnnotationValue, KotlinClass, KotlinType, Message } from "../format/model.js";
import { namesClass, rewrite, type Rewriter } from "../format/rewrite.js";
import type { MessageName } from "../format/schema.js";
import { ANY, impliedDescriptorOf, internalNameOf } from "../jvm-names.js";
import type { Losses } from "./losses.js";
import { jvmSupertypesOf, STAR, supertypesOf } from "./supertypes.js";

export function withoutLostTypes<T extends Message>(name: MessageName, root: T, losses: Losses): T {
  return rewrite(name, root, typeMender(losses, []));
}

/** `open` holds the classes that are being replaced, since one may be an argument of its own superclass. */
function typeMender(losses: Losses, open: readonly string[]): Rewriter {
  const mendType = (type: KotlinType): KotlinType => {
    const { classId, abbreviation, nullable, flexibility, upperBound } = type;
    if (classId === undefined || !losses.lacksType(classId))
      return losses.lacksType(abbreviation?.aliasId) ? { ...type, abbreviation: undefined } : type;
    const mender = typeMender(losses, [...open, classId]);
    const parent = open.includes(classId) ? ANY : superclassOf(type, losses);
    return { ...mender.Type!(rewrite("Type", parent, mender), parent)!, nullable, flexibility, upperBound };
  };
  return {
    text: (text, kind) => (kind === "internalName" && losses.lacksClass(text) ? undefined : text),
    Type: mendType,
    TypeArgument: (argument, original) => (open.includes(original.type?.classId ?? "") ? STAR : argument),
    Value: (value, original) => (isLostValue(value, original, losses) ? undefined : value),
    Annotation: (annotation) =>
      losses.lacksType(annotation.classId) || annotation.arguments.some(({ value }) => !value) ? undefined : annotation,
    // A contract is only a promise, and one about a removed type would be false of its superclass.
    Function: (mended, { contract }) =>
      contract && namesClass("Contract", contract, (id) => losses.lacksType(id))
        ? { ...mended, contract: undefined }
        : mended,
  };
}

function isLostValue(
  { classId, enumEntry, annotation }: AnnotationValue,
  old: AnnotationValue,
  losses: Losses,
): boolean {
  if (losses.lacksType(classId) || (old.annotation && !annotation)) return true;
  if (classId === undefined || enumEntry === undefined) return false;
  const owner = internalNameOf(classId);
  const constant = losses.before.classes.get(owner)?.member(enumEntry, descriptorOf(owner));
  return constant !== undefined && losses.lacks(constant);
}

function jvmNameOf(type: KotlinType): string | undefined {
  return classesIn(impliedDescriptorOf(type) ?? "")[0];
}

function superclassOf(type: KotlinType, { before }: Losses): KotlinType {
  const cls = before.classes.get(internalNameOf(type.classId!));
  const supertypes = cls && !has(cls, Access.interface) ? supertypesOf(cls, type.arguments) : [];
  return supertypes.find((supertype) => jvmNameOf(supertype) === cls!.superName) ?? ANY;
}

/** The supertypes, with those that a removed one brought in its place. */
export function mendSupertypes(declared: KotlinClass, old: ClassFile, cls: ClassFile, losses: Losses): KotlinType[] {
  const isLost = (type: KotlinType): boolean => {
    const name = jvmNameOf(type) ?? "";
    return losses.lacksClass(name) || (old.supertypes.includes(name) && !cls.supertypes.includes(name));
  };
  if (!declared.supertypes.some(isLost)) return [...declared.supertypes];

  const expanded = new Set<ClassFile>();
  const expand = (type: KotlinType): KotlinType[] => {
    if (!isLost(type)) return [type];
    const lost = losses.before.classes.get(jvmNameOf(type)!);
    if (!lost || expanded.has(lost)) return [];
    expanded.add(lost);
    return supertypesOf(lost, type.arguments).flatMap(expand);
  };
  // What a library's interface brought shows only on the JVM's side.
  const parameters = declared.typeParameters.map(({ id }) => ({ type: { parameterId: id, arguments: [] } }));
  const gained = jvmSupertypesOf(cls, parameters).filter(
    (type) => !old.supertypes.includes(jvmNameOf(type)!) && jvmNameOf(type)?.startsWith("kotlin/jvm/") === false,
  );
  const byClass = new Map<string | undefined, KotlinType>();
  for (const type of [...declared.supertypes.flatMap(expand), ...gained])
    if (type.classId !== ANY.classId && !byClass.has(jvmNameOf(type))) byClass.set(jvmNameOf(type), type);
  return byClass.size > 0 ? [...byClass.values()] : [ANY];
}
