// Brings functions, constructors and properties into line with what is left of them on the JVM.
import { Access, has } from "../../classfile/access.js";
import type { Member } from "../../classfile/class-file.js";
import { OBJECT } from "../../classfile/descriptors.js";
import { present, type MethodDeclaration, type PropertyDeclaration } from "../declarations.js";
import { AccessorFlag, accessorFlagsOf, flagsOf, FunctionFlag, HAS_ANNOTATIONS, isExported } from "../format/flags.js";
import { Modality, modalityOf, ParameterFlag, PropertyFlag, propertyFlagsOf } from "../format/flags.js";
import { Visibility, withModality, withVisibility } from "../format/flags.js";
import type { KotlinConstructor, KotlinFunction, KotlinProperty, KotlinType } from "../format/model.js";
import { bodiesOf, defaultsOf, hierarchyOf, overridesInProgram } from "../generated.js";
import { receiversOf } from "../jvm-names.js";
import type { Losses } from "./losses.js";

const OBJECT_METHODS = new Set(["equals(Ljava/lang/Object;)Z", "hashCode()I", "toString()Ljava/lang/String;"]);
const NEEDS_FIELD = PropertyFlag.const | PropertyFlag.lateinit | PropertyFlag.hasConstant | PropertyFlag.delegated;
const NEEDS_SETTER = PropertyFlag.variable | PropertyFlag.hasSetter | PropertyFlag.lateinit;

/** A hidden member becomes internal: other modules cannot use it, and reflection in its own still finds it. */
function hidden(flags: number): number {
  return isExported(flags) ? withVisibility(flags, Visibility.internal) : flags;
}

/** An override cannot be less visible than what it overrides, so it leaves the metadata and uncovers that. */
function mayOverride(method: Member | undefined, flags: number, { before }: Losses): boolean {
  if (!method || has(method, Access.static | Access.private) || method.name === "<init>") return false;
  if (OBJECT_METHODS.has(method.name + method.descriptor) || overridesInProgram(before, method)) return true;
  // An override is open unless it says otherwise.
  const { unknown } = hierarchyOf(before).ancestry(method.owner);
  return modalityOf(flags) !== Modality.final && unknown.some((name) => name !== OBJECT);
}

/** Shrinking can take an interface's body in `DefaultImpls` and leave the method, which a class must then implement. */
function hasLostBody(method: Member | undefined, losses: Losses): boolean {
  return !!method && has(method, Access.abstract) && bodiesOf(losses.before, method).some((body) => losses.lacks(body));
}

/** A value class is erased, so a method that takes or returns a removed one is still there on the JVM. */
function namesLostType(types: readonly (KotlinType | undefined)[], losses: Losses): boolean {
  return types.some((type) => losses.lacksType(type?.classId));
}

export function mendFunction(declared: MethodDeclaration<KotlinFunction>, losses: Losses): KotlinFunction | undefined {
  const { node } = declared;
  const result = flagsOf(node) & FunctionFlag.suspend ? undefined : node.returnType;
  return namesLostType([...receiversOf(node), result], losses) ? undefined : mendMethod(declared, losses);
}

export function mendMethod<T extends KotlinConstructor>(
  { node, method }: MethodDeclaration<T>,
  losses: Losses,
): T | undefined {
  const types = node.parameters.map(({ type }) => type);
  if (losses.isUnreachable(method) || namesLostType(types, losses)) return undefined;
  let flags = flagsOf(node);
  if (losses.isHidden(method)) {
    if (mayOverride(method, flags, losses)) return undefined;
    flags = hidden(flags);
  }
  if (hasLostBody(method, losses)) flags = withModality(flags, Modality.abstract);
  if (losses.isDeprecated(method)) flags |= HAS_ANNOTATIONS;
  const hasDefaults = node.parameters.some(({ flags = 0 }) => flags & ParameterFlag.declaresDefault);
  const lostDefaults =
    hasDefaults && method && defaultsOf(losses.before, method).some((twin) => losses.isUnreachable(twin));
  const parameters = node.parameters.map((parameter) =>
    lostDefaults ? { ...parameter, flags: (parameter.flags ?? 0) & ~ParameterFlag.declaresDefault } : parameter,
  );
  return { ...node, parameters, ...(flags !== flagsOf(node) && { flags, oldFlags: undefined }) };
}

