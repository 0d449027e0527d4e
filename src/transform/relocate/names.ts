// The policy of a relocation: what each class, package, path and string becomes.
import {
  classesIn,
  dotted,
  isFieldDescriptor,
  isMethodDescriptor,
  mapDescriptor,
  packageOf,
  slashed,
} from "../../classfile/descriptors.js";
import { classesInSignature, mapSignature, parseSignature } from "../../classfile/signatures.js";
import type { Program } from "../../program/program.js";
import { serviceOf, servicePath } from "../../program/services.js";
import { renamedClass } from "../replace/renaming.js";

export class Rules {
  /** With slashes. A rule is for the class of that name, those nested in it, and the package of that name. */
  private readonly targets = new Map<string, string>();
  private readonly texts = new Map<string, string>();
  private readonly spellings: string[] = [];
  private readonly classes = new Map<string, string>();

  constructor(rules: ReadonlyMap<string, string>, isClass: (name: string) => boolean) {
    for (const [from, to] of rules) {
      // In `a.Outer.Inner`, the last dot stands for a `$`.
      const nested = (name: string): string => slashed(name).replace(/\/([^/]*)$/, "$$$1");
      const isNested = !isClass(slashed(from)) && isClass(nested(from));
      const source = isNested ? nested(from) : slashed(from);
      this.targets.set(
        source,
        isNested && packageOf(slashed(to)) === packageOf(slashed(from)) ? nested(to) : slashed(to),
      );
      this.texts.set(source, from);
      this.spellings.push(...new Set([source, from, dotted(source)]));
    }
  }

  /** The rule that moves a class, as it was written. */
  ruleFor(name: string): string {
    let source = "";
    for (const each of this.targets.keys()) {
      if (each.length > source.length && name.startsWith(each) && "/$".includes(name[each.length] ?? "/"))
        source = each;
    }
    return this.texts.get(source) ?? "";
  }

  /** Whether a rule is for one of these classes rather than for a package. */
  movesSingleClasses(classes: ReadonlySet<string>): boolean {
    return [...this.targets.keys()].some((source) => classes.has(source));
  }

  /** False only for text in which no rule can match. */
  mayMatch(text: string): boolean {
    return this.spellings.some((spelling) => text.includes(spelling));
  }

  className(name: string): string {
    let mapped = this.classes.get(name);
    if (mapped === undefined) {
      mapped = renamedClass(this.targets, name) ?? this.inPackage(name);
      this.classes.set(name, mapped);
    }
    return mapped;
  }

  packageName(name: string): string {
    return this.inPackage(`${name}/`).slice(0, -1);
  }

  /** A resource follows its package, and a service file its service. */
  path(path: string): string {
    const service = serviceOf(path);
    if (service !== undefined) return servicePath(this.className(service));
    return path.startsWith("META-INF/") ? path : this.inPackage(path);
  }

  private inPackage(path: string): string {
    for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
      const target = this.targets.get(path.slice(0, end));
      if (target !== undefined) return target + path.slice(end);
    }
    return path;
  }
}

/** What the inputs hold or refer to. Only a string that spells one of these changes. */
export class KnownNames {
  readonly classes = new Set<string>();
  private readonly packages = new Set<string>();
  private readonly resources = new Set<string>();
  private readonly bundles = new Set<string>();

  constructor(programs: readonly Program[]) {
    for (const { classes, resources } of programs) {
      for (const name of classes.keys()) this.addClass(name);
      for (const { path } of resources.filter(({ onClassPath }) => onClassPath)) {
        this.resources.add(path);
        this.addPackagesOf(path);
        const bundle = /^(.*?)(_[a-z]{2,3}(_\w+)?)?\.properties$/s.exec(path);
        if (bundle) this.bundles.add(bundle[1]!).add(bundle[1]! + (bundle[2] ?? ""));
      }
    }
  }

  addClass(name: string): void {
    if (this.classes.has(name)) return;
    this.classes.add(name);
    this.addPackagesOf(name);
  }

  /** The constant parts of an `invokedynamic` concatenation share one string. */
  mapString(value: string, rules: Rules): string {
    // eslint-disable-next-line no-control-regex
    return value.replace(/[^\x01\x02]+/g, (part) => (/[./]/.test(part) ? this.mapPart(part, rules) : part));
  }

  private mapPart(text: string, rules: Rules): string {
    const className = (name: string): string => rules.className(name);
    if (text.startsWith("/")) return text.startsWith("//") ? text : `/${this.mapPath(text.slice(1), rules)}`;
    if (text.includes(";")) {
      const isDotted = !text.includes("/");
      const internal = isDotted ? slashed(text) : text;
      const isDescriptor = isFieldDescriptor(internal) || isMethodDescriptor(internal);
      const isSignature =
        internal.includes("<") && internal.length < LONGEST_SIGNATURE && parseSignature(internal) !== undefined;
      const names = isSignature ? classesInSignature(internal) : isDescriptor ? classesIn(internal) : [];
      if (!names.some((name) => this.classes.has(name) && className(name) !== name)) return text;
      const mapped = (isSignature ? mapSignature : mapDescriptor)(internal, className);
      return isDotted ? dotted(mapped) : mapped;
    }
    if (text.includes("/")) return this.mapPath(text, rules);
    const name = slashed(text);
    const nested = name.replace(/\/([^/]*)$/, "$$$1");
    if (this.classes.has(nested) && !this.classes.has(name))
      return dotted(className(nested)).replace(/\$([^$]*)$/, ".$1");
    const mapped = this.bundles.has(name) && !this.classes.has(name) ? rules.path(name) : this.mapName(name, rules);
    return mapped === name ? text : dotted(mapped);
  }

  private mapPath(path: string, rules: Rules): string {
    if (path.endsWith(".class") && this.classes.has(path.slice(0, -".class".length)))
      return `${rules.className(path.slice(0, -".class".length))}.class`;
    const isService = this.classes.has(serviceOf(path) ?? "");
    return this.resources.has(path) || this.bundles.has(path) || isService
      ? rules.path(path)
      : this.mapName(path, rules);
  }

  private mapName(name: string, rules: Rules): string {
    if (this.classes.has(name)) return rules.className(name);
    if (name.endsWith("/")) return this.packages.has(name.slice(0, -1)) ? rules.path(name) : name;
    return this.packages.has(name) ? rules.packageName(name) : name;
  }

  private addPackagesOf(path: string): void {
    for (let name = packageOf(path); name !== "" && !this.packages.has(name); name = packageOf(name))
      this.packages.add(name);
  }
}

/** Shorter than a signature that nests past the parser's limit. */
const LONGEST_SIGNATURE = 512;
