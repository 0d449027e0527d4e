// A JAR is at most one module. A descriptor stays where it still describes the result; otherwise the result becomes an
// automatic module, which reads and exports everything and so runs wherever the inputs did.
import { newEntry, withContent } from "../../archive/entry.js";
import { Access, has } from "../../classfile/access.js";
import { attributeOf, editAttribute } from "../../classfile/attributes.js";
import { settle } from "../../classfile/class-writer.js";
import { dotted, packageOf } from "../../classfile/descriptors.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import { ROOT_LAYER } from "../../program/layer-paths.js";
import { servicePath } from "../../program/services.js";
import { isModuleInfo } from "../../program/views.js";
import type { MergedFile } from "./collect.js";

const isDescriptor = ({ cls, path }: MergedFile): boolean => path === "module-info.class" && !!cls && isModuleInfo(cls);

export function mendModules(files: readonly MergedFile[], log: Log): readonly MergedFile[] {
  const descriptors = files.filter(isDescriptor);
  if (descriptors.length === 0) return files;
  const names = new Set(descriptors.map(({ cls }) => attributeOf(cls!, "Module")?.name));
  if (names.size === 1 && descriptors.every((descriptor) => describesResult(descriptor, files)))
    return files.map((file) => (isDescriptor(file) ? withAllPackages(file, files) : file));

  const jars = [...new Set(descriptors.map(({ source }) => source.part.archive.file))].join(", ");
  log.report("merge-dropped", `module-info of ${jars} does not describe the merged JAR, and is dropped`, {
    help: "the result is an automatic module; for a named one, drop the inputs' descriptors and add its own as 9=module.jar",
  });
  return [...files.filter((file) => !isDescriptor(file)), ...serviceFiles(descriptors, files)];
}

function packagesOf(files: readonly MergedFile[]): Set<string> {
  const classes = files.filter(({ cls, path }) => cls && path === `${cls.name}.class`);
  return new Set(classes.map(({ path }) => packageOf(path)).filter((name) => name !== ""));
}

/** One that comes as a layer, or by itself, was written for the result. */
function describesResult({ source }: MergedFile, files: readonly MergedFile[]): boolean {
  const own = packagesOf(files.filter((file) => file.source === source));
  if (source.layer !== ROOT_LAYER || own.size === 0) return true;
  return [...packagesOf(files.filter((file) => file.source.layer === ROOT_LAYER))].every((name) => own.has(name));
}

/** The JVM loads no class of a package that the descriptor's list lacks. */
function withAllPackages(descriptor: MergedFile, files: readonly MergedFile[]): MergedFile {
  const attributes = editAttribute(descriptor.cls!.attributes, "ModulePackages", (listed) => {
    const all = new Set([...listed, ...packagesOf(files)]);
    return all.size === listed.length ? listed : [...all];
  });
  const cls = settle(descriptor.cls!.with({ attributes }));
  return cls === descriptor.cls
    ? descriptor
    : { ...descriptor, cls, entry: withContent(descriptor.entry, cls.pool.bytes) };
}

/** What the descriptors provided, for the providers that a service file can name: those with a public constructor. */
function serviceFiles(descriptors: readonly MergedFile[], files: readonly MergedFile[]): MergedFile[] {
  const classes = new Map(files.flatMap(({ cls, layer }) => (cls && layer === ROOT_LAYER ? [[cls.name, cls]] : [])));
  const isConstructible = (name: string): boolean => {
    const constructor = classes.get(name)?.member("<init>", "()V");
    return (
      constructor !== undefined &&
      has(constructor, Access.public) &&
      classes.get(name)!.membersNamed("provider").length === 0
    );
  };
  return descriptors.flatMap(({ source, root, cls }) =>
    (attributeOf(cls!, "Module")?.provides ?? []).flatMap(({ service, providers }) => {
      const lines = providers.filter(isConstructible).map((name) => `${dotted(name)}\n`);
      const path = servicePath(service);
      return lines.length > 0
        ? { source, root, layer: ROOT_LAYER, path, entry: newEntry(path, Buffer.from(lines.join(""))) }
        : [];
    }),
  );
}
