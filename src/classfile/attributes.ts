// The attribute table (JVMS 4.7). Reading, writing, pool clean-up, reference scanning and renaming all go through it,
// so a new attribute is one new row. The attributes inside Code have their rows in code-tables.ts.
import { annotation, elementValue, typeAnnotation, type Annotation } from "./annotations.js";
import { attributeList, decode, type Attribute, type Layouts } from "./attribute-list.js";
import { readCode } from "./code-reader.js";
import { scanCode } from "./code-tables.js";
import { writeCode } from "./code-writer.js";
import type { Code } from "./code.js";
import * as is from "./layout.js";

const annotations = is.list(annotation);
const typeAnnotations = is.list(typeAnnotation);
const parameterAnnotations = is.list(annotations, is.u1);
const classes = is.list(is.className);
const packageGrants = is.list(is.record({ name: is.packageName, flags: is.u2, to: is.list(is.moduleName) }));
const code: is.Layout<Code> = { read: readCode, write: writeCode, scan: scanCode };

const COMPONENT_ROWS = {
  Signature: is.signature,
  RuntimeVisibleAnnotations: annotations,
  RuntimeInvisibleAnnotations: annotations,
  RuntimeVisibleTypeAnnotations: typeAnnotations,
  RuntimeInvisibleTypeAnnotations: typeAnnotations,
};
const componentLayouts: Layouts = new Map(Object.entries(COMPONENT_ROWS));

interface InlineInfo {
  /** Flags: 2 says that a self type follows, 4 a functional method. */
  readonly tag: number;
  readonly methods: readonly { readonly name: string; readonly descriptor: string; readonly flags: number }[];
}
const inlineInfo = is.tagged<InlineInfo>(
  (byte) => byte,
  (tag) => tag,
  (flags) =>
    is.record({
      ...(flags & 2 && { selfType: is.stringValue }),
      ...(flags & 4 && { functionalName: is.name, functionalDescriptor: is.descriptor }),
      methods: is.list(is.record({ name: is.name, descriptor: is.descriptor, flags: is.u1 })),
    }),
);

const ROWS = {
  ...COMPONENT_ROWS,
  Code: code,
  ConstantValue: is.constant,
  Exceptions: classes,
  InnerClasses: is.list(
    is.record({ inner: is.className, outer: is.optional(is.className), name: is.optional(is.name), access: is.u2 }),
  ),
  EnclosingMethod: is.record({ owner: is.className, method: is.optional(is.nameAndType) }),
  Synthetic: is.opaque,
  Deprecated: is.opaque,
  SourceFile: is.name,
  SourceDebugExtension: is.opaque,
  RuntimeVisibleParameterAnnotations: parameterAnnotations,
  RuntimeInvisibleParameterAnnotations: parameterAnnotations,
  AnnotationDefault: elementValue,
  // The pool reads this one into its dynamic constants, and the writer makes it anew from them.
  BootstrapMethods: is.list(is.record({ method: is.constant, args: is.list(is.constant) })),
  MethodParameters: is.list(is.record({ name: is.optional(is.name), access: is.u2 }), is.u1),
  Module: is.record({
    name: is.moduleName,
    flags: is.u2,
    version: is.optional(is.name),
    requires: is.list(is.record({ name: is.moduleName, flags: is.u2, version: is.optional(is.name) })),
    exports: packageGrants,
    opens: packageGrants,
    uses: classes,
    provides: is.list(is.record({ service: is.className, providers: classes })),
  }),
  ModulePackages: is.list(is.packageName),
  ModuleMainClass: is.className,
  NestHost: is.className,
  NestMembers: classes,
  Record: is.list(
    is.record({ name: is.name, descriptor: is.descriptor, attributes: attributeList(() => componentLayouts) }),
  ),
  PermittedSubclasses: classes,

  // Written by the JDK's tools.
  ModuleTarget: is.optional(is.name),
  ModuleResolution: is.u2,
  ModuleHashes: is.record({
    algorithm: is.name,
    hashes: is.list(is.record({ module: is.moduleName, hash: is.list(is.u1) })),
  }),
  CompilationID: is.name,
  SourceID: is.name,

  // Written by Scala's compilers.
  Scala: is.opaque,
  ScalaSig: is.opaque,
  TASTY: is.opaque,
  ScalaInlineInfo: is.record({ version: is.u1, info: inlineInfo }),
};

export const layouts: Layouts = new Map(Object.entries(ROWS));
const ANNOTATION_ROWS: ReadonlySet<string> = new Set(Object.keys(ROWS).filter((name) => name.includes("Annotation")));

export type AttributeName = keyof typeof ROWS;
export type AttributeValue<N extends AttributeName> = is.ValueOf<(typeof ROWS)[N]>;
export type InnerClass = AttributeValue<"InnerClasses">[number];

/** A class, a member or a record component. */
export interface Attributed {
  readonly attributes: readonly Attribute[];
}

export function findAttribute({ attributes }: Attributed, name: AttributeName): Attribute | undefined {
  // Here and in other hot loops, an index spares the iterator that unoptimised code would allocate.
  for (let i = 0; i < attributes.length; i++) if (attributes[i]!.name === name) return attributes[i];
  return undefined;
}

export function attributeOf<N extends AttributeName>(holder: Attributed, name: N): AttributeValue<N> | undefined {
  const attribute = findAttribute(holder, name);
  return attribute && (decode(attribute, ROWS[name] as is.Layout<unknown>) as AttributeValue<N>);
}

/** The attributes with that one set, in its old place, or deleted. */
export function withAttribute<N extends AttributeName>(
  attributes: readonly Attribute[],
  name: N,
  value: AttributeValue<N> | undefined,
): readonly Attribute[] {
  const old = findAttribute({ attributes }, name);
  if (value === undefined) return old ? attributes.filter((attribute) => attribute.name !== name) : attributes;
  return old
    ? attributes.map((attribute) => (attribute === old ? { name, value } : attribute))
    : [...attributes, { name, value }];
}

/** Edits an attribute if it is there. The list is the same object when `edit` returns what it was given. */
export function editAttribute<N extends AttributeName>(
  attributes: readonly Attribute[],
  name: N,
  edit: (value: AttributeValue<N>) => AttributeValue<N> | undefined,
): readonly Attribute[] {
  const value = attributeOf({ attributes }, name);
  if (value === undefined) return attributes;
  const edited = edit(value);
  return edited === value ? attributes : withAttribute(attributes, name, edited);
}

/** Of any kind: on a type, a parameter, or as a default too. */
export function hasAnnotations({ attributes }: Attributed): boolean {
  for (let i = 0; i < attributes.length; i++) if (ANNOTATION_ROWS.has(attributes[i]!.name)) return true;
  return false;
}

export function annotationsOf(holder: Attributed): readonly Annotation[] {
  const visible = attributeOf(holder, "RuntimeVisibleAnnotations");
  const invisible = attributeOf(holder, "RuntimeInvisibleAnnotations");
  return visible && invisible ? [...visible, ...invisible] : (visible ?? invisible ?? []);
}

export function findAnnotation(holder: Attributed, type: string): Annotation | undefined {
  return annotationsOf(holder).find((found) => found.type === type);
}