/** A property that is `needed`, as the one that a value class wraps is, becomes private instead of going. */
export function mendProperty(
  declared: PropertyDeclaration,
  losses: Losses,
  needed: boolean,
): KotlinProperty | undefined {
  const { node, fields, getter, setter } = declared;
  const flags = propertyFlagsOf(node);
  const isGone = (member: Member | undefined): boolean => losses.isUnreachable(member);
  if (!needed && namesLostType([...receiversOf(node), node.returnType], losses)) return undefined;
  let mended = withoutLostSignatures(declared, losses);
  if (isGone(setter)) mended = asVal(mended);

  const lostField = fields.some(isGone);
  if (getter ? isGone(getter) : lostField) {
    // Reflection refuses a property that has neither a getter nor a field, even one that is not there.
    if (needed) return asPrivate({ ...mended, signature: { ...mended.signature, field: node.signature?.field } });
    // Shrinking often leaves only the field, which is what a private property compiles to.
    const isPlainField = fields.length > 0 && !lostField && !(flags & PropertyFlag.delegated);
    return isPlainField && !mayOverride(getter, flags, losses) ? asPrivate(mended) : undefined;
  }
  if (lostField) mended = withFlags(mended, propertyFlagsOf(mended) & ~NEEDS_FIELD);

  if (getter ? losses.isHidden(getter) : fields.some((field) => losses.isHidden(field))) {
    if (!needed && mayOverride(getter, flags, losses)) return undefined;
    mended = mapFlags(mended, hidden);
  } else if (!isGone(setter) && losses.isHidden(setter)) mended = editAccessor(mended, "setterFlags", hidden);
  if (hasLostBody(getter, losses) || (!isGone(setter) && hasLostBody(setter, losses)))
    mended = mapFlags(mended, (old) => withModality(old, Modality.abstract));
  if (losses.isDeprecated(getter)) mended = editAccessor(mended, "getterFlags", (old) => old | HAS_ANNOTATIONS);
  if (losses.isDeprecated(setter)) mended = editAccessor(mended, "setterFlags", (old) => old | HAS_ANNOTATIONS);
  return mended;
}

function withoutLostSignatures(declared: PropertyDeclaration, losses: Losses): KotlinProperty {
  const { node, fields } = declared;
  const lost = (["getter", "setter", "holder", "delegateMethod"] as const).filter((part) =>
    present(declared[part]).some((member) => losses.lacks(member)),
  );
  const parts = fields.length > 0 && fields.every((field) => losses.lacks(field)) ? [...lost, "field"] : lost;
  if (parts.length === 0) return node;
  return { ...node, signature: { ...node.signature, ...Object.fromEntries(parts.map((part) => [part, undefined])) } };
}

function withFlags(property: KotlinProperty, flags: number): KotlinProperty {
  return { ...property, flags, oldFlags: undefined };
}

function asVal(property: KotlinProperty): KotlinProperty {
  const val = withFlags(property, propertyFlagsOf(property) & ~NEEDS_SETTER);
  const signature = { ...property.signature, setter: undefined };
  return { ...val, signature, setterFlags: undefined, setterParameter: undefined, setterAnnotations: [] };
}

function asPrivate(property: KotlinProperty): KotlinProperty {
  const bare = { ...property, getterFlags: undefined, getterAnnotations: [] };
  return mapFlags(bare, (flags) => withVisibility(flags, Visibility.private));
}

function mapFlags(property: KotlinProperty, map: (flags: number) => number): KotlinProperty {
  const { getterFlags, setterFlags } = property;
  return {
    ...withFlags(property, map(propertyFlagsOf(property))),
    getterFlags: getterFlags === undefined ? undefined : map(getterFlags),
    setterFlags: setterFlags === undefined ? undefined : map(setterFlags),
  };
}

/** kotlinc reads an accessor's own flags only if it is not the default one, and such a setter has to have a parameter. */
function editAccessor(
  property: KotlinProperty,
  accessor: "getterFlags" | "setterFlags",
  edit: (flags: number) => number,
): KotlinProperty {
  const edited = { ...property, [accessor]: edit(accessorFlagsOf(property, accessor)) | AccessorFlag.notDefault };
  if (accessor === "getterFlags" || property.setterParameter) return edited;
  return { ...edited, setterParameter: { name: "value", type: property.returnType } };
}
