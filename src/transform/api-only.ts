// What javac needs to compile a client, in a form that depends on nothing else: sorted, and without debug information.
import { Access, has } from "../classfile/access.js";
import type { Attribute } from "../classfile/attribute-list.js";
import { attributeOf, editAttribute, withAttribute } from "../classfile/attributes.js";
import {
  enclosingClassOf,
  isBridge,
  isLocalOrAnonymous,
  isPackageInfo,
  isSynthetic,
  nestingOf,
  type ClassFile,
  type Member,
} from "../classfile/class-file.js";
import { readClass } from "../classfile/class-reader.js";
import { writeClass } from "../classfile/class-writer.js";
import { newCode } from "../classfile/code.js";
import { isMethod } from "../classfile/constants.js";
import { Op } from "../classfile/opcodes.js";
import { classesNamedBy } from "../classfile/references.js";
import { compareText } from "../diagnostics/diagnostic.js";
import type { ApiNeeds } from "../kotlin/index.js";
import { mapClasses, type Program } from "../program/program.js";
import { classElement, type Element } from "./decisions.js";
import type { Job } from "./job.js";

const API_ATTRIBUTES =
  /^(Signature|ConstantValue|Exceptions|InnerClasses|Deprecated|AnnotationDefault|MethodParameters|Record|PermittedSubclasses|Module|Runtime\w+Annotations|Scala|ScalaSig|TASTY)$/;
const DEBUG_ATTRIBUTES = /^Source(File|DebugExtension)$/;
const IMPLEMENTATION_FLAGS = Access.synchronized | Access.native | Access.strict;

export function apiOnly(program: Program, job: Job): Program {
  const needs = job.kotlin?.apiNeeds(program);
  const isApi = (cls: ClassFile, depth = 0): boolean => {
    const outer = depth < 256 ? program.classes.get(enclosingClassOf(cls) ?? "") : undefined;
    const isMade = isLocalOrAnonymous(cls) || (isSynthetic(cls) && !isPackageInfo(cls.name));
    return !isMade && !has(nestingOf(cls) ?? cls, Access.private) && (!outer || isApi(outer, depth + 1));
  };
  const outlineOf = (cls: ClassFile): ClassFile => (needs?.keepsClass(cls) ? cls : outline(cls, needs));

  // A private class stays where the API names it, as a supertype for one.
  const outlines = new Map(
    [...program.classes.values()]
      .filter((cls) => isApi(cls) || needs?.keepsClass(cls))
      .map((cls) => [cls.name, outlineOf(cls)]),
  );
  for (const cls of outlines.values()) {
    const bare = cls.with({ attributes: withAttribute(cls.attributes, "InnerClasses", undefined) });
    for (const name of [...classesNamedBy(canonical(bare).pool), nestingOf(cls)?.outer ?? ""]) {
      const named = program.classes.get(name);
      if (named && !outlines.has(name) && !isLocalOrAnonymous(named)) outlines.set(name, outlineOf(named));
    }
  }

  const drop = (element: Element): number => job.decisions.push({ element, action: "removed", text: "by api-only" });
  for (const { path } of program.resources)
    if (!needs?.keepsResource(path) && !path.endsWith("/")) drop({ whole: "resource", name: path });
  const stays = (name: string): boolean => outlines.has(name) || !program.classes.has(name);
  const result = mapClasses(program, ({ name, members }) => {
    const cls = outlines.get(name);
    for (const element of cls
      ? members.filter((member) => !cls.member(member.name, member.descriptor))
      : [classElement(name)])
      drop(element);
    return cls?.with({ attributes: withApiRows(cls.attributes, stays) });
  });
  const trimmed = {
    ...result,
    modules: program.modules.map((module) => canonical(outline(module))),
    resources: program.resources.filter(({ path }) => needs?.keepsResource(path)),
  };
  return mapClasses(job.kotlin?.apiMetadata(trimmed, job.log) ?? trimmed, canonical);
}

function canonical(cls: ClassFile): ClassFile {
  return readClass(writeClass(cls, { recode: true }), cls.origin);
}

function outline(cls: ClassFile, needs?: ApiNeeds): ClassFile {
  const isWhole = (member: Member): boolean => needs?.keepsWhole(member) ?? false;
  const isApi = (member: Member): boolean =>
    isWhole(member) ||
    (!has(member, Access.private) && member.name !== "<clinit>" && (!isSynthetic(member) || isBridge(member)));
  // The order of an enum's constants is part of its API.
  const sortKey = (member: Member): string =>
    !isMethod(member) && has(member, Access.enum) ? "" : member.name + member.descriptor;
  const outlines = (members: readonly Member[]): Member[] =>
    members
      .filter(isApi)
      .sort((a, b) => compareText(sortKey(a), sortKey(b)))
      .map((member) => (isWhole(member) ? member : withoutBody(member)));
  const hasBodies = cls.methods.some(isWhole);
  const attributes = cls.attributes.filter(
    ({ name }) => API_ATTRIBUTES.test(name) || (hasBodies && DEBUG_ATTRIBUTES.test(name)),
  );
  const isEnum = has(cls, Access.enum);
  return cls.with({
    access: isEnum ? asPlainEnum(cls.access) : cls.access,
    fields: outlines(cls.fields),
    methods: outlines(cls.methods).map((method) =>
      isEnum && has(method, Access.abstract)
        ? withoutBody({ ...method, access: method.access & ~Access.abstract })
        : method,
    ),
    attributes: isEnum ? withAttribute(attributes, "PermittedSubclasses", undefined) : attributes,
  });
}

/** Whether an enum's constants have bodies is no part of its API. */
function asPlainEnum(access: number): number {
  return (access & ~Access.abstract) | Access.final;
}

/** The least body that the JVM still loads, so that annotation processors and other tools can. */
function withoutBody(member: Member): Member {
  const attributes = member.attributes.filter(({ name }) => API_ATTRIBUTES.test(name));
  if (!isMethod(member)) return { ...member, attributes };
  const body = has(member, Access.abstract)
    ? undefined
    : newCode(member, 1, [{ op: Op.aconst_null }, { op: Op.athrow }]);
  return {
    ...member,
    access: member.access & ~IMPLEMENTATION_FLAGS,
    attributes: withAttribute(attributes, "Code", body),
  };
}

function withApiRows(attributes: readonly Attribute[], stays: (name: string) => boolean): readonly Attribute[] {
  const permitted = attributeOf({ attributes }, "PermittedSubclasses");
  return editAttribute(
    withAttribute(attributes, "PermittedSubclasses", permitted?.filter(stays).sort(compareText)),
    "InnerClasses",
    (rows) =>
      rows
        .filter(({ inner }) => stays(inner))
        .map((row) =>
          has(row, Access.enum) && row.outer !== undefined ? { ...row, access: asPlainEnum(row.access) } : row,
        )
        .sort((a, b) => compareText(a.inner, b.inner)),
  );
}
