// `implements` lists and generic signatures without the removed types.
import { attributeOf } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { OBJECT } from "../../classfile/descriptors.js";
import { classesInSignature, mapType, mapTypes, parseSignature, printSignature } from "../../classfile/signatures.js";
import type { ClassType, Signature, TypeParameter, TypeSignature } from "../../classfile/signatures.js";
import type { Draft } from "../draft.js";
import { isGone, nearestKeptSuperclass } from "./gone.js";

const raw = (name: string): ClassType => ({ kind: "class", name, args: [] });

/** Each removed interface gives way to those that it extends, with their type arguments filled in. */
function keptInterfaces(draft: Draft, types: readonly ClassType[]): ClassType[] {
  const named = new Set(types.map(({ name }) => name));
  const expand = (type: ClassType): ClassType[] => {
    if (!isGone(draft, type.name)) return [type];
    const brought = broughtBy(draft.hierarchy.find(type.name), type.args).filter(({ name }) => !named.has(name));
    for (const { name } of brought) named.add(name);
    return brought.flatMap(expand);
  };
  return types.flatMap(expand);
}

function broughtBy(cls: ClassFile | undefined, args: readonly TypeSignature[]): ClassType[] {
  const declared = cls && parseSignature(attributeOf(cls, "Signature") ?? "");
  // The supertypes of a raw type are raw.
  if (
    !declared ||
    declared.typeParameters.length !== args.length ||
    declared.types.length !== cls.interfaces.length + 1
  )
    return cls?.interfaces.map(raw) ?? [];
  const substitute = (type: TypeSignature): TypeSignature =>
    (type.kind === "variable" && args[declared.typeParameters.findIndex(({ name }) => name === type.name)]) || type;
  return declared.types
    .slice(1)
    .map((type) => mapType(type, substitute))
    .filter((type) => type.kind === "class");
}

export function mendedInterfaces(draft: Draft, cls: ClassFile): readonly string[] {
  return keptInterfaces(draft, cls.interfaces.map(raw)).map(({ name }) => name);
}

/** A class without a signature needs one once a removed interface hands it a generic supertype. */
export function gainedSignature(draft: Draft, cls: ClassFile): string | undefined {
  if (!cls.interfaces.some((name) => isGone(draft, name)) || attributeOf(cls, "Signature") !== undefined)
    return undefined;
  return mendSignature(draft, cls.supertypes.map((name) => `L${name};`).join(""), true);
}

/** Undefined where nothing generic is left to say, or the signature is malformed. */
export function mendSignature(draft: Draft, text: string, ofClass: boolean): string | undefined {
  if (!classesInSignature(text).some((name) => isGone(draft, name))) return text;
  const parsed = parseSignature(text);
  if (!parsed) return undefined;
  const stays = (type: TypeSignature): boolean => type.kind !== "class" || !isGone(draft, type.name);
  const interfaces = ofClass
    ? keptInterfaces(
        draft,
        parsed.types.slice(1).filter((type) => type.kind === "class"),
      )
    : [];
  const trimmed: Signature = {
    ...parsed,
    typeParameters: parsed.typeParameters.map((parameter) => withoutRemovedBounds(parameter, stays)),
    types: ofClass ? [parsed.types[0]!, ...interfaces] : parsed.types,
    thrown: parsed.thrown.filter(stays),
  };
  const mended = printSignature(
    mapTypes(trimmed, (type) =>
      type.kind === "class" && !stays(type) ? raw(nearestKeptSuperclass(draft, type.name)) : type,
    ),
  );
  return ofClass && !mended.includes("<") ? undefined : mended;
}

function withoutRemovedBounds(
  { name, classBound, interfaceBounds }: TypeParameter,
  stays: (type: TypeSignature) => boolean,
): TypeParameter {
  const kept = interfaceBounds.filter(stays);
  return { name, classBound: classBound ?? (kept.length === 0 ? raw(OBJECT) : undefined), interfaceBounds: kept };
}
