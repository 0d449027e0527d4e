import * as v from "valibot";
import { danglingPolicies, highestRelease } from "./section.js";
import type { Settings } from "./settings.js";

// The one definition of jstrip.toml's shape: it validates the file, and the JSON Schema is generated from it.
// Each message completes "<key> must be ...".

export interface Key {
  /** The library option that means the same. */
  readonly setting: keyof Settings | "extends";
  readonly description: string;
  /** Of the value, or of each value of a table. */
  readonly schema: v.GenericSchema;
  /** In a `dotted` table, `a.b = 1` means the same as `"a.b" = 1`. */
  readonly table?: "plain" | "dotted";
}

const text = v.string("text in quotes");
const flag = v.boolean("true or false");
const selectors = v.array(text, 'a list of selectors, such as ["com.acme.**"]');
const paths = v.array(text, 'a list of paths, such as ["lib/*.jar"]');
const notRelease = "a Java release, such as 8 or 17";
const release = v.pipe(
  v.number(notRelease),
  v.integer(notRelease),
  v.minValue(1, notRelease),
  v.maxValue(highestRelease, notRelease),
);

export const profileKeys: Readonly<Record<string, Key>> = {
  extends: {
    setting: "extends",
    description: "The profile to start from: lists append, tables merge, single values override.",
    schema: v.string("a profile's name in quotes"),
  },
  define: {
    setting: "define",
    description: "Build variables, and static final fields to set.",
    schema: v.union([v.boolean(), v.number(), v.string()], "a boolean, a number or text"),
    table: "dotted",
  },
  remove: { setting: "remove", description: "What to remove, with its belongings.", schema: selectors },
  stub: { setting: "stub", description: "Methods whose bodies throw instead.", schema: selectors },
  empty: { setting: "empty", description: "Methods that return zero, false, null or nothing.", schema: selectors },
  hide: { setting: "hide", description: "Members that javac no longer lets clients use.", schema: selectors },
  deprecate: { setting: "deprecate", description: "What to mark as deprecated.", schema: selectors },
  "remove-calls": { setting: "removeCalls", description: "Methods whose calls are deleted.", schema: selectors },
  "remove-resources": { setting: "removeResources", description: "Globs of entries to delete.", schema: paths },
  dangling: {
    setting: "dangling",
    description: "What happens to live code that uses something removed.",
    schema: v.picklist(danglingPolicies, '"error", "cascade" or "throw"'),
  },
  redirect: {
    setting: "redirect",
    description: "From a selector of methods to the static Class#method that their calls go to.",
    schema: text,
    table: "plain",
  },
  relocate: {
    setting: "relocate",
    description: "From a package or class to its new name.",
    schema: text,
    table: "dotted",
  },
  releases: {
    setting: "releases",
    description: "Java releases to build for, packed as a multi-release JAR.",
    schema: v.array(release, "a list of Java releases, such as [8, 17]"),
  },
  shrink: { setting: "shrink", description: "Remove what the roots cannot reach.", schema: flag },
  keep: { setting: "keep", description: "Roots for shrinking, which cascading may not remove.", schema: selectors },
  "api-only": { setting: "apiOnly", description: "Make a compile-only JAR.", schema: flag },
  manifest: {
    setting: "manifest",
    description: "Main manifest attributes to set; an empty value deletes one.",
    schema: text,
    table: "plain",
  },
  ignore: { setting: "ignore", description: "Users or targets that link checks pass over.", schema: selectors },
  classpath: {
    setting: "classpath",
    description: "Libraries to resolve against, as paths or globs relative to this file.",
    schema: paths,
  },
};

export const topLevelKeys: Readonly<Record<string, Key>> = Object.fromEntries(
  Object.entries(profileKeys).filter(([name]) => name !== "extends"),
);

/** The whole file, for generating the JSON Schema. */
export function fileSchema(): v.GenericSchema {
  const profiles = v.record(v.string(), v.strictObject(entriesOf(profileKeys)));
  return v.strictObject({
    ...entriesOf(topLevelKeys),
    profile: v.optional(v.pipe(profiles, v.description("The profiles, by name. Each makes one variant."))),
  });
}

function entriesOf(keys: Readonly<Record<string, Key>>): v.ObjectEntries {
  return Object.fromEntries(
    Object.entries(keys).map(([name, key]) => [name, v.optional(v.pipe(shapeOf(key), v.description(key.description)))]),
  );
}

function shapeOf({ schema, table }: Key): v.GenericSchema {
  if (!table) return schema;
  const nested: v.GenericSchema = v.record(v.string(), v.union([schema, v.lazy(() => nested)]));
  return table === "dotted" ? nested : v.record(v.string(), schema);
}
