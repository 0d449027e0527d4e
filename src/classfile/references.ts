// What a class or a method names, found without decoding its code.
import { decode, readAttributes } from "./attribute-list.js";
import { attributeOf, findAttribute } from "./attributes.js";
import { damaged, s4At, u2At } from "./bytes.js";
import type { Member } from "./class-file.js";
import { scanClass } from "./class-reader.js";
import { operandAt } from "./code-reader.js";
import { CODE_ROWS, exceptionTable } from "./code-tables.js";
import { Tag, type Constant } from "./constants.js";
import { classesIn, elementClass } from "./descriptors.js";
import { Input, Role, type IndexVisitor } from "./layout.js";
import { forEachOperandIndex } from "./operand-scan.js";
import type { Pool } from "./pool.js";
import { classesInSignature } from "./signatures.js";
import { textAt } from "./text-cache.js";

/** `max_stack`, `max_locals` and `code_length`. */
const CODE_HEADER = 8;

/** Where the instructions of a method lie, unless it has none or they were edited. */
export function rawCodeOf(method: Member): { pool: Pool; start: number; end: number } | undefined {
  const raw = findAttribute(method, "Code")?.raw;
  if (!raw) return undefined;
  const start = raw.start + CODE_HEADER;
  const end = start + s4At(raw.pool.bytes, start - 4);
  return end > start && end + 2 <= raw.end
    ? { pool: raw.pool, start, end }
    : damaged(raw.pool.origin, `the code of ${method.name} has the wrong length`);
}

/** The source line of a method's first instruction. */
export function firstLineOf(method: Member): number | undefined {
  const code = rawCodeOf(method);
  if (!code) return attributeOf(method, "Code")?.instructions[0]?.line;
  const input = new Input(code.pool, code.end, code.pool.bytes.length);
  exceptionTable.read(input);
  return readAttributes(input)
    .flatMap((table) => (table.name === "LineNumberTable" ? decode(table, CODE_ROWS.LineNumberTable) : []))
    .find(({ start }) => start === 0)?.line;
}

/**
 * Visits the constant of each instruction that has one. Untouched code gives `ldc_w` and `ldc2_w` as they are, and
 * passes over the pool entries that `isWanted` turns down, without decoding them.
 */
export function forEachOperand(
  method: Member,
  visit: (constant: Constant, op: number) => void,
  isWanted?: (index: number, op: number) => boolean,
): void {
  const code = rawCodeOf(method);
  if (code) {
    const { pool, start, end } = code;
    const { bytes } = pool;
    return forEachOperandIndex(pool, start, end, (at, narrow) => {
      if (!isWanted || isWanted(narrow ? bytes[at]! : (bytes[at]! << 8) | bytes[at + 1]!, bytes[at - 1]!))
        visit(operandAt(pool, at - 1), bytes[at - 1]!);
    });
  }
  for (const { op, constant } of attributeOf(method, "Code")?.instructions ?? []) if (constant) visit(constant, op);
}

/** The classes that a constant names by itself, leaving out its parts. */
export function classesOf(constant: Constant): string[] {
  const names = "descriptor" in constant ? classesIn(constant.descriptor) : [];
  const named =
    constant.kind === "class"
      ? elementClass(constant.name)
      : "owner" in constant
        ? elementClass(constant.owner)
        : undefined;
  if (named !== undefined) names.unshift(named);
  return names;
}

export function addClassesSpelledIn(text: string, names: Set<string>): void {
  for (const name of text.includes("<") || text.includes(".") ? classesInSignature(text) : classesIn(text))
    names.add(name);
}

