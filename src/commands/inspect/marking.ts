// The jstrip annotations of an input, and the variables that they read.
import { Access, has } from "../../classfile/access.js";
import { textOf } from "../../classfile/annotations.js";
import type { ClassFile, Member } from "../../classfile/class-file.js";
import { isMethod } from "../../classfile/constants.js";
import { annotationText } from "../../classfile/declarations.js";
import { classNameOf, javaType, methodType } from "../../classfile/descriptors.js";
import { namesOf } from "../../config/condition.js";
import { compareText } from "../../diagnostics/diagnostic.js";
import type { InspectResult } from "../../report/results.js";
import {
  conditionOf,
  kindOfMarker,
  markedElement,
  markersOf,
  mayHoldMarkers,
  type Marker,
} from "../../transform/mark/markers.js";

type Example = InspectResult["variables"][number]["example"];

export function markingOf(classes: readonly ClassFile[]): Pick<InspectResult, "markers" | "flags" | "variables"> {
  const marks = distinctMarkers(classes);
  const markers = marks.filter((marker) => kindOfMarker(marker) !== "Flag");
  const flags = marks.flatMap((marker) => {
    const { element, member, annotation } = marker;
    const variable = kindOfMarker(marker) === "Flag" ? textOf(annotation, "value") : undefined;
    if (!member || variable === undefined) return [];
    return {
      element,
      variable,
      descriptor: isMethod(member) ? methodType(member.descriptor).result : member.descriptor,
    };
  });

  const examples = conditionExamples(markers, classes);
  for (const { variable, descriptor } of flags) {
    // A flag knows the type for certain, and a condition may know a likely value.
    const example = exampleOfType(descriptor, classes);
    if (typeof examples.get(variable) !== typeof example) examples.set(variable, example);
  }
  return {
    markers: markers.map(({ element, annotation }) => ({ element, marker: annotationText(annotation) })),
    flags: flags.map(({ element, variable, descriptor }) => ({ element, variable, type: javaType(descriptor) })),
    variables: [...examples].map(([name, example]) => ({ name, example })).sort((a, b) => compareText(a.name, b.name)),
  };
}

/** Each once, though several layers may have it. */
function distinctMarkers(classes: readonly ClassFile[]): (Marker & { element: string })[] {
  const named = classes
    .filter(mayHoldMarkers)
    .flatMap(markersOf)
    .map((marker) => ({ ...marker, element: markedElement(marker) }));
  const distinct = new Map(named.map((each) => [`${each.element} ${annotationText(each.annotation)}`, each]));
  return [...distinct.values()].sort((a, b) => compareText(a.element, b.element));
}

function conditionExamples(markers: readonly Marker[], classes: readonly ClassFile[]): Map<string, Example> {
  const examples = new Map<string, Example>();
  for (const marker of markers.filter((each) => kindOfMarker(each) !== "Keep")) {
    for (const { name, example } of namesOf(conditionOf(marker))) {
      // `true` is also what a use that says nothing about the type gives.
      if ((examples.get(name) ?? true) === true)
        examples.set(name, typeof example === "bigint" ? Number(example) : example);
    }
  }
  return new Map([...examples].filter(([name]) => !namesConstant(name, classes)));
}

/** Whether it is `com.acme.Features.PRO` or `Features.PRO`, for a static final field of the input. */
function namesConstant(name: string, classes: readonly ClassFile[]): boolean {
  const dot = name.lastIndexOf(".");
  const qualified = (type: string): string => `.${type.replace(/[/$]/g, ".")}`;
  const isConstant = (field: Member): boolean =>
    !isMethod(field) && has(field, Access.static) && has(field, Access.final);
  const owner = qualified(name.slice(0, dot));
  return (
    dot > 0 &&
    classes.some((cls) => qualified(cls.name).endsWith(owner) && cls.membersNamed(name.slice(dot + 1)).some(isConstant))
  );
}

function exampleOfType(descriptor: string, classes: readonly ClassFile[]): Example {
  if (descriptor.length === 1) return descriptor === "Z" ? true : descriptor === "C" ? "a" : 0;
  const type = classes.find(({ name }) => name === classNameOf(descriptor));
  return type?.fields.find((field) => has(field, Access.enum))?.name ?? "";
}
