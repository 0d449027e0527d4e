import { safeParse, type GenericSchema } from "valibot";
import type { Log, Place } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/nearest.js";
import { type Key, profileKeys } from "./schema.js";
import type { Settings } from "./settings.js";
import type { KeyPath } from "./toml-lines.js";
import type { TomlTable } from "./toml-text.js";

export interface Reading {
  readonly log: Log;
  placeAt(path: KeyPath): Place;
}

export function isTable(value: unknown): value is TomlTable {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/**
 * Turns the top level or one profile into settings, and logs what does not fit. Tables are walked here and only their
 * values go to valibot, which would silently drop a key such as `constructor` or `__proto__`.
 */
export function settingsOf(
  table: TomlTable,
  keys: Readonly<Record<string, Key>>,
  at: KeyPath,
  reading: Reading,
): Settings & { readonly extends?: string } {
  const settings: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(table)) {
    const path = [...at, name];
    const key = Object.hasOwn(keys, name) ? keys[name] : undefined;
    if (!key) reportUnknown(name, value, at, reading);
    else if (key.table) settings[key.setting] = rowsOf(value, key, path, reading);
    else settings[key.setting] = validated(value, key.schema, path, reading);
  }
  return settings;
}

function reportUnknown(name: string, value: unknown, at: KeyPath, { log, placeAt }: Reading): void {
  const known = [...Object.keys(profileKeys), ...(at.length === 0 ? ["profile"] : [])];
  let help = didYouMean(name, known) ?? `the keys are ${known.join(", ")}`;
  if (name === "extends") help = "only a [profile.NAME] table can extend another";
  else if (at.length > 0 && isTable(value) && /^\d/.test(name)) {
    help = `quote a profile's name that has a dot: [profile."${at.at(-1)}.${name}"]`;
  }
  const where = at.length > 0 ? ` in [${at.join(".")}]` : "";
  log.report("config", `unknown key "${name}"${where}`, { place: placeAt([...at, name]), help });
}

function rowsOf(value: unknown, key: Key, path: KeyPath, reading: Reading): TomlTable {
  const rows = new Map<string, unknown>();
  const add = (table: TomlTable, prefix: string): void => {
    for (const [part, item] of Object.entries(table)) {
      const name = prefix + part;
      if (key.table === "dotted" && isTable(item)) add(item, `${name}.`);
      else if (!rows.has(name)) rows.set(name, validated(item, key.schema, [...path, name], reading));
      else reading.log.report("config", `${name} is set twice`, { place: reading.placeAt([...path, name]) });
    }
  };
  if (isTable(value)) add(value, "");
  else reportMismatch('a table, such as { name = "value" }', value, path, reading);
  return Object.fromEntries(rows);
}

function validated(value: unknown, schema: GenericSchema, path: KeyPath, reading: Reading): unknown {
  // Integers are read as bigint to keep a long exact, but the schema speaks of numbers, as JSON Schema does.
  const asNumber = (item: unknown): unknown => (typeof item === "bigint" ? Number(item) : item);
  const plain = Array.isArray(value) ? value.map(asNumber) : asNumber(value);
  for (const issue of safeParse(schema, plain, { abortPipeEarly: true }).issues ?? []) {
    const index = issue.path?.map(({ key }) => Number(key)) ?? [];
    reportMismatch(issue.message, issue.input, [...path, ...index], reading);
  }
  return Array.isArray(value) ? plain : value;
}

export function reportMismatch(wanted: string, found: unknown, path: KeyPath, { log, placeAt }: Reading): void {
  const subject = typeof path.at(-1) === "number" ? `each item of ${path.slice(0, -1).join(".")}` : path.join(".");
  log.report("config", `${subject} must be ${wanted}, but is ${describe(found)}`, { place: placeAt(path) });
}

function describe(value: unknown): string {
  if (typeof value === "string") return `"${value}"`;
  if (typeof value !== "object") return String(value);
  return Array.isArray(value) ? "a list" : isTable(value) ? "a table" : "a date";
}
