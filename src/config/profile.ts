import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/nearest.js";
import type { ConfigFile } from "./config-file.js";
import { expandClasspath } from "./globs.js";
import { checkProfileName, checkSection, type Redirect, type Section, type SelectorKey } from "./section.js";
import type { Selector } from "./selector.js";
import type { DanglingPolicy, Settings } from "./settings.js";
import type { Value } from "./value.js";

export const defaultConfigName = "jstrip.toml";

/** Everything that decides one variant. */
export interface Profile extends Readonly<Record<SelectorKey, readonly Selector[]>> {
  readonly name?: string;
  /** What the file and the options define; `profile` and `release` are not added. */
  readonly define: ReadonlyMap<string, Value>;
  readonly removeResources: readonly string[];
  readonly dangling: DanglingPolicy;
  readonly redirect: readonly Redirect[];
  /** Dotted names. */
  readonly relocate: ReadonlyMap<string, string>;
  /** Ascending, each once. */
  readonly releases: readonly number[];
  readonly shrink: boolean;
  readonly apiOnly: boolean;
  readonly manifest: ReadonlyMap<string, string>;
  /** Absolute paths. */
  readonly classpath: readonly string[];
}

export interface ProfileRequest extends Settings {
  readonly cwd: string;
  readonly config?: string | false;
  readonly profiles?: readonly string[];
  readonly allProfiles?: boolean;
  /** A profile of the file to start from. With it, `profiles` may give names that the file does not have. */
  readonly extends?: string;
}

/** The profiles asked for, or one without a name. */
export async function loadProfiles(request: ProfileRequest): Promise<Profile[]> {
  const file = await findConfig(request);
  const options = checkSection(request, request.cwd);
  const names = chosenNames(request, file);
  const shared = [...(file ? [file.topLevel] : []), ...baseSections(request, file)];
  if (names.length === 0) return [combine([...shared, options])];
  return names.map((name) => {
    const sections = new Set([...shared, ...(file?.profiles.get(name) ?? []), options]);
    return { name, ...combine([...sections]) };
  });
}

async function findConfig({ cwd, config }: ProfileRequest): Promise<ConfigFile | undefined> {
  if (config === false || (config === undefined && !existsSync(resolve(cwd, defaultConfigName)))) return undefined;
  // A run without a file does not load the TOML parser or the schema library.
  const { readConfigFile } = await import("./config-file.js");
  return readConfigFile(config ?? defaultConfigName, cwd);
}

function chosenNames({ profiles = [], allProfiles, extends: base }: ProfileRequest, file?: ConfigFile): string[] {
  const declared = [...(file?.profiles.keys() ?? [])];
  if (allProfiles && declared.length === 0) {
    fail("usage", `--all-profiles found no profile: ${file ? `${file.name} has none` : "there is no config file"}`, {
      help: `add a [profile.NAME] table to ${file?.name ?? defaultConfigName}`,
    });
  }
  for (const name of profiles) {
    checkProfileName(name);
    if (file && base === undefined && !file.profiles.has(name)) failUnknown(name, file);
  }
  const names = allProfiles ? declared : [...new Set(profiles)];
  for (const name of names) {
    const twin = names.find((other) => other !== name && other.toLowerCase() === name.toLowerCase());
    if (twin) fail("usage", `the profiles "${name}" and "${twin}" would share one output on Windows and macOS`);
  }
  return names;
}

function baseSections({ extends: base }: ProfileRequest, file?: ConfigFile): readonly Section[] {
  if (base === undefined) return [];
  if (!file) fail("usage", `--extends ${base} needs a config file that has that profile`);
  return file.profiles.get(base) ?? failUnknown(base, file);
}

function failUnknown(name: string, file: ConfigFile): never {
  const declared = [...file.profiles.keys()];
  return fail("config", `there is no profile "${name}"`, {
    place: { file: file.name },
    notes: declared.length > 0 ? [`the profiles are ${declared.join(", ")}`] : [],
    help: didYouMean(name, declared) ?? `add [profile.${name}] to the file`,
  });
}

/** Lists append, tables merge, and the last single value wins. */
function combine(sections: readonly Section[]): Profile {
  const selectors = (key: SelectorKey): Selector[] =>
    lastOfEach(
      sections.flatMap((section) => section[key]),
      ({ text }) => text,
    );
  const last = <K extends keyof Section>(key: K): Section[K] | undefined =>
    sections.findLast((section) => section[key] !== undefined)?.[key];
  const redirects = sections.flatMap((section) => section.redirect);
  const attributes = sections.flatMap((section) => section.manifest);
  const classpath = sections.flatMap((section) => section.classpath);
  return {
    define: new Map(sections.flatMap((section) => section.define)),
    remove: selectors("remove"),
    stub: selectors("stub"),
    empty: selectors("empty"),
    hide: selectors("hide"),
    deprecate: selectors("deprecate"),
    removeCalls: selectors("removeCalls"),
    keep: selectors("keep"),
    ignore: selectors("ignore"),
    removeResources: [...new Set(sections.flatMap((section) => section.removeResources))],
    dangling: last("dangling") ?? "error",
    redirect: lastOfEach(redirects, ({ from }) => from.text),
    relocate: new Map(sections.flatMap((section) => section.relocate)),
    releases: layerable(sections.flatMap((section) => section.releases)),
    shrink: last("shrink") ?? false,
    apiOnly: last("apiOnly") ?? false,
    manifest: new Map(lastOfEach(attributes, ([name]) => name.toLowerCase())),
    classpath: [...new Set(classpath.flatMap(({ item, baseDir, place }) => expandClasspath([item], baseDir, place)))],
  };
}

function lastOfEach<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

function layerable(releases: readonly number[]): number[] {
  const sorted = [...new Set(releases)].sort((a, b) => a - b);
  const firstLayer = sorted[1];
  if (firstLayer !== undefined && firstLayer < 9) {
    fail("usage", `release ${firstLayer} cannot be a layer: only Java 9 and later read multi-release JARs`, {
      help: "list at most one release below 9",
    });
  }
  return sorted;
}
