// Applies a draft's decisions to one class that stays, and mends its metadata.
import { Access, has } from "../../classfile/access.js";
import { TypeTarget, type TypeAnnotation } from "../../classfile/annotations.js";
import type { Attribute } from "../../classfile/attribute-list.js";
import { attributeOf, editAttribute, findAttribute, layouts, withAttribute } from "../../classfile/attributes.js";
import { u2At } from "../../classfile/bytes.js";
import { withAttributes, type ClassFile, type Member } from "../../classfile/class-file.js";
import { Tag } from "../../classfile/constants.js";
import { classesIn, elementClass, OBJECT } from "../../classfile/descriptors.js";
import { Input, Role } from "../../classfile/layout.js";
import { classesInSignature } from "../../classfile/signatures.js";
import type { Draft } from "../draft.js";
import { deprecated } from "../mark/actions.js";
import { AnnotationMender } from "./annotations.js";
import { mendCodeTables } from "./code-tables.js";
import { isGone, keepOnly, mapOrDrop, unlessEmpty } from "./gone.js";
import type { Losses } from "./losses.js";
import { gainedSignature, mendedInterfaces, mendSignature } from "./supertypes.js";

export function mendClass(draft: Draft, original: ClassFile, losses: Losses): ClassFile {
  const { finalEnums } = losses;
  const cls = draft.hollowClasses.has(original.name) ? hollowed(original) : original;
  const annotations = new AnnotationMender(draft, cls);
  const namesGone = losses.namingGoneClasses.has(original);
  const mayAnnotateWithGone = namesGone || losses.namingGoneValues.has(original);
  const stays = (name: string): boolean => !isGone(draft, name);

  const mendCommon = (attributes: readonly Attribute[], ofClass = false): readonly Attribute[] =>
    mayAnnotateWithGone
      ? editAttribute(annotations.attributes(attributes), "Signature", (text) => mendSignature(draft, text, ofClass))
      : attributes;
  const mendMember = (declared: Member): Member | undefined => {
    if (draft.isRemoved(declared)) return undefined;
    const member = draft.current(declared);
    let attributes = mendCommon(member.attributes);
    const code = findAttribute(member, "Code");
    if (code && (!code.raw || (namesGone && tablesNameGone(draft, code)))) {
      attributes = editAttribute(attributes, "Code", (value) =>
        draft.within(declared, () => mendCodeTables(draft, value, annotations)),
      );
    }
    const thrown = namesGone ? attributeOf(member, "Exceptions") : undefined;
    if (!thrown || thrown.every(stays)) return withAttributes(member, attributes);
    attributes = withAttribute(attributes, "Exceptions", unlessEmpty(thrown.filter(stays)));
    return withAttributes(member, renumberTargets(attributes, TypeTarget.thrown, thrown, thrown.filter(stays)));
  };

  const interfaces = mendedInterfaces(draft, cls);
  let attributes = renumberTargets(mendCommon(cls.attributes, true), TypeTarget.supertype, cls.interfaces, interfaces);
  const signature = gainedSignature(draft, cls);
  if (signature) attributes = withAttribute(attributes, "Signature", signature);
  attributes = mendNesting(draft, cls, attributes, finalEnums);
  attributes = editAttribute(attributes, "Record", (components) =>
    mapOrDrop(components, (component) => withAttributes(component, mendCommon(component.attributes))),
  );
  attributes = mendForeignAttributes(draft, cls, attributes);
  return cls.with({
    access: finalEnums.has(cls.name) ? cls.access | Access.final : cls.access,
    interfaces,
    // Most classes here only refer to one that changed, and their members need never be read.
    ...((mayAnnotateWithGone || draft.changedOwners.has(cls.name)) && {
      fields: mapOrDrop(cls.fields, mendMember),
      methods: [...mapOrDrop(cls.methods, mendMember), ...(draft.addedMethods.get(cls.name) ?? [])],
    }),
    attributes: draft.deprecatedClasses.has(cls.name) ? deprecated(attributes) : attributes,
  });
}

function hollowed(cls: ClassFile): ClassFile {
  const attributes = cls.attributes.filter(({ name }) =>
    ["SourceFile", "EnclosingMethod", "InnerClasses", "NestHost"].includes(name),
  );
  return cls.with({
    access: Access.super | Access.synthetic,
    superName: OBJECT,
    interfaces: [],
    fields: [],
    methods: [],
    attributes,
  });
}

