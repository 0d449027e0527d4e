import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fail, Failure, Log, type Place } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/nearest.js";
import { profileKeys, topLevelKeys } from "./schema.js";
import { checkProfileName, checkSection, type Section } from "./section.js";
import type { Settings } from "./settings.js";
import { type KeyPath, lineFinder } from "./toml-lines.js";
import { isTable, type Reading, reportMismatch, settingsOf } from "./toml-settings.js";
import { decodeToml, parseToml } from "./toml-text.js";

export interface ConfigFile {
  /** As the user gave it. */
  readonly name: string;
  readonly topLevel: Section;
  /** Each profile's sections: those that it extends, furthest first, and then its own. */
  readonly profiles: ReadonlyMap<string, readonly Section[]>;
}

interface Declared {
  readonly section: Section;
  readonly parent?: string;
  readonly parentPlace: Place;
}

const maxBytes = 4 << 20;
const maxExtends = 100;

export function readConfigFile(name: string, cwd: string): ConfigFile {
  const path = resolve(cwd, name);
  return parseConfigFile(readBytes(path, name), name, dirname(path));
}

function readBytes(path: string, file: string): Buffer {
  try {
    if (statSync(path).size > maxBytes) fail("limit", `the config file ${file} is larger than ${maxBytes >> 20} MB`);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof Failure) throw error;
    const { code } = error as NodeJS.ErrnoException;
    const problem =
      code === "ENOENT" ? "does not exist" : code === "EISDIR" ? "is a folder" : `cannot be read (${code})`;
    return fail("config", `the config file ${file} ${problem}`);
  }
}

/** Checks every profile, used or not, so that a mistake shows on the day that it is made. */
export function parseConfigFile(bytes: Buffer, file: string, baseDir: string): ConfigFile {
  const text = decodeToml(bytes, file);
  const { profile: profileTables = {}, ...topTable } = parseToml(text, file);
  const lineOf = lineFinder(text);
  const reading: Reading = { log: new Log(), placeAt: (path) => ({ file, line: lineOf(path) }) };

  const topSettings = settingsOf(topTable, topLevelKeys, [], reading);
  const profileSettings = tablesOf(profileTables, reading).map(
    ([name, table]) => [name, settingsOf(table, profileKeys, ["profile", name], reading)] as const,
  );
  reading.log.stopOnErrors();

  const sectionAt = (at: KeyPath, settings: Settings): Section =>
    checkSection(settings, baseDir, (setting, item) => {
      const key = setting.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      return reading.placeAt(item === undefined ? [...at, key] : [...at, key, item]);
    });
  const topLevel = sectionAt([], topSettings);
  const declared = new Map<string, Declared>();
  for (const [name, settings] of profileSettings) {
    const at = ["profile", name];
    checkProfileName(name, reading.placeAt(at));
    const parentPlace = reading.placeAt([...at, "extends"]);
    declared.set(name, { section: sectionAt(at, settings), parent: settings.extends, parentPlace });
  }
  const profiles = new Map(Array.from(declared, ([name, profile]) => [name, lineage([name], profile, declared)]));
  return { name: file, topLevel, profiles };
}

function tablesOf(profiles: unknown, reading: Reading): [string, Readonly<Record<string, unknown>>][] {
  const wanted = "a table, written [profile.NAME]";
  if (!isTable(profiles)) {
    reportMismatch(wanted, profiles, ["profile"], reading);
    return [];
  }
  return Object.entries(profiles).flatMap(([name, table]) => {
    if (isTable(table)) return [[name, table]];
    reportMismatch(wanted, table, ["profile", name], reading);
    return [];
  });
}

/** `trail` holds the names that led to this profile, its own last. */
function lineage(trail: readonly string[], profile: Declared, declared: ReadonlyMap<string, Declared>): Section[] {
  const { section, parent, parentPlace: place } = profile;
  if (parent === undefined) return [section];
  if (trail.includes(parent)) {
    const cycle = [...trail.slice(trail.indexOf(parent)), parent].join(" extends ");
    fail("config", `profile "${parent}" extends itself: ${cycle}`, { place });
  }
  if (trail.length > maxExtends)
    fail("limit", `profile "${trail[0]}" extends more than ${maxExtends} others`, { place });
  const next =
    declared.get(parent) ??
    fail("config", `profile "${trail.at(-1)}" extends "${parent}", which does not exist`, {
      place,
      help: didYouMean(parent, declared.keys()),
    });
  return [...lineage([...trail, parent], next, declared), section];
}
