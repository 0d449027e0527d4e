import { attributeOf, editAttribute, withAttribute } from "../../classfile/attributes.js";
import { placeIn, withAttributes, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isMemberRef } from "../../classfile/constants.js";
import { dotted, javaMember, simpleName } from "../../classfile/descriptors.js";
import { forEachOperand } from "../../classfile/references.js";
import type { NameMap } from "../../classfile/rename.js";
import { didYouMean } from "../../diagnostics/nearest.js";
import { mapClasses, withBytes, type Program, type Resource } from "../../program/program.js";
import { mapProviders, serviceOf } from "../../program/services.js";
import { classElement } from "../decisions.js";
import type { Job } from "../job.js";
import { classesSpeltBy } from "../leftovers.js";
import { reportMovedParents } from "../library-heirs.js";
import { hasScalaSignature, reportScala, rewritten } from "../mend/rewrite.js";
import { renamed, withSimpleNames } from "../replace/renaming.js";
import { reportConflicts } from "./conflicts.js";
import { KnownNames, Rules } from "./names.js";
import { rehashSwitches } from "./string-switch.js";

export interface Relocation {
  readonly programs: Program[];
  /** The new name of a class that the inputs hold or refer to; any other name is returned as it is. */
  className(name: string): string;
  path(path: string): string;
}

/** All the programs are relocated together, so that a string means the same in each. */
export function relocate(programs: readonly Program[], job: Job): Relocation {
  const known = new KnownNames(programs);
  const rules = new Rules(job.profile.relocate, (name) => known.classes.has(name));
  let spellsName = false;
  const names: NameMap = {
    className: (name) => (known.addClass(name), rules.className(name)),
    packageName: (name) => rules.packageName(name),
    string: (value) => (rules.mayMatch(value) ? ((spellsName = true), known.mapString(value, rules)) : value),
  };

  // What the inputs refer to is learnt while renaming, which saves a pass over them all. The few classes with a string
  // that may spell such a name are then renamed again.
  const results = new Map<ClassFile, ClassFile>();
  const withStrings = new Set<ClassFile>();
  for (const cls of new Set(programs.flatMap(({ classes, modules }) => [...classes.values(), ...modules]))) {
    spellsName = false;
    results.set(cls, renamed(cls, names));
    if (spellsName) withStrings.add(cls);
    else if (results.get(cls) !== cls) job.onWritten?.(results.get(cls)!.pool.bytes);
  }
  for (const cls of withStrings) results.set(cls, withRehashedSwitches(cls, renamed(cls, names), job));
  for (const [cls, result] of rules.movesSingleClasses(known.classes) ? results : []) {
    if (result !== cls) results.set(cls, withSourceFile(cls, withSimpleNames(result)));
  }

  const moved = new Set([...known.classes].filter((name) => rules.className(name) !== name));
  for (const program of programs) {
    reportConflicts(program, rules, known.classes, job);
    reportMovedParents(program, moved, job);
  }
  job.log.stopOnErrors();
  report(programs, rules, moved, job);
  const relocated = programs.map((program) => {
    const result = {
      ...mapClasses(program, (cls) => results.get(cls)),
      modules: program.modules.map((module) => settled(results.get(module)!, job)),
      resources: program.resources.map((resource) => relocateResource(resource, rules)),
    };
    return mapClasses(job.kotlin?.relocateMetadata(program, result, names, job.log) ?? result, (cls) =>
      settled(cls, job),
    );
  });
  return {
    programs: relocated,
    className: (name) => (moved.has(name) ? rules.className(name) : name),
    path: (path) => rules.path(path),
  };
}

const settled = (cls: ClassFile, { log }: Job): ClassFile => (cls.edited ? rewritten(cls, log) : cls);

