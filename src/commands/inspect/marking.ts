// The jstrip annotations of an input, and the variables that they read.
import { Access, has } from "../../classfile/access.js";
import { textOf, type Annotation } from "../../classfile/annotations.js";
import { annotationsOf } from "../../classfile/attributes.js";
import { isBridge, isPackageInfo, placeIn, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isMethod } from "../../classfile/constants.js";
import { annotationText } from "../../classfile/declarations.js";
import { classNameOf, dotted, javaMember, javaType, methodType, packageOf } from "../../classfile/descriptors.js";
import { mayHold } from "../../classfile/references.js";
import { namesOf, parseCondition } from "../../config/condition.js";
import { compareText } from "../../diagnostics/diagnostic.js";
import type { InspectResult } from "../../report/results.js";

type Example = InspectResult["variables"][number]["example"];

interface Mark {
  readonly cls: ClassFile;
  readonly member?: Member;
  readonly element: string;
  readonly annotation: Annotation;
}

const FLAG = "Ljstrip/Flag;";
/** Each marker, with the element that holds its condition. */
const MARKERS = new Map([
  ["Ljstrip/When;", "value"],
  ["Ljstrip/Replaces;", "when"],
  ["Ljstrip/Keep;", undefined],
]);

export function markingOf(classes: readonly ClassFile[]): Pick<InspectResult, "markers" | "flags" | "variables"> {
  const marks = marksIn(classes);
  const markers = marks.filter(({ annotation }) => MARKERS.has(annotation.type));
  const flags = marks.flatMap(({ element, member, annotation }) => {
    const variable = annotation.type === FLAG ? textOf(annotation, "value") : undefined;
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
function marksIn(classes: readonly ClassFile[]): Mark[] {
  const marks = new Map<string, Mark>();
  for (const cls of classes.filter(({ pool }) => mayHold(pool, "Ljstrip/"))) {
    for (const member of [undefined, ...cls.members]) {
      // The compiler copies a method's annotations to its bridges.
      if (member && isBridge(member)) continue;
      const element = member ? javaMember(member) : dotted(isPackageInfo(cls.name) ? packageOf(cls.name) : cls.name);
      for (const annotation of annotationsOf(member ?? cls))
        marks.set(`${element} ${annotation.type} ${annotationText(annotation)}`, { cls, member, element, annotation });
    }
  }
  return [...marks.values()].sort((a, b) => compareText(a.element, b.element));
}

function conditionExamples(markers: readonly Mark[], classes: readonly ClassFile[]): Map<string, Example> {
  const examples = new Map<string, Example>();
  for (const { cls, element, annotation } of markers) {
    const text = textOf(annotation, MARKERS.get(annotation.type) ?? "");
    if (text === undefined) continue;
    const condition = parseCondition(text, {
      subject: `${annotationText(annotation)} on ${element}`,
      place: placeIn(cls),
    });
    for (const { name, example } of namesOf(condition)) {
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
