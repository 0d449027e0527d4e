// Takes removed types, elements and enum constants out of annotations.
import type { Annotation, ElementValue, TypeAnnotation } from "../../classfile/annotations.js";
import type { Attribute } from "../../classfile/attribute-list.js";
import { editAttribute, hasAnnotations } from "../../classfile/attributes.js";
import { placeIn, type ClassFile } from "../../classfile/class-file.js";
import { classesIn, classNameOf, dotted, javaType } from "../../classfile/descriptors.js";
import { chainNotes, describe, type Decision } from "../decisions.js";
import type { Draft } from "../draft.js";
import { whichIsRemoved } from "../job.js";
import { isGone, mapOrDrop, unlessEmpty } from "./gone.js";

export class AnnotationMender {
  constructor(
    private readonly draft: Draft,
    private readonly cls: ClassFile,
  ) {}

  attributes(original: readonly Attribute[]): readonly Attribute[] {
    if (!hasAnnotations({ attributes: original })) return original;
    let attributes = original;
    const all = (annotations: readonly Annotation[]): readonly Annotation[] =>
      mapOrDrop(annotations, (each) => this.annotation(each));
    for (const retention of ["RuntimeVisible", "RuntimeInvisible"] as const) {
      attributes = editAttribute(attributes, `${retention}Annotations`, (annotations) => unlessEmpty(all(annotations)));
      attributes = editAttribute(attributes, `${retention}TypeAnnotations`, (annotations) =>
        unlessEmpty(this.typeAnnotations(annotations)),
      );
      attributes = editAttribute(attributes, `${retention}ParameterAnnotations`, (parameters) => {
        const mended = mapOrDrop(parameters, all);
        return mended === parameters || mended.some((annotations) => annotations.length > 0) ? mended : undefined;
      });
    }
    return editAttribute(attributes, "AnnotationDefault", (value) =>
      this.value(value, `the default of an element of @${dotted(this.cls.name)}`, false),
    );
  }

  typeAnnotations<T extends TypeAnnotation>(annotations: readonly T[]): readonly T[] {
    return mapOrDrop(annotations, (found) => {
      const annotation = this.annotation(found.annotation);
      return annotation === found.annotation ? found : annotation && { ...found, annotation };
    });
  }

  private annotation(annotation: Annotation): Annotation | undefined {
    const { draft } = this;
    const type = classNameOf(annotation.type);
    if (isGone(draft, type)) return undefined;
    let isWhole = true;
    const elements = mapOrDrop(annotation.elements, (element) => {
      const declared = draft.removedMembers.has(type)
        ? draft.hierarchy.find(type)?.membersNamed(element.name)
        : undefined;
      if (declared?.some((method) => draft.isRemoved(method))) return undefined;
      const value = this.value(element.value, `@${javaType(annotation.type)} in ${dotted(this.cls.name)}`, false);
      isWhole &&= value !== undefined;
      return value === element.value ? element : value && { ...element, value };
    });
    // Leaving only the element out would silently give it its default.
    return !isWhole ? undefined : elements === annotation.elements ? annotation : { ...annotation, elements };
  }

  private value(value: ElementValue, where: string, inArray: boolean): ElementValue | undefined {
    const { draft } = this;
    if (value.tag === "[") {
      const values = mapOrDrop(value.values, (item) => this.value(item, where, true));
      // The container of a removed repeatable annotation goes with its content.
      const wasContainer =
        values.length === 0 &&
        value.values.some((item) => item.tag === "@" && isGone(draft, classNameOf(item.annotation.type)));
      return wasContainer ? undefined : values === value.values ? value : { tag: "[", values };
    }
    if (value.tag === "@") {
      const annotation = inArray ? this.listed(value.annotation) : this.annotation(value.annotation);
      return annotation === value.annotation ? value : annotation && { tag: "@", annotation };
    }
    if (value.tag !== "e" && value.tag !== "c") return value;
    const [type = ""] = classesIn(value.type);
    const removal =
      value.tag === "e"
        ? draft.removalOf({ owner: type, name: value.name, descriptor: value.type })
        : draft.removedClasses.get(type);
    if (removal) this.report(where, removal, inArray || this.listDepth > 0);
    return removal ? undefined : value;
  }

  private listDepth = 0;

  /** An annotation that is an item of a list, such as one `@Type(Paid.class)` of several, can simply leave it. */
  private listed(annotation: Annotation): Annotation | undefined {
    this.listDepth++;
    const mended = this.annotation(annotation);
    this.listDepth--;
    return mended;
  }

  private report(where: string, removal: Decision, isListed: boolean): void {
    const { job } = this.draft;
    const statement = `${where} names ${describe(removal.element)}, ${whichIsRemoved(job)}`;
    const details = { place: placeIn(this.cls), notes: chainNotes(removal) };
    if (!isListed && job.profile.dangling === "error") {
      job.log.report("dangling", statement, {
        ...details,
        help: "mark what carries the annotation too, or pass --dangling cascade or --dangling throw to drop the annotation",
      });
    } else
      job.log.report("annotation-value", `${statement}; ${isListed ? "the item" : "the whole"} is dropped`, details);
  }
}
