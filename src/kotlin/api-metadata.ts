// Finishes an API-only program: what is private leaves the metadata, so that changing it changes no byte.
import { Access, has } from "../classfile/access.js";
import { findAttribute, withAttribute } from "../classfile/attributes.js";
import { isSynthetic, withAttributes, type ClassFile, type Member } from "../classfile/class-file.js";
import { newCode } from "../classfile/code.js";
import { memberKey } from "../classfile/constants.js";
import { Op } from "../classfile/opcodes.js";
import type { Log } from "../diagnostics/diagnostic.js";
import { mapClasses, type Program } from "../program/program.js";
import { Needs } from "./api-needs.js";
import { declarationsOf, HOLDER_SUFFIX, type Declarations, type PropertyDeclaration } from "./declarations.js";
import { flagsOf, isExported, isPrivate, propertyFlagsOf } from "./format/flags.js";
import { headerOf, Kind, withAnnotation, withElements } from "./format/header.js";
import { encodeMetadata, type Root } from "./format/metadata.js";
import { isClass, type KotlinProperty } from "./format/model.js";
import { withoutSourceMap } from "./format/source-map.js";
import { isPrimary, underlyingPropertiesOf } from "./mend/containers.js";
import { withTrimmedSourceMap } from "./mend/debug-info.js";
import { editableMetadata } from "./reading.js";

export function apiMetadata(program: Program, log: Log): Program {
  const needs = new Needs(program);
  const outlined = mapClasses(program, (cls) =>
    headerOf(cls) && !needs.copiedClasses.has(cls.name) ? outline(cls, needs) : cls,
  );
  return mapClasses(outlined, (cls) => {
    const header = headerOf(cls);
    if (!header || header.kind === Kind.synthetic || needs.copiedClasses.has(cls.name)) return cls;
    const metadata = editableMetadata(cls, header, log);
    if (!metadata) return cls;
    const { d1, d2 } = encodeMetadata({ ...metadata, root: apiOf(declarationsOf(outlined, cls)!, cls, outlined) });
    return withAnnotation(cls, withElements(header.annotation, { d1, d2 }));
  });
}

/** Cuts down what was kept whole only because javac has no use for it at all. */
function outline(cls: ClassFile, { bodies, headers, outlinedClasses }: Needs): ClassFile {
  const isOutlined = outlinedClasses.has(cls.name);
  const cut = (member: Member): Member[] => {
    const key = memberKey(member);
    if (bodies.has(key) || !(isOutlined || headers.has(key))) return [member];
    if (!headers.has(key) && (has(member, Access.private) || isSynthetic(member) || member.name === "<clinit>"))
      return [];
    if (!findAttribute(member, "Code")) return [member];
    const empty = newCode(member, 1, [{ op: Op.aconst_null }, { op: Op.athrow }]);
    return [withAttributes(member, withAttribute(member.attributes, "Code", empty))];
  };
  const edited = cls.with({ fields: cls.fields.flatMap(cut), methods: cls.methods.flatMap(cut) });
  const hasBodies = cls.methods.some((method) => bodies.has(memberKey(method)) && !method.name.endsWith(HOLDER_SUFFIX));
  return hasBodies ? withTrimmedSourceMap(edited) : withoutSourceMap(edited);
}

function apiOf(declarations: Declarations, cls: ClassFile, { classes }: Program): Root {
  const { container } = declarations;
  const underlying = underlyingPropertiesOf(container);
  // An internal declaration without a member was hidden.
  const isApi = (flags: number, member: Member | undefined): boolean =>
    isExported(flags) || (!isPrivate(flags) && member !== undefined);
  const isApiProperty = ({ node, getter, fields }: PropertyDeclaration): boolean =>
    isApi(propertyFlagsOf(node), getter ?? fields[0]) || underlying.includes(node.name);
  const api = {
    ...container,
    functions: declarations.functions.flatMap(({ node, method }) => (isApi(flagsOf(node), method) ? node : [])),
    properties: declarations.properties.filter(isApiProperty).map(withoutPrivateField),
    typeAliases: container.typeAliases.filter((alias) => !isPrivate(flagsOf(alias))),
    localProperties: [],
  };
  if (!isClass(container)) return api;
  const isKept = (name: string): boolean => classes.has(`${cls.name}$${name}`);
  const ofClass = {
    constructors: declarations.constructors.flatMap(({ node, method }) =>
      isApi(flagsOf(node), method) || has(cls, Access.annotation) || (underlying.length > 0 && isPrimary(node))
        ? node
        : [],
    ),
    nestedClasses: container.nestedClasses.filter(isKept),
    companion: container.companion !== undefined && isKept(container.companion) ? container.companion : undefined,
  };
  return { ...api, ...ofClass };
}

/** A delegate's type, say, is no part of the API. */
function withoutPrivateField({ node, fields, getter }: PropertyDeclaration): KotlinProperty {
  if (fields.length > 0 || !getter) return node;
  return { ...node, signature: { ...node.signature, field: undefined, delegateMethod: undefined } };
}
