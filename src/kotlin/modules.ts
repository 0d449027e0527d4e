import type { Log } from "../diagnostics/diagnostic.js";
import { withBytes, type Program, type Resource } from "../program/program.js";
import { isModuleFile, readModuleFile, type ModulePart } from "./format/module-file.js";
import { attempt, Malformed } from "./format/wire.js";

/** Maps the parts that each `.kotlin_module` lists, leaving out those for which `map` gives undefined. */
export function mapModuleParts(program: Program, log: Log, map: (part: ModulePart) => ModulePart | undefined): Program {
  const mend = (resource: Resource): Resource => {
    const bytes = resource.read();
    const file = attempt(() => readModuleFile(bytes));
    if (file instanceof Malformed) {
      log.report("kotlin-metadata", `${resource.path} cannot be edited: ${file.message}`, {
        place: resource.origin,
        notes: ["it was not mended, so kotlinc may look for top-level declarations in classes that are gone"],
      });
      return resource;
    }
    const parts = file.parts.flatMap((part) => map(part) ?? []);
    const isSame = parts.length === file.parts.length && parts.every((part, i) => samePart(part, file.parts[i]!));
    return isSame ? resource : withBytes(resource, file.write(parts));
  };
  return { ...program, resources: program.resources.map((each) => (isModuleFile(each.path) ? mend(each) : each)) };
}

function samePart(a: ModulePart, b: ModulePart): boolean {
  return a.kotlinPackage === b.kotlinPackage && a.className === b.className && a.facade === b.facade;
}
