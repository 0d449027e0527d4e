import { fail, type Place } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/nearest.js";
import { parseSelector, type Selector } from "./selector.js";
import type { DanglingPolicy, Settings } from "./settings.js";
import { fitsLong, type Value } from "./value.js";

export const danglingPolicies = ["error", "cascade", "throw"] as const satisfies readonly DanglingPolicy[];
export const highestRelease = 255;

export type SelectorKey = "remove" | "stub" | "empty" | "hide" | "deprecate" | "removeCalls" | "keep" | "ignore";

export interface Redirect {
  readonly from: Selector;
  /** Dotted, as typed. */
  readonly toClass: string;
  readonly toMethod: string;
}

/** One source of settings, checked: the file's top level, one of its profiles, or the caller's options. */
export interface Section extends Readonly<Record<SelectorKey, readonly Selector[]>> {
  readonly define: readonly (readonly [string, Value])[];
  readonly removeResources: readonly string[];
  readonly dangling?: DanglingPolicy;
  readonly redirect: readonly Redirect[];
  readonly relocate: readonly (readonly [string, string])[];
  readonly releases: readonly number[];
  readonly shrink?: boolean;
  readonly apiOnly?: boolean;
  readonly manifest: readonly (readonly [string, string])[];
  readonly classpath: readonly { readonly item: string; readonly baseDir: string; readonly place?: Place }[];
}

/** Where a setting, or one item of it, was written; undefined if not in a file. */
export type PlaceOf = (key: keyof Settings, item?: number | string) => Place | undefined;

export function checkSection(settings: Settings, baseDir: string, placeOf: PlaceOf = () => undefined): Section {
  const selectors = (key: SelectorKey): Selector[] =>
    (settings[key] ?? []).map((text, index) => parseSelector(text, placeOf(key, index)));
  const table = <T, R>(key: keyof Settings, rows: Readonly<Record<string, T>> = {}, check: RowCheck<T, R>): R[] =>
    Object.entries(rows).map(([name, value]) => check(name, value, placeOf(key, name)));
  return {
    define: table("define", settings.define, checkDefinition),
    remove: selectors("remove"),
    stub: selectors("stub"),
    empty: selectors("empty"),
    hide: selectors("hide"),
    deprecate: selectors("deprecate"),
    removeCalls: selectors("removeCalls"),
    keep: selectors("keep"),
    ignore: selectors("ignore"),
    removeResources: (settings.removeResources ?? []).map((glob, i) => checkPath(glob, placeOf("removeResources", i))),
    dangling: checkPolicy(settings.dangling, placeOf("dangling")),
    redirect: table("redirect", settings.redirect, checkRedirect),
    relocate: table("relocate", settings.relocate, checkRelocation),
    releases: (settings.releases ?? []).map((release, index) => checkRelease(release, placeOf("releases", index))),
    shrink: settings.shrink,
    apiOnly: settings.apiOnly,
    manifest: table("manifest", settings.manifest, checkAttribute),
    classpath: (settings.classpath ?? []).map((item, index) => {
      const place = placeOf("classpath", index);
      return { item: checkPath(item, place), baseDir, place };
    }),
  };
}

type RowCheck<T, R> = (name: string, value: T, place?: Place) => R;

function refuse(place: Place | undefined, message: string, help?: string): never {
  return fail(place ? "config" : "usage", message, { place, help });
}

/** The name becomes part of a file's name, so it can hold nothing that leaves a folder or that Windows refuses. */
export function checkProfileName(name: string, place?: Place): void {
  if (!/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+-]{0,99}$/u.test(name) || name.endsWith(".")) {
    const help = name.includes(",") ? "repeat --profile for each one" : "use letters, digits, and . _ + - between them";
    refuse(place, `"${name}" cannot be a profile's name, since it goes into the output's name`, help);
  }
}

function checkDefinition(name: string, value: Value, place?: Place): [string, Value] {
  if (!/^\S+$/.test(name)) refuse(place, `"${name}" cannot be a variable's name`, "use a name without spaces");
  if (typeof value === "bigint" && !fitsLong(value)) {
    refuse(place, `the value of ${name}, ${value}, does not fit in 64 bits`, "put it in quotes to make it text");
  }
  return [name, typeof value === "number" && Number.isSafeInteger(value) ? BigInt(value) : value];
}

function checkPath(path: string, place?: Place): string {
  if (path.trim() === "") refuse(place, "a path is empty");
  if (/\p{Cc}/u.test(path)) {
    refuse(
      place,
      `the path ${JSON.stringify(path)} holds a control character`,
      "in double quotes a backslash starts an escape: use forward slashes or 'single quotes'",
    );
  }
  return path;
}

function checkPolicy(policy: DanglingPolicy | undefined, place?: Place): DanglingPolicy | undefined {
  if (policy === undefined || danglingPolicies.includes(policy)) return policy;
  return refuse(
    place,
    `dangling must be error, cascade or throw, not "${policy}"`,
    didYouMean(policy, danglingPolicies),
  );
}

function checkRelease(release: number, place?: Place): number {
  if (Number.isInteger(release) && release >= 1 && release <= highestRelease) return release;
  return refuse(place, `${release} is not a Java release`, "give whole numbers, such as 8, 11 and 17");
}

function isJavaName(dotted: string): boolean {
  return dotted.split(".").every((part) => /^[\p{L}\p{Nl}\p{Sc}_][\p{L}\p{M}\p{N}\p{Sc}_]*$/u.test(part));
}

function checkRedirect(selector: string, target: string, place?: Place): Redirect {
  const from = parseSelector(selector, place);
  if (from.kind === "class") {
    refuse(place, `redirect needs methods, but "${from.text}" selects classes`, `name a method: ${from.text}#name`);
  }
  const [toClass = "", toMethod = "", ...more] = target.trim().split("#");
  if (!isJavaName(toClass) || !/^[^\s.;[/<>()*]+$/.test(toMethod) || more.length > 0) {
    refuse(
      place,
      `"${target}" cannot be the target of a redirect`,
      "name one static method, without its parameters: com.acme.Compat#open",
    );
  }
  return { from, toClass, toMethod };
}

function checkRelocation(from: string, to: string, place?: Place): [string, string] {
  const names: [string, string] = [from.trim(), to.trim()];
  const bad = names.find((name) => !isJavaName(name));
  if (bad === undefined) return names;
  return refuse(
    place,
    `relocate needs the name of a package or class, not "${bad}"`,
    "write it with dots and without wildcards, as in javax.servlet; subpackages move too",
  );
}

function checkAttribute(name: string, value: string, place?: Place): [string, string] {
  // The JAR specification's grammar. `Name` would start the section of an entry.
  if (!/^[A-Za-z0-9][\w-]{0,69}$/.test(name) || name.toLowerCase() === "name") {
    refuse(place, `"${name}" cannot be a main manifest attribute`, "use up to 70 letters, digits, - and _");
  }
  if (/[\r\n\0]/.test(value)) refuse(place, `the manifest attribute ${name} cannot hold a line break or NUL`);
  return [name, value];
}
