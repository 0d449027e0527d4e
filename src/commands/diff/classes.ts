// How two versions of a class differ. Pool order, encodings, stack maps and debug information are no differences: one
// edited line would otherwise show in every method below it.
import { isDeepStrictEqual } from "node:util";
import { Access } from "../../classfile/access.js";
import { attributeOf, layouts, type Attributed, type AttributeName } from "../../classfile/attributes.js";
import { nestingOf, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isMethod } from "../../classfile/constants.js";
import { javaMember } from "../../classfile/descriptors.js";
import { groupBy } from "../../program/multimap.js";
import type { Difference } from "../../report/results.js";

/** What each aspect consists of, as plain data. */
type Aspects = Record<string, unknown>;

const ATTRIBUTE_ASPECTS: Readonly<Record<string, readonly AttributeName[]>> = {
  "generic signature": ["Signature"],
  value: ["ConstantValue", "AnnotationDefault"],
  annotations: [
    "RuntimeVisibleAnnotations",
    "RuntimeInvisibleAnnotations",
    "RuntimeVisibleParameterAnnotations",
    "RuntimeInvisibleParameterAnnotations",
    "RuntimeVisibleTypeAnnotations",
    "RuntimeInvisibleTypeAnnotations",
  ],
  deprecation: ["Deprecated"],
  parameters: ["MethodParameters"],
  module: ["Module", "ModuleMainClass", "ModuleTarget", "ModuleResolution", "ModuleHashes"],
  "Scala metadata": ["Scala", "ScalaSig", "TASTY", "ScalaInlineInfo"],
};

/** The members of a class that is on both sides are listed by themselves. */
export function classDifferences(older: ClassFile, newer: ClassFile, element: string): Difference[] {
  if (older.pool.bytes.equals(newer.pool.bytes)) return [];
  const own = changed("class", element, classAspects(older), classAspects(newer));
  const [before, after] = [older, newer].map(({ members }) => groupBy(members, javaMember));
  const members = [...new Map([...before!, ...after!]).keys()].flatMap((name) =>
    memberDifferences(name, before!.get(name) ?? [], after!.get(name) ?? []),
  );
  return [...own, ...members];
}

/** Members that a selector spells alike: one, unless a bridge differs from it only in its result. */
function memberDifferences(element: string, before: readonly Member[], after: readonly Member[]): Difference[] {
  const kind = isMethod(before[0] ?? after[0]!) ? "method" : "field";
  const partnerIn = (others: readonly Member[], { descriptor }: Member): Member | undefined =>
    before.length === 1 && after.length === 1 ? others[0] : others.find((other) => other.descriptor === descriptor);
  const removed = before.filter((member) => !partnerIn(after, member));
  return [
    ...removed.map((): Difference => ({ kind, element, change: "removed", aspects: [] })),
    ...after.flatMap((member): Difference[] => {
      const older = partnerIn(before, member);
      if (!older) return [{ kind, element, change: "added", aspects: [] }];
      return changed(kind, element, memberAspects(older), memberAspects(member));
    }),
  ];
}

function changed(kind: Difference["kind"], element: string, before: Aspects, after: Aspects): Difference[] {
  const aspects = Object.keys(before).filter((aspect) => !isDeepStrictEqual(before[aspect], after[aspect]));
  return aspects.length > 0 ? [{ kind, element, change: "changed", aspects }] : [];
}

function classAspects(cls: ClassFile): Aspects {
  const nesting = nestingOf(cls);
  return {
    version: [cls.major, cls.minor],
    modifiers: [cls.access & ~Access.super, nesting?.access, attributeOf(cls, "Synthetic")],
    superclass: cls.superName,
    interfaces: cls.interfaces,
    "enclosing class": [
      nesting?.outer,
      nesting?.name,
      attributeOf(cls, "EnclosingMethod"),
      attributeOf(cls, "NestHost"),
    ],
    "nested classes": new Set(attributeOf(cls, "NestMembers")),
    "permitted subclasses": attributeOf(cls, "PermittedSubclasses")?.toSorted(),
    "record components": attributeOf(cls, "Record")?.map((part) => [
      part.name,
      part.descriptor,
      attributeAspects(part),
    ]),
    packages: new Set(attributeOf(cls, "ModulePackages")),
    ...attributeAspects(cls),
  };
}

function memberAspects(member: Member): Aspects {
  const code = isMethod(member) ? attributeOf(member, "Code") : undefined;
  return {
    type: member.descriptor,
    modifiers: [member.access, attributeOf(member, "Synthetic")],
    "thrown exceptions": new Set(attributeOf(member, "Exceptions")),
    code: code && [code.instructions.map((each) => ({ ...each, line: undefined, frame: undefined })), code.handlers],
    ...attributeAspects(member),
  };
}

function attributeAspects(holder: Attributed): Aspects {
  const valueOf = (name: AttributeName): unknown => attributeOf(holder, name) ?? [];
  return {
    ...Object.fromEntries(Object.entries(ATTRIBUTE_ASPECTS).map(([aspect, names]) => [aspect, names.map(valueOf)])),
    // Their bytes may hold pool indexes, so only their presence says anything.
    "unknown attributes": new Set(holder.attributes.map(({ name }) => name).filter((name) => !layouts.has(name))),
  };
}