function withRehashedSwitches(before: ClassFile, after: ClassFile, { log }: Job): ClassFile {
  if (after === before || !before.pool.mayHold("hashCode")) return after;
  const methods = after.methods.map((method, i) => {
    if (!callsHashCode(method)) return method;
    const [old, code] = [attributeOf(before.methods[i]!, "Code"), attributeOf(method, "Code")];
    const rehashed = old && code && rehashSwitches(old, code);
    if (code && !rehashed) {
      log.report(
        "relocate",
        `${javaMember(before.methods[i]!)} switches on a name that moves, in a way that jstrip cannot follow`,
        { place: placeIn(before), help: "compare with equals instead" },
      );
    }
    return rehashed && rehashed !== code
      ? withAttributes(method, withAttribute(method.attributes, "Code", rehashed))
      : method;
  });
  return after.with({ methods });
}

function callsHashCode(method: Member): boolean {
  let found = false;
  forEachOperand(method, (constant) => void (found ||= isMemberRef(constant) && constant.name === "hashCode"));
  return found;
}

/** The source file follows a class that is itself renamed. */
function withSourceFile(before: ClassFile, after: ClassFile): ClassFile {
  const [old, now] = [before, after].map(({ name }) => simpleName(name).replace(/(?<=.)\$.*/s, ""));
  return after.with({
    attributes: editAttribute(after.attributes, "SourceFile", (file) =>
      file.startsWith(`${old}.`) ? now! + file.slice(old!.length) : file,
    ),
  });
}

function relocateResource(resource: Resource, rules: Rules): Resource {
  const path = resource.onClassPath ? rules.path(resource.path) : resource.path;
  const moved = path === resource.path ? resource : { ...resource, path };
  if (serviceOf(resource.path) === undefined) return moved;
  const bytes = resource.read();
  const providers = mapProviders(bytes, (name) => rules.className(name));
  return providers === bytes ? moved : withBytes(moved, providers);
}

function report(
  programs: readonly Program[],
  rules: Rules,
  moved: ReadonlySet<string>,
  { profile, log, jdk, decisions }: Job,
): void {
  const used = new Set<string>();
  const reasonFor = (name: string): string => {
    const rule = rules.ruleFor(name);
    used.add(rule);
    return `by relocate ${rule} = ${profile.relocate.get(rule)}`;
  };
  const scala: ClassFile[] = [];
  for (const name of moved) {
    const text = reasonFor(name);
    const cls = programs.map(({ classes }) => classes.get(name)).find(Boolean);
    decisions.push({
      element: classElement(name),
      action: "relocated",
      text: `to ${dotted(rules.className(name))} ${text}`,
    });
    if (cls && hasScalaSignature(cls)) scala.push(cls);
    if (cls || !/^(javax?|jdk|sun|com\/sun|org\/(w3c|xml|ietf))\//.test(name) || !jdk(name)) continue;
    const kept = dotted(name).replace(/\.[^.]*$/, "");
    log.report("relocated-jdk", `references to the JDK's package ${kept} are renamed ${text}`, {
      help: `if that is not meant, add the relocation ${kept}=${kept}`,
    });
  }
  if (scala[0]) reportScala(log, scala[0], scala.length, "still has the old names");
  for (const resource of new Set(programs.flatMap(({ resources }) => resources))) {
    const { path, onClassPath } = resource;
    const target = onClassPath ? rules.path(path) : path;
    if (target !== path)
      decisions.push({
        element: { whole: "resource", name: path },
        action: "relocated",
        text: `to ${target} ${reasonFor(serviceOf(path) ?? path)}`,
      });
    const [spelt] =
      serviceOf(path) === undefined && !path.endsWith(".kotlin_module") ? classesSpeltBy(resource, moved) : [];
    if (spelt)
      log.report("leftover-name", `${path} spells ${dotted(spelt.name)}, which moves`, {
        place: spelt.place,
        help: "jstrip does not edit text: make sure that nothing loads a class by this name",
      });
  }
  for (const [from, to] of profile.relocate) {
    if (from === to || used.has(from)) continue;
    const prefixes = [...programs[0]!.classes.keys()].map((name) =>
      dotted(name).split(".").slice(0, from.split(".").length).join("."),
    );
    log.report("unused-relocation", `relocate ${from} matches nothing`, {
      help: prefixes.includes(from) ? "a longer rule takes all that it would" : didYouMean(from, new Set(prefixes)),
    });
  }
}
