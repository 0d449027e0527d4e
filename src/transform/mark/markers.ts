// jstrip's own annotations, as they are found in a program.
import { elementOf, textOf, type Annotation } from "../../classfile/annotations.js";
import { annotationsOf } from "../../classfile/attributes.js";
import { isBridge, isPackageInfo, placeIn, type ClassFile, type Member } from "../../classfile/class-file.js";
import { dotted, javaMember, packageOf } from "../../classfile/descriptors.js";
import { firstLineOf } from "../../classfile/references.js";
import { parseCondition, type Condition } from "../../config/condition.js";
import type { Place } from "../../diagnostics/diagnostic.js";
import type { Program } from "../../program/program.js";

const KINDS = ["When", "Flag", "Replaces", "Keep"] as const;
export type MarkerKind = (typeof KINDS)[number];

/** The classes of the annotations JAR. */
export const MARKER_CLASSES: ReadonlySet<string> = new Set([...KINDS, "Action"].map((name) => `jstrip/${name}`));

export interface Marker {
  readonly annotation: Annotation;
  readonly cls: ClassFile;
  /** Undefined on a class or a package. */
  readonly member?: Member;
}

export function mayHoldMarkers(cls: ClassFile): boolean {
  return cls.pool.mayHold("Ljstrip/");
}

const markedClasses = new WeakMap<object, readonly ClassFile[]>();

export function classesWithMarkers({ classes }: Program): readonly ClassFile[] {
  if (!markedClasses.has(classes)) markedClasses.set(classes, [...classes.values()].filter(mayHoldMarkers));
  return markedClasses.get(classes)!;
}

export function markersIn(program: Program, kind: MarkerKind): Marker[] {
  return classesWithMarkers(program)
    .flatMap(markersOf)
    .filter((marker) => kindOfMarker(marker) === kind);
}

export function markersOf(cls: ClassFile): Marker[] {
  // javac copies a method's annotations to its bridges, which only ever follow the method.
  return [undefined, ...cls.members.filter((member) => !isBridge(member))]
    .flatMap((member) => annotationsOf(member ?? cls).map((annotation) => ({ annotation, cls, member })))
    .filter(kindOfMarker);
}

export function kindOfMarker({ annotation }: Marker): MarkerKind | undefined {
  return KINDS.find((kind) => annotation.type === `Ljstrip/${kind};`);
}

/** Of a `@When` or a `@Replaces`. */
export function conditionOf(marker: Marker): Condition {
  const text = textOf(marker.annotation, kindOfMarker(marker) === "Replaces" ? "when" : "value");
  return parseCondition(text ?? "", { subject: describeMarker(marker), place: placeOfMarker(marker) });
}

export function markedElement({ cls, member }: Marker): string {
  return member ? javaMember(member) : dotted(isPackageInfo(cls.name) ? packageOf(cls.name) : cls.name);
}

/** Such as `@When("pro") on com.acme.Billing`. */
export function describeMarker(marker: Marker): string {
  const { annotation } = marker;
  const [value, when] = [textOf(annotation, "value"), textOf(annotation, "when")].map((text) => JSON.stringify(text));
  const elements = when ? `(value = ${value}, when = ${when})` : value ? `(${value})` : "";
  return `@${kindOfMarker(marker)}${elements} on ${isPackageInfo(marker.cls.name) ? "package " : ""}${markedElement(marker)}`;
}

export function placeOfMarker({ cls, member }: Marker): Place {
  return placeIn(cls, member && firstLineOf(member));
}

export function reachesSubpackages({ annotation }: Marker): boolean {
  const value = elementOf(annotation, "subpackages");
  return value?.tag === "Z" && value.constant.kind === "int" && value.constant.value !== 0;
}