/** Visits each use of a Utf8 entry, in the pool and outside it, with the position of its index. */
export function forEachTextUse(
  pool: Pool,
  visit: (at: number, role: Role) => void,
  unknown?: IndexVisitor["unknown"],
): void {
  const { bytes, offsets, count } = pool;
  for (let i = 1; i < count; i++) {
    const at = offsets[i]!;
    const tag = bytes[at];
    if (tag === Tag.Class) visit(at + 1, Role.class);
    else if (tag === Tag.NameAndType) {
      visit(at + 1, Role.name);
      visit(at + 3, Role.descriptor);
    } else if (tag === Tag.String) visit(at + 1, Role.string);
    else if (tag === Tag.MethodType) visit(at + 1, Role.descriptor);
    else if (tag === Tag.Package) visit(at + 1, Role.package);
    else if (tag === Tag.Module) visit(at + 1, Role.name);
  }
  scanClass(pool, { index: (at, role) => void (role !== Role.entry && visit(at, role)), unknown });
}

/** Exactly the classes that the pool and the attributes name. */
export function classesNamedBy(pool: Pool): Set<string> {
  const names = new Set<string>();
  forEachTextUse(pool, (at, role) => {
    if (role !== Role.class && role !== Role.descriptor && role !== Role.signature) return;
    const text = pool.utf8(u2At(pool.bytes, at));
    if (role === Role.class && !text.startsWith("[")) names.add(text);
    else for (const name of role === Role.signature ? classesInSignature(text) : classesIn(text)) names.add(name);
  });
  return names;
}

const [SEMICOLON, LESS, COLON, DOT, OPEN, CLASS, VARIABLE] = Buffer.from(";<:.(LT");

/**
 * Visits every class that `classesNamedBy` finds, from the pool alone, and so also those in strings that look like
 * descriptors. A name may come twice, since a set for each class costs more than the repeats.
 */
export function forEachMention(pool: Pool, visit: (name: string) => void): void {
  const { bytes, offsets, count } = pool;
  let last: string | undefined;
  const visitAt = (from: number, to: number): void => {
    const name = textAt(bytes, from, to) ?? "";
    if (name !== last) visit((last = name));
  };
  for (let i = 1; i < count; i++) {
    const at = offsets[i]!;
    if (bytes[at] === Tag.Class) visit(pool.className(i));
    else if (bytes[at] === Tag.Utf8) {
      // A descriptor or a signature that names a class ends with a semicolon or starts as a method's does.
      const first = bytes[at + 3];
      const end = at + 3 + ((bytes[at + 1]! << 8) | bytes[at + 2]!);
      const spellsTypes = bytes[end - 1] === SEMICOLON || first === OPEN || first === LESS;
      if (spellsTypes && !forEachClassAt(bytes, at + 3, end, visitAt))
        for (const name of classesInSignature(pool.utf8(i))) visit(name);
    }
  }
}

const mentions = new WeakMap<Pool, readonly string[]>();

/** The same as a list, for the few classes that are asked about one by one. */
export function classesMentionedBy(pool: Pool): readonly string[] {
  const known = mentions.get(pool);
  if (known) return known;
  const names: string[] = [];
  forEachMention(pool, (name) => names.push(name));
  mentions.set(pool, names);
  return names;
}

/**
 * Visits where each class name lies in the bytes of a descriptor or a signature. Those are most of a pool, and few are
 * ever needed as strings. Gives up, with false, at `Outer<T>.Inner`, which takes the parser.
 */
export function forEachClassAt(
  bytes: Buffer,
  start: number,
  end: number,
  visit: (from: number, to: number) => void,
): boolean {
  const hasTypeParameters = bytes[start] === LESS;
  for (let at = start; at < end; at++) {
    const letter = bytes[at];
    if (letter === DOT) return false;
    if (letter !== CLASS && letter !== VARIABLE) continue;
    const from = at + 1;
    let next = bytes[at];
    while (next !== SEMICOLON && next !== LESS && next !== DOT && !(next === COLON && hasTypeParameters) && at < end)
      next = bytes[++at];
    if (next === DOT) return false;
    if (letter === CLASS && at < end && next !== COLON) visit(from, at);
  }
  return true;
}

/** The pool's entries of these tags, whether or not anything uses them. */
export function constantsTagged(pool: Pool, firstTag: number, lastTag = firstTag): Constant[] {
  return pool.entriesTagged(firstTag, lastTag).map((index) => pool.constant(index));
}
