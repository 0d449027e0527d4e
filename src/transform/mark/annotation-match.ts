import { elementOf, type Annotation, type ElementValue } from "../../classfile/annotations.js";
import { attributeOf } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { isLiteral, valueOf } from "../../classfile/constants.js";
import { classNameOf, javaType } from "../../classfile/descriptors.js";
import type { Selector } from "../../config/selector.js";

/** Finds an annotation's type, for the defaults of its elements. */
type FindClass = (name: string) => ClassFile | undefined;

/** Whether an annotation selector matches one of these annotations, also inside a repeatable's container. */
export function matchesAnnotation(selector: Selector, annotations: readonly Annotation[], find: FindClass): boolean {
  if (selector.kind !== "annotation") return false;
  const { element } = selector;
  return annotations.some((annotation) => {
    const type = classNameOf(annotation.type);
    if (selector.annotation.matches(type)) {
      const value = element && (elementOf(annotation, element.name) ?? defaultOf(find(type), element.name));
      if (!element || (value && spells(value, element.value))) return true;
    }
    const contained = elementOf(annotation, "value");
    const repeated =
      contained?.tag === "[" ? contained.values.flatMap((item) => (item.tag === "@" ? item.annotation : [])) : [];
    return repeated.length > 0 && matchesAnnotation(selector, repeated, find);
  });
}

function defaultOf(type: ClassFile | undefined, element: string): ElementValue | undefined {
  const [method] = type?.membersNamed(element) ?? [];
  return method && attributeOf(method, "AnnotationDefault");
}

function spells(value: ElementValue, text: string): boolean {
  const endsWith = (qualified: string, name: string): boolean =>
    `.${qualified}`.replaceAll("$", ".").endsWith(`.${name.replaceAll("$", ".")}`);
  switch (value.tag) {
    case "[":
      return value.values.some((item) => spells(item, text));
    case "@":
      return false;
    case "s":
      return value.text === text;
    case "e":
      return endsWith(`${javaType(value.type)}.${value.name}`, text);
    case "c":
      return endsWith(javaType(value.type), text.replace(/\.class$/, ""));
  }
  const number = isLiteral(value.constant) ? valueOf(value.constant) : undefined;
  if (value.tag === "Z") return text === String(number !== 0);
  if (value.tag === "C") return text === String.fromCharCode(Number(number));
  if (value.tag === "J") return text.replace(/L$/i, "") === String(number);
  const wanted = text.trim() === "" ? NaN : Number(text.replace(/(?<=^[-\d.]+)[fd]$/i, ""));
  return number === (value.tag === "F" ? Math.fround(wanted) : wanted);
}
