// The bit fields of declarations. The first six bits mean the same on all but value parameters.
import type { Flagged, KotlinClass, KotlinProperty } from "./model.js";

export const HAS_ANNOTATIONS = 1;
export const Visibility = { internal: 0, private: 1, protected: 2, public: 3, privateToThis: 4, local: 5 } as const;
export const Modality = { final: 0, open: 1, abstract: 2, sealed: 3 } as const;
export const ClassKind = { annotation: 4, companion: 6 } as const;
export const ClassFlag = { data: 1 << 10, value: 1 << 13, functional: 1 << 14, hasEnumEntries: 1 << 15 } as const;
export const ConstructorFlag = { secondary: 1 << 4 } as const;
export const FunctionFlag = { inline: 1 << 10, suspend: 1 << 13 } as const;
export const AccessorFlag = { notDefault: 1 << 6, inline: 1 << 8 } as const;
export const ParameterFlag = { declaresDefault: 1 << 1 } as const;
export const PropertyFlag = {
  variable: 1 << 8,
  hasSetter: 1 << 10,
  const: 1 << 11,
  lateinit: 1 << 12,
  hasConstant: 1 << 13,
  delegated: 1 << 15,
} as const;

const COMMON_BITS = 0x3f;
const PUBLIC_FINAL = 6;
const PUBLIC_FINAL_WITH_GETTER = 518;
const DELEGATION = 2;

/** Of a class, constructor, function or type alias. */
export function flagsOf({ flags, oldFlags }: Flagged, otherwise = PUBLIC_FINAL): number {
  // The old layout has two more bits after the common ones.
  return flags ?? (oldFlags === undefined ? otherwise : (oldFlags & COMMON_BITS) | ((oldFlags >> 8) << 6));
}

export function propertyFlagsOf(property: KotlinProperty): number {
  return flagsOf(property, PUBLIC_FINAL_WITH_GETTER);
}

export function accessorFlagsOf(property: KotlinProperty, accessor: "getterFlags" | "setterFlags"): number {
  return property[accessor] ?? propertyFlagsOf(property) & COMMON_BITS;
}

const visibilityOf = (flags: number): number => (flags >> 1) & 7;
export const withVisibility = (flags: number, visibility: number): number => (flags & ~0xe) | (visibility << 1);
export const modalityOf = (flags: number): number => (flags >> 4) & 3;
export const withModality = (flags: number, modality: number): number => (flags & ~0x30) | (modality << 4);
export const classKindOf = (cls: KotlinClass): number => (flagsOf(cls) >> 6) & 7;
export const isValueClass = (cls: KotlinClass): boolean => (flagsOf(cls) & ClassFlag.value) !== 0;

/** A function or property that `by` in the list of supertypes generated. */
export const isDelegation = (member: Flagged): boolean => ((flagsOf(member) >> 6) & 3) === DELEGATION;

export function isPrivate(flags: number): boolean {
  return visibilityOf(flags) === Visibility.private || visibilityOf(flags) === Visibility.privateToThis;
}

/** Visible from other modules. */
export function isExported(flags: number): boolean {
  return visibilityOf(flags) === Visibility.public || visibilityOf(flags) === Visibility.protected;
}
