// Annotations and type annotations (JVMS 4.7.16, 4.7.20).
import { fail } from "../diagnostics/diagnostic.js";
import { damaged } from "./bytes.js";
import type { Constant } from "./constants.js";
import * as is from "./layout.js";

export interface Annotation {
  /** A descriptor. */
  readonly type: string;
  readonly elements: readonly { readonly name: string; readonly value: ElementValue }[];
}

export type ElementValue =
  | { readonly tag: "B" | "C" | "D" | "F" | "I" | "J" | "S" | "Z"; readonly constant: Constant }
  | { readonly tag: "s"; readonly text: string }
  | { readonly tag: "e"; readonly type: string; readonly name: string }
  | { readonly tag: "c"; readonly type: string }
  | { readonly tag: "@"; readonly annotation: Annotation }
  | { readonly tag: "["; readonly values: readonly ElementValue[] };

export interface TypeAnnotationTarget {
  /** The `target_type`. */
  readonly tag: number;
  /** Of a type parameter, supertype, parameter, `throws` clause or exception handler. */
  readonly index?: number;
  /** A bound, or a type argument. */
  readonly part?: number;
  readonly offset?: number;
  readonly ranges?: readonly { readonly start: number; readonly length: number; readonly slot: number }[];
}

export interface TypeAnnotation {
  readonly target: TypeAnnotationTarget;
  readonly path: readonly number[];
  readonly annotation: Annotation;
}

export const TypeTarget = { supertype: 0x10, thrown: 0x17, handler: 0x42 } as const;
const DEEPEST_ANNOTATION = 256;

function nested<T>(layout: () => is.Layout<T>): is.Layout<T> {
  const deeper = <R>(input: is.Input, step: () => R): R => {
    if (++input.depth > DEEPEST_ANNOTATION) {
      fail("limit", `${input.origin.entry} nests annotation values more than ${DEEPEST_ANNOTATION} deep`, {
        place: input.origin,
      });
    }
    const result = step();
    input.depth--;
    return result;
  };
  return {
    read: (input) => deeper(input, () => layout().read(input)),
    write: (out, value) => layout().write(out, value),
    scan: (input, visitor) => deeper(input, () => layout().scan(input, visitor)),
  };
}

const primitive = is.record({ constant: is.constant });
const VALUE_BODIES: Readonly<Record<string, is.Layout<object>>> = {
  ...Object.fromEntries([..."BCDFIJSZ"].map((tag) => [tag, primitive])),
  s: is.record({ text: is.stringValue }),
  e: is.record({ type: is.descriptor, name: is.name }),
  c: is.record({ type: is.descriptor }),
  "@": is.record({ annotation: nested(() => annotation) }),
  "[": is.record({ values: is.list(nested(() => elementValue)) }),
};

export const elementValue: is.Layout<ElementValue> = is.tagged<ElementValue>(
  (byte) => String.fromCharCode(byte) as ElementValue["tag"],
  (tag) => tag.charCodeAt(0),
  (tag, input) => VALUE_BODIES[tag] ?? damaged(input!.origin, "an annotation value has an unknown tag"),
);

export const annotation: is.Layout<Annotation> = is.record({
  type: is.descriptor,
  elements: is.list(is.record({ name: is.name, value: elementValue })),
});

const TARGET_BODIES = new Map<number, is.Layout<object>>(
  (
    [
      [[0x00, 0x01, 0x16], is.record({ index: is.u1 })],
      [[0x10, 0x17, 0x42], is.record({ index: is.u2 })],
      [[0x11, 0x12], is.record({ index: is.u1, part: is.u1 })],
      [[0x13, 0x14, 0x15], is.record({})],
      [[0x40, 0x41], is.record({ ranges: is.list(is.record({ start: is.u2, length: is.u2, slot: is.u2 })) })],
      [[0x43, 0x44, 0x45, 0x46], is.record({ offset: is.u2 })],
      [[0x47, 0x48, 0x49, 0x4a, 0x4b], is.record({ offset: is.u2, part: is.u1 })],
    ] as const
  ).flatMap(([tags, body]) => tags.map((tag): [number, is.Layout<object>] => [tag, body])),
);

export const typeAnnotation: is.Layout<TypeAnnotation> = is.record({
  target: is.tagged<TypeAnnotationTarget>(
    (byte) => byte,
    (tag) => tag,
    (tag, input) => TARGET_BODIES.get(tag) ?? damaged(input!.origin, "a type annotation has an unknown target"),
  ),
  path: is.list(is.u2, is.u1),
  annotation,
});

export function elementOf({ elements }: Annotation, name: string): ElementValue | undefined {
  return elements.find((element) => element.name === name)?.value;
}

export function textOf(annotation: Annotation, name: string): string | undefined {
  const value = elementOf(annotation, name);
  return value?.tag === "s" ? value.text : undefined;
}

/** Visits a value and every value inside it. */
export function forEachValue(value: ElementValue, visit: (value: ElementValue) => void): void {
  visit(value);
  if (value.tag === "[") for (const item of value.values) forEachValue(item, visit);
  else if (value.tag === "@") for (const element of value.annotation.elements) forEachValue(element.value, visit);
}
