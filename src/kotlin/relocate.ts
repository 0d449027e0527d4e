// Renames classes and packages wherever Kotlin spells them in a way of its own.
import { editAttribute } from "../classfile/attributes.js";
import { withAttributes, type ClassFile } from "../classfile/class-file.js";
import { mapConstants } from "../classfile/code-edit.js";
import { stringConstant, Tag } from "../classfile/constants.js";
import { descriptorOf, dotted, isMethodDescriptor } from "../classfile/descriptors.js";
import { mapDescriptor, packageOf, slashed } from "../classfile/descriptors.js";
import { constantsTagged } from "../classfile/references.js";
import type { NameMap } from "../classfile/rename.js";
import type { Log } from "../diagnostics/diagnostic.js";
import { mapClasses, type Program } from "../program/program.js";
import { headerOf, Kind, METADATA_CLASS, withAnnotation, withElements } from "./format/header.js";
import type { Elements, Header } from "./format/header.js";
import { renameInSourceMap, SOURCE_MAP_ANNOTATION, sourceMapOf, withSourceMap } from "./format/source-map.js";
import { mapModuleParts } from "./modules.js";
import { relocatedData } from "./relocate-data.js";

export function relocateMetadata(before: Program, after: Program, names: NameMap, log: Log): Program {
  const originals = new Map([...before.classes.values()].map((cls) => [cls.origin, cls]));
  const movesKotlin = [METADATA_CLASS, "kotlin/jvm/functions/Function0", "kotlin/reflect/KFunction"].some(
    (name) => names.className(name) !== name,
  );
  if (movesKotlin) warnOfMovedKotlin(log);

  const relocated = mapClasses(after, (cls) => {
    const old = originals.get(cls.origin);
    const header = headerOf(old);
    if (!old || !header) return cls;
    const elements = {
      ...relocatedNames(header, names),
      ...relocatedData({ old, header, names, movesKotlin, log }),
    };
    const type = descriptorOf(names.className(METADATA_CLASS));
    const annotated = withAnnotation(cls, { ...withElements(header.annotation, elements), type });
    return relocateSourceMap(relocateReferences(annotated, old, names), old, names);
  });
  return mapModuleParts(relocated, log, ({ kotlinPackage, className, facade }) => {
    const moved = names.className(className);
    return {
      kotlinPackage: kotlinPackage === packageOf(className) ? packageOf(moved) : names.packageName(kotlinPackage),
      className: moved,
      facade: facade && names.className(facade),
    };
  });
}

function warnOfMovedKotlin(log: Log): void {
  log.report("kotlin-metadata", "relocating Kotlin's own library hides the metadata from kotlinc and kotlin-reflect", {
    notes: ["the code runs, but kotlinc sees its classes as Java, and Kotlin reflection does not work on them"],
    help: "leave the package kotlin where it is if the JAR is a Kotlin library or uses kotlin-reflect",
  });
}

function relocatedNames({ kind, d1, facade, kotlinPackage }: Header, names: NameMap): Elements {
  return {
    ...(kind === Kind.facade && { d1: d1.map((part) => names.className(part)) }),
    ...(facade !== undefined && { xs: names.className(facade) }),
    ...(kotlinPackage !== undefined && { pn: dotted(names.packageName(slashed(kotlinPackage))) }),
  };
}

/** A callable reference finds its declaration by a string such as `getOwner()Lcom/acme/User;`. */
function relocateReferences(cls: ClassFile, old: ClassFile, names: NameMap): ClassFile {
  if (!old.pool.mayHold("Reference")) return cls;
  const moved = new Map<string, string>();
  for (const constant of constantsTagged(old.pool, Tag.String)) {
    const [, name, descriptor] = (constant.kind === "string" && /^([^(]+)(\(.*)$/.exec(constant.value)) || [];
    if (descriptor === undefined || !isMethodDescriptor(descriptor)) continue;
    const mapped = mapDescriptor(descriptor, names.className);
    if (mapped !== descriptor) moved.set(names.string(name + descriptor), name + mapped);
  }
  if (moved.size === 0) return cls;
  const methods = cls.methods.map((method) => {
    const attributes = editAttribute(method.attributes, "Code", (code) =>
      mapConstants(code, (constant) =>
        constant.kind === "string" && moved.has(constant.value) ? stringConstant(moved.get(constant.value)!) : constant,
      ),
    );
    return withAttributes(method, attributes);
  });
  return cls.with({ methods });
}

function relocateSourceMap(cls: ClassFile, old: ClassFile, names: NameMap): ClassFile {
  const map = sourceMapOf(old);
  const renamed = map && renameInSourceMap(map, names.className);
  return !renamed || renamed === map
    ? cls
    : withSourceMap(cls, renamed, mapDescriptor(SOURCE_MAP_ANNOTATION, names.className));
}
