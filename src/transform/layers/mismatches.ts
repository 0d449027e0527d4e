// How a class in one layer differs from its namesake below, as a client sees it and as `jar --validate` does.
import { Access, has } from "../../classfile/access.js";
import { attributeOf, findAttribute } from "../../classfile/attributes.js";
import { enclosingClassOf, isSynthetic, nestingOf, type ClassFile, type Member } from "../../classfile/class-file.js";
import { OBJECT } from "../../classfile/descriptors.js";

export type Classes = ReadonlyMap<string, ClassFile>;

export interface Mismatch {
  readonly cls: ClassFile;
  readonly member?: Member;
  readonly aspect:
    "added" | "dropped" | "modifiers" | "superclass" | "interfaces" | "thrown exceptions" | "deprecation" | "older";
  /** A client that was compiled against one layer may fail on the other. */
  readonly breaksApi: boolean;
  readonly failsValidation: boolean;
}

const VISIBLE = Access.public | Access.protected;
const MEMBER_MODIFIERS = VISIBLE | Access.static | Access.final | Access.abstract;
const CLASS_MODIFIERS = MEMBER_MODIFIERS | Access.interface | Access.annotation | Access.enum;

/** Whether a client in another package can name the class. */
function isApi(cls: ClassFile, classes: Classes): boolean {
  // The set ends the walk where damaged classes enclose each other.
  const chain = new Set([cls]);
  for (const each of chain) {
    const nesting = nestingOf(each);
    if (!has(nesting ?? each, VISIBLE) || (nesting && nesting.outer === undefined)) return false;
    const outer = classes.get(nesting?.outer ?? "");
    if (outer) chain.add(outer);
  }
  return true;
}

/** `jar --validate` compares only these. */
function isTopLevel(cls: ClassFile): boolean {
  return enclosingClassOf(cls) === undefined;
}

export function layerMismatches(below: Classes, above: Classes): Mismatch[] {
  const found: Mismatch[] = [];
  for (const [name, cls] of above) {
    const lower = below.get(name);
    if (lower === cls || (lower && !lower.edited && !cls.edited && lower.pool.bytes.equals(cls.pool.bytes))) continue;
    if (lower) found.push(...classMismatches(lower, cls, below, above));
    else if (isApi(cls, above)) found.push({ cls, aspect: "added", breaksApi: true, failsValidation: isTopLevel(cls) });
  }
  for (const [name, cls] of below)
    if (!above.has(name) && isApi(cls, below))
      found.push({ cls, aspect: "dropped", breaksApi: true, failsValidation: false });
  return found;
}

function classMismatches(lower: ClassFile, cls: ClassFile, below: Classes, above: Classes): Mismatch[] {
  const api = isApi(lower, below) || isApi(cls, above);
  const validated = isTopLevel(cls);
  const found: Mismatch[] = [];
  const note = (aspect: Mismatch["aspect"], breaksApi: boolean, failsValidation: boolean, member?: Member): void => {
    if ((api && breaksApi) || (validated && failsValidation))
      found.push({ cls, member, aspect, breaksApi: api && breaksApi, failsValidation: validated && failsValidation });
  };
  const sameVisible = (pick: (each: ClassFile) => readonly string[]): boolean =>
    sameSet(visibleTypes(pick(lower), below), visibleTypes(pick(cls), above));

  if (modifiersOf(lower) !== modifiersOf(cls))
    note("modifiers", true, has(lower, Access.public) !== has(cls, Access.public));
  if (lower.superName !== cls.superName)
    note("superclass", !sameVisible(({ superName }) => (superName === undefined ? [] : [superName])), true);
  if (!sameVisible(({ interfaces }) => interfaces)) note("interfaces", true, false);
  if (cls.major < lower.major) note("older", false, true);

  for (const member of lower.members) {
    if (has(member, VISIBLE) && !visibleTwin(member, cls)) note("dropped", !isSynthetic(member), true, member);
  }
  for (const member of cls.members.filter((each) => has(each, VISIBLE))) {
    const twin = visibleTwin(member, lower);
    const written = !isSynthetic(member) || (twin !== undefined && !isSynthetic(twin));
    if (!twin) note("added", written, true, member);
    else if (twin.access !== member.access)
      note(
        "modifiers",
        written && ((twin.access ^ member.access) & (MEMBER_MODIFIERS | Access.synthetic)) !== 0,
        true,
        member,
      );
    else if (!sameSet(attributeOf(twin, "Exceptions") ?? [], attributeOf(member, "Exceptions") ?? []))
      note("thrown exceptions", written, true, member);
    // The tool of JDK 17 takes this for a modifier.
    else if (!findAttribute(twin, "Deprecated") !== !findAttribute(member, "Deprecated"))
      note("deprecation", false, true, member);
  }
  return found;
}

function modifiersOf(cls: ClassFile): number {
  // Whether an enum is final or abstract depends on its constants' bodies, and no client can extend it anyway.
  const incidental = has(cls, Access.enum) ? Access.final | Access.abstract : 0;
  return (nestingOf(cls) ?? cls).access & CLASS_MODIFIERS & ~incidental;
}

function visibleTwin({ name, descriptor }: Member, other: ClassFile): Member | undefined {
  const twin = other.member(name, descriptor);
  return twin && has(twin, VISIBLE) ? twin : undefined;
}

/** The types, each that a client cannot name replaced by its supertypes. */
function visibleTypes(names: readonly string[], classes: Classes): string[] {
  const pending = new Set(names);
  const visible: string[] = [];
  for (const name of pending) {
    const cls = classes.get(name);
    if (cls && !isApi(cls, classes)) cls.supertypes.forEach((parent) => pending.add(parent));
    else if (name !== OBJECT) visible.push(name);
  }
  return visible;
}

function sameSet(a: readonly string[], b: readonly string[]): boolean {
  const [left, right] = [new Set(a), new Set(b)];
  return left.size === right.size && a.every((item) => right.has(item));
}
