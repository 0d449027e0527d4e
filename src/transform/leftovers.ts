// Text that still spells something removed. jstrip cannot know what it is for, so it can only point it out.
import { attributeOf } from "../classfile/attributes.js";
import { u2At } from "../classfile/bytes.js";
import { placeIn, sourcePathOf, type ClassFile } from "../classfile/class-file.js";
import { forEachPart, Tag } from "../classfile/constants.js";
import { dotted, javaMember, slashed } from "../classfile/descriptors.js";
import { Role } from "../classfile/layout.js";
import { classesMentionedBy, forEachTextUse } from "../classfile/references.js";
import type { Log, Place } from "../diagnostics/diagnostic.js";
import type { Program, Resource } from "../program/program.js";
import type { Decision } from "./decisions.js";
import type { Draft } from "./draft.js";
import { whichIsRemoved } from "./job.js";
import { isGeneratedClass } from "./remove/belongings.js";

const NAME = /[\p{L}\p{N}_$]+(?:[./][\p{L}\p{N}_$]+)*/gu;
/** The same for ASCII text. The other takes milliseconds to compile, and is slower to run. */
const ASCII_NAME = /[\w$]+(?:[./][\w$]+)*/g;
/** A shorter value inside a longer string is likely a coincidence. */
const SHORTEST_EMBEDDED = 4;
/** Searching a class for more takes longer than reading its annotations. */
const MOST_PREFIXES = 16;
/** A regular expression with more takes longer to compile than it saves. */
const MOST_CHOICES = 1000;

export function reportLeftovers(draft: Draft, result: Program): void {
  const { log } = draft.job;
  const isWritten = (name: string): boolean =>
    !draft.program.classes.has(name) || !isGeneratedClass(draft.program.classes.get(name)!);
  const names = new Set(
    [...draft.removedClasses.keys(), ...draft.renamedClasses].filter(
      (name) => isWritten(name) && !result.classes.has(name),
    ),
  );
  const constants = removedConstants(draft, result);
  reportSources(draft, result);
  if (names.size + constants.size === 0) return;
  const report = (what: string, name: string, place: Place): void =>
    log.report("leftover-name", `${what} spells ${dotted(name)}, ${whichIsRemoved(draft.job)}`, {
      place,
      help: "make sure that nothing loads the class by this name, or remove what holds it",
    });
  const prefixes = prefixesOf(names);
  for (const cls of result.classes.values()) {
    for (const text of stringsOf(cls, prefixes)) {
      const name = classSpeltIn(text, names, true);
      if (name !== undefined)
        for (const place of placesOf(cls, text)) report(`a string in ${dotted(cls.name)}`, name, place);
      if (constants.size > 0) reportCopies(cls, text, constants, log);
    }
  }
  for (const resource of names.size > 0 ? result.resources : []) {
    for (const { name, place } of classesSpeltBy(resource, names)) report(resource.path, name, place);
  }
}

/** String constants, and the strings in annotations that may start a name with one of these prefixes. */
function stringsOf({ pool }: ClassFile, prefixes: readonly string[]): Set<string> {
  const strings = new Set(pool.entriesTagged(Tag.String).map((index) => pool.named(index, Tag.String)));
  // Kotlin's metadata is mended, and spells names in its own way.
  if (
    pool.mayHold("Annotation") &&
    (prefixes.length > MOST_PREFIXES || prefixes.some((prefix) => pool.mayHold(prefix))) &&
    !pool.mayHold("Lkotlin/Metadata;")
  ) {
    forEachTextUse(pool, (at, role) => void (role === Role.string && strings.add(pool.utf8(u2At(pool.bytes, at)))));
  }
  return strings;
}

const knownPrefixes = new WeakMap<ReadonlySet<string>, readonly string[]>();

/** The ASCII start of each dotted name, up to its second dot. A pool spells its own names with slashes. */
function prefixesOf(names: ReadonlySet<string>): readonly string[] {
  if (!knownPrefixes.has(names))
    knownPrefixes.set(names, [...new Set([...names].map((name) => dotted(/^\w*(\/\w*)?/.exec(name)![0])))]);
  return knownPrefixes.get(names)!;
}

const knownSieves = new WeakMap<ReadonlySet<string>, RegExp>();

/** False only if the text spells none of the names. Splitting it into words costs far more than this search. */
function maySpell(text: string, names: ReadonlySet<string>): boolean {
  if (!knownSieves.has(names)) {
    const prefixes = prefixesOf(names);
    const choices = prefixes.length > MOST_CHOICES ? [] : prefixes.map((prefix) => prefix.replace(".", "[./]"));
    knownSieves.set(names, new RegExp(choices.join("|")));
  }
  return knownSieves.get(names)!.test(text);
}

/** A class in the unnamed package is too much like a word to be looked for inside a sentence. */
function classSpeltIn(text: string, names: ReadonlySet<string>, isConstant: boolean): string | undefined {
  if (names.has(text)) return text;
  if (isConstant && !text.includes(".") && !text.includes("/")) return undefined;
  if (!maySpell(text, names)) return undefined;
  for (const word of text.match(/[^\t-~]/.test(text) ? NAME : ASCII_NAME) ?? []) {
    if (!isConstant && names.has(word)) return word;
    // The word may go on with a member or an extension, and may be a descriptor.
    for (let name = slashed(word); name.includes("/"); name = name.slice(0, name.lastIndexOf("/"))) {
      const nested = name.replace(/\/([^/]*)$/, "$$$1");
      const found = [name, nested, name.replace(/^L/, "")].find((candidate) => names.has(candidate));
      if (found !== undefined) return found;
    }
  }
  return undefined;
}

