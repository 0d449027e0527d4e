// META-INF/MANIFEST.MF, as the JAR File Specification defines it.
import { fail, type Place } from "../diagnostics/diagnostic.js";
import { isAscii } from "./entry-names.js";
import { checkSize, LARGEST_MANIFEST, MOST_MANIFEST_LINES } from "./limits.js";

export const MANIFEST_PATH = "META-INF/MANIFEST.MF";

const VERSION = "Manifest-Version";
const LONGEST_LINE = 72;
const VALID_NAME = /^[A-Za-z0-9_-]{1,70}$/;
const UTF8_BOM = "\xef\xbb\xbf";
const DOS_END_OF_FILE = "\x1a";

export interface Attribute {
  readonly name: string;
  readonly value: string;
}

/** The attributes of one entry or package, without the `Name` header itself. */
export interface Section {
  readonly name: string;
  readonly attributes: readonly Attribute[];
}

/** The JVM finds the manifest whatever its case. */
export function isManifestPath(name: string): boolean {
  return name.length === MANIFEST_PATH.length && /^META-INF\/MANIFEST\.MF$/i.test(name);
}

function named(name: string): (attribute: Attribute) => boolean {
  const lower = name.toLowerCase();
  return (attribute) => attribute.name.toLowerCase() === lower;
}

export class Manifest {
  constructor(
    readonly mainAttributes: readonly Attribute[],
    readonly sections: readonly Section[],
  ) {}

  /** A main attribute. Where it is repeated the last counts, as on the JVM. */
  get(name: string): string | undefined {
    return this.mainAttributes.findLast(named(name))?.value;
  }

  /** Sets a main attribute, in its place if it has one; `undefined` deletes it. */
  with(name: string, value: string | undefined): Manifest {
    checkAttribute({ name, value: value ?? "" });
    const matches = named(name);
    const at = this.mainAttributes.findIndex(matches);
    const attributes = this.mainAttributes.filter((attribute) => !matches(attribute));
    if (value !== undefined)
      attributes.splice(at < 0 ? attributes.length : at, 0, { name: this.mainAttributes[at]?.name ?? name, value });
    return new Manifest(attributes, this.sections);
  }

  /** Replaces each section by what `edit` returns; `undefined` drops it. */
  mapSections(edit: (section: Section) => Section | undefined): Manifest {
    const sections = this.sections.flatMap((section) => {
      const edited = edit(section);
      if (edited && edited !== section) headersOf(edited).forEach(checkAttribute);
      return edited ?? [];
    });
    return new Manifest(this.mainAttributes, sections);
  }

  toBytes(): Buffer {
    const isVersion = named(VERSION);
    const main = [
      { name: VERSION, value: this.get(VERSION) ?? "1.0" },
      ...this.mainAttributes.filter((a) => !isVersion(a)),
    ];
    const blocks = [main, ...this.sections.map(headersOf)];
    return Buffer.from(blocks.map((headers) => `${headers.map(wrapped).join("")}\r\n`).join(""), "latin1");
  }
}

export function emptyManifest(): Manifest {
  return new Manifest([{ name: VERSION, value: "1.0" }], []);
}

function headersOf({ name, attributes }: Section): Attribute[] {
  return [{ name: "Name", value: name }, ...attributes];
}

function checkAttribute({ name, value }: Attribute): void {
  if (!VALID_NAME.test(name))
    fail("config", `${JSON.stringify(name)} is not a valid name for a manifest attribute`, {
      help: "use 1 to 70 of the letters A to Z and a to z, digits, - and _",
    });
  if (/[\r\n\0]/.test(value)) fail("config", `the value of the manifest attribute ${name} holds a line break or NUL`);
}

/** The header's lines, with one character for each byte. */
function wrapped({ name, value }: Attribute): string {
  const bytes = Buffer.from(`${name}: ${value}`).toString("latin1");
  const lines: string[] = [];
  for (let start = 0; start < bytes.length;) {
    let end = start + (start === 0 ? LONGEST_LINE : LONGEST_LINE - 1);
    // Back off to the first byte of a UTF-8 character.
    while (end < bytes.length && (bytes.charCodeAt(end) & 0xc0) === 0x80) end--;
    lines.push(bytes.slice(start, end));
    start = end;
  }
  return `${lines.join("\r\n ")}\r\n`;
}

interface Line {
  text: string;
  readonly number: number;
}

/** Lines with their continuations joined. They are still bytes, since a break may fall inside a character. */
function logicalLines(bytes: Buffer, place: Place): Line[] {
  let text = bytes.toString("latin1");
  if (text.startsWith(UTF8_BOM)) text = text.slice(UTF8_BOM.length);
  if (text.endsWith(DOS_END_OF_FILE)) text = text.slice(0, -1);
  const physical = text.split(/\r\n|\r|\n/, MOST_MANIFEST_LINES + 1);
  if (physical.length > MOST_MANIFEST_LINES)
    fail("limit", `the manifest has more than ${MOST_MANIFEST_LINES} lines`, { place });
  const lines: Line[] = [];
  physical.forEach((line, index) => {
    const last = lines.at(-1);
    if (line.startsWith(" ") && last?.text) last.text += line.slice(1);
    else lines.push({ text: line, number: index + 1 });
  });
  return lines;
}

export function parseManifest(bytes: Buffer, place: Place): Manifest {
  checkSize("the manifest", bytes.length, LARGEST_MANIFEST, place);
  const damaged = (cause: string, line: number): never =>
    fail("bad-archive", `the manifest is damaged: ${cause}`, { place: { ...place, line } });
  const main: Attribute[] = [];
  const sections: Section[] = [];
  let current: Attribute[] | undefined = main;
  for (const { text, number } of logicalLines(bytes, place)) {
    if (/^ *$/.test(text)) {
      current = undefined;
      continue;
    }
    const colon = text.indexOf(":");
    const name = text.slice(0, Math.max(0, colon));
    if (!VALID_NAME.test(name) || (text[colon + 1] ?? " ") !== " ") damaged('the line is not "Name: value"', number);
    const raw = text.slice(colon + 2);
    if (raw.includes("\0")) damaged(`the value of ${name} holds a NUL character`, number);
    const value = isAscii(raw) ? raw : Buffer.from(raw, "latin1").toString("utf8");
    if (current) current.push({ name, value });
    else if (name.toLowerCase() === "name") sections.push({ name: value, attributes: (current = []) });
    else damaged(`${name} follows an empty line, where only Name may`, number);
  }
  return new Manifest(main, sections);
}
