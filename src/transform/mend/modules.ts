// `module-info` and the service files, which list classes and packages by name.
import { editAttribute } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { packageOf } from "../../classfile/descriptors.js";
import { withBytes, type Resource } from "../../program/program.js";
import { mapProviders, providersIn, serviceOf } from "../../program/services.js";
import { belongsTo, describe } from "../decisions.js";
import type { Draft } from "../draft.js";
import { AnnotationMender } from "./annotations.js";
import { isGone, keepOnly, mapOrDrop } from "./gone.js";

export function mendModule(draft: Draft, module: ClassFile): ClassFile {
  const { classes, resources } = draft.program;
  const stays = (name: string): boolean => !isGone(draft, name);
  const packagesOf = (names: readonly string[]): Set<string> => new Set(names.map(packageOf));
  const withClasses = packagesOf([...classes.keys()].filter(stays));
  const withResources = packagesOf(
    resources.filter((resource) => !draft.removedResources.has(resource)).map(({ path }) => path),
  );
  const lostSomething = packagesOf([
    ...draft.removedClasses.keys(),
    ...[...draft.removedResources].map(({ path }) => path),
  ]);
  const hasClasses = (name: string): boolean => withClasses.has(name) || !lostSomething.has(name);
  const hasContent = (name: string): boolean => hasClasses(name) || withResources.has(name);

  let attributes = editAttribute(
    new AnnotationMender(draft, module).attributes(module.attributes),
    "Module",
    (declared) => {
      const provides = mapOrDrop(declared.provides, (row) => {
        const providers = keepOnly(row.providers, stays);
        return !stays(row.service) || providers.length === 0
          ? undefined
          : providers === row.providers
            ? row
            : { ...row, providers };
      });
      const exports = keepOnly(declared.exports, ({ name }) => hasClasses(name));
      const opens = keepOnly(declared.opens, ({ name }) => hasContent(name));
      const uses = keepOnly(declared.uses, stays);
      // The annotations are needed only at compile time.
      const requires = keepOnly(declared.requires, ({ name }) => name !== "jstrip" && name !== "jstrip.annotations");
      const mended = { ...declared, provides, exports, opens, uses, requires };
      return Object.entries(mended).every(([key, part]) => part === declared[key as keyof typeof declared])
        ? declared
        : mended;
    },
  );
  attributes = editAttribute(attributes, "ModulePackages", (packages) => keepOnly(packages, hasContent));
  attributes = editAttribute(attributes, "ModuleMainClass", (name) => (stays(name) ? name : undefined));
  attributes = editAttribute(attributes, "InnerClasses", (rows) => keepOnly(rows, ({ inner }) => stays(inner)));
  return module.with({ attributes });
}

/** A service file goes with its service, or with its last provider. */
export function mendServiceFile(draft: Draft, resource: Resource): Resource {
  const service = serviceOf(resource.path);
  if (service === undefined || draft.removedClasses.size === 0 || draft.removedResources.has(resource)) return resource;
  const bytes = resource.read();
  const cause = [service, ...providersIn(bytes)].map((name) => draft.removedClasses.get(name)).find(Boolean);
  if (!cause) return resource;
  const mended = mapProviders(bytes, (provider) => (draft.removedClasses.has(provider) ? undefined : provider));
  if (draft.removedClasses.has(service) || providersIn(mended).length === 0) {
    draft.removeResource(resource, belongsTo(cause));
    return resource;
  }
  draft.record({ whole: "resource", name: resource.path }, "rewritten", {
    text: `because it lists ${describe(cause.element)}`,
    cause,
  });
  return withBytes(resource, mended);
}