/** The first place where a text resource spells each of these classes. */
export function classesSpeltBy(resource: Resource, names: ReadonlySet<string>): { name: string; place: Place }[] {
  if (resource.unsearched || resource.path.endsWith("/")) return [];
  const bytes = resource.read();
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  if (encoding === "utf-8" && bytes.subarray(0, 4096).includes(0)) return [];
  const prefixes = encoding === "utf-8" ? prefixesOf(names) : undefined;
  const mayHold = (prefix: string): boolean => bytes.includes(prefix) || bytes.includes(slashed(prefix));
  if (prefixes && prefixes.length <= MOST_PREFIXES && !prefixes.some(mayHold)) return [];
  const text = new TextDecoder(encoding).decode(bytes);
  if (!maySpell(text, names)) return [];
  const found = new Map<string, Place>();
  text.split(/\r\n?|\n/).forEach((line, index) => {
    const name = classSpeltIn(line, names, false);
    if (name !== undefined && !found.has(name)) found.set(name, { ...resource.origin, line: index + 1 });
  });
  return [...found].map(([name, place]) => ({ name, place }));
}

function placesOf(cls: ClassFile, text: string): Place[] {
  const lines = new Set<number | undefined>();
  for (const { constant, line } of cls.methods.flatMap((method) => attributeOf(method, "Code")?.instructions ?? [])) {
    if (constant)
      forEachPart(constant, (part) => void (part.kind === "string" && part.value === text && lines.add(line)));
  }
  return [...(lines.size > 0 ? lines : [undefined])].map((line) => placeIn(cls, line));
}

/** By value. Those that only shrinking removed are no secret: their users were always meant to hold a copy. */
function removedConstants(draft: Draft, result: Program): Map<string, { owner: string; field: string }> {
  const constants = new Map<string, { owner: string; field: string }>();
  const wasMarked = (removal: Decision | undefined): boolean => Boolean(removal?.asked || removal?.cause);
  for (const owner of new Set([...draft.removedClasses.keys(), ...draft.removedMembers.keys()])) {
    if (!draft.removedMembers.has(owner) && !wasMarked(draft.removedClasses.get(owner))) continue;
    for (const field of draft.program.classes.get(owner)?.fields ?? []) {
      const value = wasMarked(draft.removalOf(field)) && attributeOf(field, "ConstantValue");
      if (value && value.kind === "string" && value.value !== "")
        constants.set(value.value, { owner, field: javaMember(field) });
    }
  }
  // A copy of a constant that stays is no leftover.
  for (const cls of constants.size > 0 ? result.classes.values() : []) {
    for (const field of cls.pool.mayHold("ConstantValue") ? cls.fields : []) {
      const value = attributeOf(field, "ConstantValue");
      if (value?.kind === "string") constants.delete(value.value);
    }
  }
  return constants;
}

/** Some JARs carry their sources beside their classes. */
function reportSources({ program, decisions, job }: Draft, { resources }: Program): void {
  const sources = resources.filter(({ path }) => /\.(java|kt|scala|groovy)$/.test(path));
  const edited =
    sources.length === 0 ? [] : decisions.filter(({ action }) => action !== "hidden" && action !== "deprecated");
  const classes = edited.flatMap(
    ({ element }) => program.classes.get("whole" in element ? element.name : element.owner) ?? [],
  );
  const paths = new Set([...new Set(classes)].map(sourcePathOf));
  const [first, ...others] = sources.filter(({ path }) => paths.has(path));
  if (!first) return;
  job.log.report(
    "leftover-name",
    `${first.path}${others.length > 0 ? ` and ${others.length} more` : ""} still ${others.length > 0 ? "hold" : "holds"} the source of code that is gone`,
    {
      place: first.origin,
      help: `pass --remove-resources '**/*${first.path.slice(first.path.lastIndexOf("."))}'`,
    },
  );
}

function reportCopies(
  cls: ClassFile,
  text: string,
  constants: ReadonlyMap<string, { owner: string; field: string }>,
  log: Log,
): void {
  // javac joins a constant with the literals around it.
  const embedded = (): string | undefined =>
    [...constants.keys()].find(
      (value) => value.length >= SHORTEST_EMBEDDED && text.includes(value) && isDistinctive(value),
    );
  const isDistinctive = (value: string): boolean =>
    value.length >= 2 * SHORTEST_EMBEDDED ||
    classesMentionedBy(cls.pool).includes(constants.get(value)!.owner) ||
    text.includes("\u0001");
  const copied = constants.get(text) ?? constants.get(embedded() ?? "");
  for (const place of copied ? placesOf(cls, text) : []) {
    log.report(
      "leftover-constant",
      `${dotted(cls.name)} holds the value of the removed constant ${copied!.field}, which javac copies into its users`,
      {
        place,
        help: 'remove that code too, or declare the constant as "...".intern() so that its uses can be seen',
      },
    );
  }
}
