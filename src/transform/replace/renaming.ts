import { editAttribute } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { readClass } from "../../classfile/class-reader.js";
import { settle } from "../../classfile/class-writer.js";
import { renameInClass } from "../../classfile/rename.js";
import type { NameMap } from "../../classfile/rename.js";
import { mapClasses, withBytes, type Program, type Resource } from "../../program/program.js";
import { mapProviders, serviceOf } from "../../program/services.js";
import type { Job } from "../job.js";

/** Whether a class is `head` or is nested in it. */
export function isInFamily(name: string, head: string): boolean {
  return name === head || name.startsWith(`${head}$`);
}

/** The name that a class or one nested in it gets, by the longest of these names that it has or starts with. */
export function renamedClass(renames: ReadonlyMap<string, string>, name: string): string | undefined {
  for (let end = name.length; end > 0; end = name.lastIndexOf("$", end - 1)) {
    const target = renames.get(name.slice(0, end));
    if (target !== undefined) return target + name.slice(end);
  }
  return undefined;
}

export function renamed(cls: ClassFile, names: NameMap): ClassFile {
  const bytes = renameInClass(settle(cls).pool, names);
  return bytes ? readClass(bytes, cls.origin) : cls;
}

/** Renames classes, and those nested in them, throughout a program. Strings stay as they are. */
export function renameClasses(program: Program, renames: ReadonlyMap<string, string>, { kotlin, log }: Job): Program {
  if (renames.size === 0) return program;
  const names: NameMap = {
    className: (name) => renamedClass(renames, name) ?? name,
    packageName: (name) => name,
    string: (value) => value,
  };
  const result = {
    ...mapClasses(program, (cls) => renamed(cls, names)),
    modules: program.modules.map((module) => renamed(module, names)),
    resources: program.resources.map((resource) => withRenamedProviders(resource, names)),
  };
  return kotlin ? mapClasses(kotlin.relocateMetadata(program, result, names, log), (cls) => settle(cls)) : result;
}

function withRenamedProviders(resource: Resource, names: NameMap): Resource {
  if (serviceOf(resource.path) === undefined) return resource;
  const bytes = resource.read();
  const providers = mapProviders(bytes, (name) => names.className(name));
  return providers === bytes ? resource : withBytes(resource, providers);
}

/** The simple name in `InnerClasses` must follow a member class's new name. */
export function withSimpleNames(cls: ClassFile): ClassFile {
  const attributes = editAttribute(cls.attributes, "InnerClasses", (rows) => {
    const nameOf = ({ inner, outer, name }: (typeof rows)[number]): string | undefined =>
      outer !== undefined && name !== undefined && inner.startsWith(`${outer}$`) && !inner.endsWith(name)
        ? inner.slice(outer.length + 1)
        : name;
    return rows.every((row) => nameOf(row) === row.name) ? rows : rows.map((row) => ({ ...row, name: nameOf(row) }));
  });
  return cls.with({ attributes });
}