/** Whether the frames, variables or type annotations of untouched code name a removed type. */
function tablesNameGone(draft: Draft, { raw }: Attribute): boolean {
  const { pool, start, end } = raw!;
  let found = false;
  layouts.get("Code")!.scan(new Input(pool, start, end), {
    index(at, role) {
      const index = u2At(pool.bytes, at);
      if (role === Role.entry)
        found ||= pool.tag(index) === Tag.Class && isGone(draft, elementClass(pool.className(index)) ?? "");
      else if (role === Role.descriptor || role === Role.signature) {
        found ||= (role === Role.descriptor ? classesIn : classesInSignature)(pool.utf8(index)).some((name) =>
          isGone(draft, name),
        );
      }
    },
  });
  return found;
}

/** Type annotations point into the `implements` and `throws` lists by position. */
function renumberTargets(
  original: readonly Attribute[],
  tag: number,
  before: readonly string[],
  after: readonly string[],
): readonly Attribute[] {
  const renumber = (found: TypeAnnotation): TypeAnnotation | undefined => {
    const type = found.target.tag === tag ? before[found.target.index!] : undefined;
    const index = type === undefined ? found.target.index : after.indexOf(type);
    return index === found.target.index
      ? found
      : index === -1
        ? undefined
        : { ...found, target: { ...found.target, index } };
  };
  return (["RuntimeVisibleTypeAnnotations", "RuntimeInvisibleTypeAnnotations"] as const).reduce(
    (attributes, name) =>
      editAttribute(attributes, name, (annotations) => unlessEmpty(mapOrDrop(annotations, renumber))),
    original,
  );
}

function mendNesting(
  draft: Draft,
  cls: ClassFile,
  original: readonly Attribute[],
  finalEnums: ReadonlySet<string>,
): readonly Attribute[] {
  const stays = (name: string): boolean => !isGone(draft, name);
  let attributes = editAttribute(original, "InnerClasses", (rows) =>
    mapOrDrop(rows, (row) => {
      if (!stays(row.inner) || !stays(row.outer ?? "")) return undefined;
      return finalEnums.has(row.inner) ? { ...row, access: row.access | Access.final } : row;
    }),
  );
  attributes = editAttribute(attributes, "EnclosingMethod", (place) => {
    const method = place.method && { owner: place.owner, ...place.method };
    return !stays(place.owner)
      ? undefined
      : method && (draft.isRemoved(method) || draft.removalIn(method))
        ? { ...place, method: undefined }
        : place;
  });
  attributes = editAttribute(attributes, "NestHost", (host) => (stays(host) ? host : undefined));
  attributes = editAttribute(attributes, "NestMembers", (members) => unlessEmpty(keepOnly(members, stays)));
  return editAttribute(attributes, "PermittedSubclasses", (permitted) =>
    finalEnums.has(cls.name) ? undefined : permittedSubclasses(draft, cls, permitted),
  );
}

/** A class that implemented a sealed interface through a removed one now implements it directly. */
function permittedSubclasses(draft: Draft, cls: ClassFile, permitted: readonly string[]): readonly string[] {
  const heirs = permitted.flatMap((name) =>
    isGone(draft, name) && has(cls, Access.interface) ? [...draft.hierarchy.subtypes(name)] : [],
  );
  const promoted = heirs
    .filter((heir) => !isGone(draft, heir.name) && mendedInterfaces(draft, heir).includes(cls.name))
    .map(({ name }) => name);
  const kept = keepOnly(permitted, (name) => !isGone(draft, name));
  return promoted.length === 0 ? kept : [...new Set([...kept, ...promoted])];
}

/** Those of other compilers, which list methods or spell class names. */
function mendForeignAttributes(draft: Draft, cls: ClassFile, original: readonly Attribute[]): readonly Attribute[] {
  const attributes = editAttribute(original, "ScalaInlineInfo", (value) => {
    const methods = keepOnly(
      value.info.methods,
      (method) => !draft.isRemoved({ owner: cls.name, ...method }) && !draft.removalIn({ owner: cls.name, ...method }),
    );
    const { functionalName: name, functionalDescriptor: descriptor = "" } = value.info as {
      functionalName?: string;
      functionalDescriptor?: string;
    };
    if (
      name !== undefined &&
      (draft.isRemoved({ owner: cls.name, name, descriptor }) || draft.removalIn({ owner: cls.name, name, descriptor }))
    )
      return undefined;
    return methods === value.info.methods ? value : { ...value, info: { ...value.info, methods } };
  });
  return editAttribute(attributes, "SourceDebugExtension", (map) =>
    map
      .toString()
      .split(/\r?\n/)
      .some((line) => isGone(draft, line))
      ? undefined
      : map,
  );
}
