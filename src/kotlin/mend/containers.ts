// Brings the lists of a class or a file into line with what is left on the JVM.
import type { ClassFile } from "../../classfile/class-file.js";
import { descriptorOf, packageOf, slashed } from "../../classfile/descriptors.js";
import { present, type Declarations, type MethodDeclaration } from "../declarations.js";
import { localPropertiesInUse } from "../delegated-properties.js";
import { ClassFlag, ClassKind, classKindOf, ConstructorFlag, flagsOf, HAS_ANNOTATIONS } from "../format/flags.js";
import { isValueClass, Modality, modalityOf, Visibility, withVisibility } from "../format/flags.js";
import { headerOf } from "../format/header.js";
import { isClass, type Container, type KotlinClass, type KotlinConstructor } from "../format/model.js";
import type { KotlinProperty } from "../format/model.js";
import { ANY } from "../jvm-names.js";
import { isAnnotatedDeprecated, type Losses } from "./losses.js";
import { mendFunction, mendMethod, mendProperty } from "./members.js";
import { mendSupertypes } from "./types.js";

/** Holds the place of a local delegated property that is gone, since later ones are named by their index. */
const NO_PROPERTY: KotlinProperty = { name: "_", returnType: ANY, contextReceivers: [], contextParameters: [] };

export const isPrimary = (constructor: KotlinConstructor): boolean =>
  !(flagsOf(constructor) & ConstructorFlag.secondary);

/** The properties that a value class wraps. kotlinc cannot represent the class without them. */
export function underlyingPropertiesOf(container: Container): string[] {
  if (!isClass(container) || !isValueClass(container)) return [];
  return container.constructors.find(isPrimary)?.parameters.map(({ name }) => name) ?? [];
}

/** Spelt as a class would be. */
export function aliasNameOf(cls: ClassFile, container: Container, name: string): string {
  if (isClass(container)) return `${cls.name}$${name}`;
  const folder = slashed(headerOf(cls)?.kotlinPackage ?? packageOf(cls.name));
  return folder === "" ? name : `${folder}/${name}`;
}

export function isAliasLost({ node, holder }: Declarations["typeAliases"][number], losses: Losses): boolean {
  return losses.lacksType(node.expanded?.classId) || (holder !== undefined && losses.lacks(holder));
}

/** `old` is the class as it was, and the one that the declarations are of. */
export function mendContainer(declarations: Declarations, old: ClassFile, cls: ClassFile, losses: Losses): Container {
  const { container } = declarations;
  const underlying = underlyingPropertiesOf(container);
  const mended: Container = {
    ...container,
    functions: declarations.functions.flatMap((each) => mendFunction(each, losses) ?? []),
    properties: declarations.properties.flatMap(
      (each) => mendProperty(each, losses, underlying.includes(each.node.name)) ?? [],
    ),
    typeAliases: declarations.typeAliases
      .filter((each) => !isAliasLost(each, losses))
      .map(({ node }) => (losses.lacksType(node.underlying?.aliasId) ? { ...node, underlying: node.expanded } : node)),
    localProperties: mendLocalProperties(container, cls, losses),
  };
  return isClass(mended) ? mendClass(mended, declarations, old, cls, losses) : mended;
}

function mendLocalProperties({ localProperties }: Container, cls: ClassFile, { after }: Losses): KotlinProperty[] {
  if (localProperties.length === 0) return [];
  const used = localPropertiesInUse(after, cls);
  const blanked = localProperties.map((property, index) => (used.has(index) ? property : NO_PROPERTY));
  return blanked.slice(0, blanked.findLastIndex((property) => property !== NO_PROPERTY) + 1);
}

function mendClass(
  declared: KotlinClass,
  declarations: Declarations,
  old: ClassFile,
  cls: ClassFile,
  losses: Losses,
): KotlinClass {
  const lacksField = (name: string, type: string): boolean =>
    present(old.member(name, descriptorOf(type))).some((field) => losses.lacks(field) || losses.isHidden(field));
  const { companion } = declared;
  const companionClass = `${cls.name}$${companion}`;
  const instance = old.member(companion ?? "", descriptorOf(companionClass));
  const mended = {
    ...declared,
    companion: losses.lacksClass(companionClass) || (instance && losses.lacks(instance)) ? undefined : companion,
    supertypes: mendSupertypes(declared, old, cls, losses),
    constructors: declarations.constructors.flatMap((each) => mendConstructor(each, declared, losses) ?? []),
    nestedClasses: declared.nestedClasses.filter((name) => !losses.lacksClass(`${cls.name}$${name}`)),
    sealedSubclasses: declared.sealedSubclasses.filter((classId) => !losses.lacksType(classId)),
    enumEntries: declared.enumEntries.filter(({ name }) => !lacksField(name, cls.name)),
  };

  let flags = flagsOf(declared);
  if (!mended.constructors.some(isPrimary)) flags &= ~ClassFlag.data;
  const wasAbstract = declarations.functions.filter(({ node }) => modalityOf(flagsOf(node)) === Modality.abstract);
  if (wasAbstract.some(({ method }) => losses.isUnreachable(method))) flags &= ~ClassFlag.functional;
  if (old.membersNamed("getEntries").some((method) => losses.lacks(method))) flags &= ~ClassFlag.hasEnumEntries;
  if (isAnnotatedDeprecated(cls)) flags |= HAS_ANNOTATIONS;
  return flags === flagsOf(declared) ? mended : { ...mended, flags };
}

/** `declared` has its mended properties. */
function mendConstructor(
  constructor: MethodDeclaration<KotlinConstructor>,
  declared: KotlinClass,
  losses: Losses,
): KotlinConstructor | undefined {
  const { node } = constructor;
  if (classKindOf(declared) === ClassKind.annotation) {
    // It exists only in the metadata, with a parameter for each element.
    const parameters = node.parameters.filter(({ name }) => declared.properties.some((each) => each.name === name));
    return parameters.length === node.parameters.length ? node : { ...node, parameters, signature: undefined };
  }
  const mended = mendMethod(constructor, losses);
  if (mended || !isValueClass(declared) || !isPrimary(node)) return mended;
  return { ...node, flags: withVisibility(flagsOf(node), Visibility.private) };
}
