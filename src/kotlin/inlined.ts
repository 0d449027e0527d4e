// Finds the copies that kotlinc has made of inline functions and constants, which no later change reaches.
import { attributeOf } from "../classfile/attributes.js";
import { placeIn, type ClassFile, type Member } from "../classfile/class-file.js";
import type { Code } from "../classfile/code.js";
import { isLiteral, memberKey, valueOf, type Constant } from "../classfile/constants.js";
import { javaMember } from "../classfile/descriptors.js";
import { forEachOperand } from "../classfile/references.js";
import { compareText, type Log, type Place } from "../diagnostics/diagnostic.js";
import type { Program } from "../program/program.js";
import { declarationsOf, describersOf, inlineMethodsOf } from "./declarations.js";
import { propertyFlagsOf, PropertyFlag } from "./format/flags.js";
import { headerOf } from "./format/header.js";
import { inlinedLinesOf, sourceMapOf } from "./format/source-map.js";
import { bodiesOf, generatedFor } from "./generated.js";

interface Copy {
  readonly user: Member;
  readonly place: Place;
}

const MOST_USERS_LISTED = 5;
const INLINE_MARKER = "$i$f$";

/** Warns of each of these that is an inline function or accessor with a copy in other code. */
export function warnInlinedFlags(program: Program, changed: readonly Member[], log: Log): void {
  const keys = new Set(changed.map(memberKey));
  for (const owner of new Set(changed.map(({ owner }) => owner))) {
    const cls = program.classes.get(owner);
    const declarations = cls && declarationsOf(program, cls);
    for (const { method } of declarations ? inlineMethodsOf(declarations) : []) {
      if (!keys.has(memberKey(method))) continue;
      const copies = copiesOfFunction(program, program, method).filter(({ user }) => !keys.has(memberKey(user)));
      report(log, copies, `${javaMember(method)} is changed, but kotlinc has already inlined its old body into`, {
        help: "take `inline` off it, or have it call a function that is not inline and mark that one",
      });
    }
  }
}

/** `isLost` picks the members of `before` to look for. */
export function warnInlinedRemovals(
  before: Program,
  after: Program,
  changed: Iterable<ClassFile>,
  isLost: (member: Member) => boolean,
  log: Log,
): void {
  const losers = [...changed].filter((cls) => headerOf(cls) && cls.members.some(isLost));
  const constants = new Map<string, Member[]>();
  for (const cls of new Set(losers.flatMap((each) => describersOf(before, each)))) {
    const declarations = declarationsOf(before, cls);
    if (!declarations) continue;
    for (const { method } of inlineMethodsOf(declarations)) {
      if (!isLost(method)) continue;
      const copies = copiesOfFunction(before, after, method);
      report(log, copies, `${javaMember(method)} is removed, but kotlinc has already inlined it into`, {
        help: "mark its users too, guard the calls with a @Flag, or take `inline` off it",
      });
    }
    for (const { node, fields } of declarations.properties) {
      const field = propertyFlagsOf(node) & PropertyFlag.const ? fields.find(isLost) : undefined;
      const key = field && telltaleOf(attributeOf(field, "ConstantValue"));
      if (key) constants.set(key, [...(constants.get(key) ?? []), field]);
    }
  }
  for (const [key, copies] of constants.size > 0 ? copiesOfConstants(after, constants) : []) {
    for (const field of constants.get(key)!) {
      report(log, copies, `the constant ${javaMember(field)} is removed, but kotlinc seems to have inlined it into`, {
        help: "mark its users too, or take `const` off it",
      });
    }
  }
}

function report(log: Log, copies: readonly Copy[], start: string, { help }: { help: string }): void {
  const [first, ...others] = copies.toSorted((a, b) => compareText(memberKey(a.user), memberKey(b.user)));
  if (!first) return;
  const notes = others.slice(0, MOST_USERS_LISTED).map(({ user }) => `and into ${javaMember(user)}`);
  if (others.length > notes.length) notes.push(`and into ${others.length - notes.length} more`);
  log.report("kotlin-inlined", `${start} ${javaMember(first.user)}`, { place: first.place, notes, help });
}

function copiesOfFunction(before: Program, after: Program, inline: Member): Copy[] {
  const own = new Set([inline, ...generatedFor(before, inline)].map(memberKey));
  const lines = new Set(
    [inline, ...bodiesOf(before, inline)].flatMap(
      (body) => attributeOf(body, "Code")?.instructions.flatMap(({ line }) => line ?? []) ?? [],
    ),
  );
  const marker = INLINE_MARKER + inline.name;
  return [...after.classes.values()].flatMap((cls) => {
    if (!cls.pool.mayHold("SourceDebugExtension") && !cls.pool.mayHold(marker)) return [];
    const copiedLines = linesCopiedFrom(cls, inline.owner, lines);
    if (copiedLines ? copiedLines.size === 0 : !cls.pool.mayHold(marker)) return [];
    // The source map tells overloads and namesakes apart. The marker variable has to do where there is none.
    const startIn = (code: Code): number =>
      copiedLines
        ? code.instructions.findIndex(({ line }) => copiedLines.has(line!))
        : (code.variables.find(({ name }) => name.split("\\")[0] === marker)?.start ?? -1);
    return cls.methods.flatMap((user) => {
      const code = own.has(memberKey(user)) ? undefined : attributeOf(user, "Code");
      const isNamesake = !copiedLines && user.name.split("$")[0] === inline.name.split("$")[0];
      const start = code && !isNamesake ? startIn(code) : -1;
      const call = code?.instructions.findLast(({ line }, at) => at < start && line && !copiedLines?.has(line));
      return start < 0 ? [] : { user, place: placeIn(cls, call?.line) };
    });
  });
}

/** The line numbers in `cls` that stand for these lines of `source`; undefined where that cannot be told. */
function linesCopiedFrom(cls: ClassFile, source: string, lines: ReadonlySet<number>): Set<number> | undefined {
  const map = lines.size > 0 ? sourceMapOf(cls) : undefined;
  if (map === undefined) return undefined;
  const copied = new Set<number>();
  for (const { className, sourceLine, firstLine, count } of map.includes(source) ? inlinedLinesOf(map) : []) {
    if (className !== source) continue;
    for (const line of lines)
      if (line >= sourceLine && line < sourceLine + count) copied.add(firstLine + line - sourceLine);
  }
  return copied;
}

/** A copy of a constant is only its value, so only a value that is unlikely to be there by chance counts. */
function telltaleOf(constant: Constant | undefined): string | undefined {
  if (!constant || !isLiteral(constant)) return undefined;
  const value = valueOf(constant);
  const isTelltale = typeof value === "string" ? value.length > 1 : Math.abs(Number(value)) > 0x7fff;
  return isTelltale ? `${constant.kind} ${value}` : undefined;
}

function copiesOfConstants(program: Program, wanted: ReadonlyMap<string, unknown>): Map<string, Copy[]> {
  const copies = new Map<string, Copy[]>();
  for (const cls of program.classes.values()) {
    for (const user of headerOf(cls) ? cls.methods : []) {
      forEachOperand(user, (constant) => {
        const key = telltaleOf(constant);
        if (key === undefined || !wanted.has(key)) return;
        const found = copies.get(key) ?? [];
        if (found.at(-1)?.user !== user) copies.set(key, [...found, { user, place: placeIn(cls) }]);
      });
    }
  }
  return copies;
}
