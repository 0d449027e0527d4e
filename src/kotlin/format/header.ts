// The `kotlin.Metadata` annotation itself, which can be read without decoding the message in it.
import { elementOf, textOf, type Annotation, type ElementValue } from "../../classfile/annotations.js";
import { attributeOf, editAttribute } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { intConstant } from "../../classfile/constants.js";

export const METADATA_CLASS = "kotlin/Metadata";
const METADATA = `L${METADATA_CLASS};`;

export const Kind = { class: 1, file: 2, synthetic: 3, facade: 4, part: 5 } as const;

export interface Header {
  readonly annotation: Annotation;
  readonly kind: number;
  readonly version: readonly number[];
  /** The message; for a multi-file facade, the names of its parts. */
  readonly d1: readonly string[];
  readonly d2: readonly string[];
  /** Of a multi-file part. */
  readonly facade?: string;
  /** Where `@JvmPackageName` makes it differ from the JVM's package. */
  readonly kotlinPackage?: string;
}

/** New values for elements. Undefined deletes one. */
export type Elements = Readonly<Record<string, number | string | readonly string[] | undefined>>;

const headers = new WeakMap<Annotation, Header>();

export function headerOf(cls: ClassFile | undefined): Header | undefined {
  if (!cls || !(cls.edited || cls.pool.mayHold(METADATA))) return undefined;
  const annotation = attributeOf(cls, "RuntimeVisibleAnnotations")?.find(({ type }) => type === METADATA);
  if (!annotation) return undefined;
  let header = headers.get(annotation);
  if (!header) {
    const kind = intsOf(annotation, "k")[0] ?? Kind.class;
    header = {
      annotation,
      kind,
      version: intsOf(annotation, "mv"),
      d1: textsOf(annotation, "d1"),
      d2: textsOf(annotation, "d2"),
      facade: kind === Kind.part ? textOf(annotation, "xs") : undefined,
      kotlinPackage: textOf(annotation, "pn") || undefined,
    };
    headers.set(annotation, header);
  }
  return header;
}

function valuesOf(annotation: Annotation, name: string): readonly ElementValue[] {
  const value = elementOf(annotation, name);
  return value === undefined ? [] : value.tag === "[" ? value.values : [value];
}

function intsOf(annotation: Annotation, name: string): number[] {
  return valuesOf(annotation, name).flatMap((value) =>
    value.tag === "I" && value.constant.kind === "int" ? value.constant.value : [],
  );
}

export function textsOf(annotation: Annotation, name: string): string[] {
  return valuesOf(annotation, name).flatMap((value) => (value.tag === "s" ? value.text : []));
}

export function withElements(annotation: Annotation, changes: Elements): Annotation {
  const elements = new Map(annotation.elements.map(({ name, value }) => [name, value]));
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) elements.delete(name);
    else if (typeof value === "number") elements.set(name, { tag: "I", constant: intConstant(value) });
    else if (typeof value === "string") elements.set(name, { tag: "s", text: value });
    else elements.set(name, { tag: "[", values: value.map((text) => ({ tag: "s", text })) });
  }
  return { type: annotation.type, elements: [...elements].map(([name, value]) => ({ name, value })) };
}

/** Puts the annotation in place of the one of its type. The same class where that changes nothing. */
export function withAnnotation(cls: ClassFile, annotation: Annotation): ClassFile {
  const replace = (list: readonly Annotation[]): readonly Annotation[] => {
    const at = list.findIndex(({ type }) => type === annotation.type);
    return at < 0 || sameAnnotation(list[at]!, annotation) ? list : list.with(at, annotation);
  };
  const visible = editAttribute(cls.attributes, "RuntimeVisibleAnnotations", replace);
  return cls.with({ attributes: editAttribute(visible, "RuntimeInvisibleAnnotations", replace) });
}

function sameAnnotation(a: Annotation, b: Annotation): boolean {
  return (
    a.elements.length === b.elements.length &&
    a.elements.every(({ name, value }, i) => name === b.elements[i]!.name && sameValue(value, b.elements[i]!.value))
  );
}

function sameValue(a: ElementValue, b: ElementValue): boolean {
  if (a.tag === "s" && b.tag === "s") return a.text === b.text;
  if (a.tag === "[" && b.tag === "[")
    return a.values.length === b.values.length && a.values.every((value, i) => sameValue(value, b.values[i]!));
  if (a.tag === "I" && b.tag === "I" && a.constant.kind === "int" && b.constant.kind === "int")
    return a.constant.value === b.constant.value;
  return a === b;
}
