import { fail, type Place } from "../diagnostics/diagnostic.js";
import { nameMatcher } from "./name-pattern.js";

export interface ClassPattern {
  readonly wildcard: boolean;
  matches(internalName: string): boolean;
  /** True only for `p.*` and `p.**`, which select packages too. */
  matchesPackage(internalPackage: string): boolean;
}

export interface MemberPattern {
  /** Whether the name has a star. */
  readonly wildcard: boolean;
  matches(name: string, descriptor: string): boolean;
}

/** What an annotation's element must be or contain. */
export interface ElementTest {
  readonly name: string;
  /** Without quotes. */
  readonly value: string;
}

type Target =
  | { readonly kind: "class"; readonly classes: ClassPattern }
  | { readonly kind: "member"; readonly classes: ClassPattern; readonly member: MemberPattern }
  | { readonly kind: "annotation"; readonly annotation: ClassPattern; readonly element?: ElementTest };

export type Selector = Target & {
  readonly text: string;
  /** It ends in `?`, so it may match nothing. */
  readonly optional: boolean;
  readonly place?: Place;
};

type Refuse = (problem: string, help?: string) => never;

const forms = "write com.acme.Foo, com.acme.**, com.acme.Foo#bar(int) or @com.acme.Internal";

// The JVM allows more in a name than Java does, and Kotlin and Scala use that. So this lists what cannot be in one.
// eslint-disable-next-line no-control-regex
const notInName = /[\x00-\x1f\x7f/\\;:,()[\]{}<>#@?='"]/;

const primitives = new Map(
  Object.entries({ boolean: "Z", byte: "B", char: "C", short: "S", int: "I", long: "J", float: "F", double: "D" }),
);

export function parseSelector(typed: string, place?: Place): Selector {
  const text = typed.trim();
  const refuse: Refuse = (problem, help = forms) =>
    fail("selector", `the selector "${text}" does not parse: ${problem}`, { place, help });
  const optional = text.endsWith("?");
  return { text, optional, ...(place && { place }), ...target(optional ? text.slice(0, -1).trim() : text, refuse) };
}

function target(text: string, refuse: Refuse): Target {
  if (text.startsWith("@")) {
    const [type, inside] = splitParentheses(text.slice(1), refuse);
    const annotation = classPattern(type, refuse);
    return { kind: "annotation", annotation, ...(inside && { element: elementTest(inside, refuse) }) };
  }
  const hash = text.indexOf("#");
  if (hash < 0) return { kind: "class", classes: classPattern(text, refuse) };
  const classes = classPattern(text.slice(0, hash).trim() || "**", refuse);
  return { kind: "member", classes, member: memberPattern(text.slice(hash + 1), refuse) };
}

/** `a(b)` gives a and b; `a` gives a alone. */
function splitParentheses(text: string, refuse: Refuse): [string, string?] {
  const open = text.indexOf("(");
  if (open < 0) return [text.trim()];
  if (!text.endsWith(")")) refuse("it must end with the ) that closes its (");
  return [text.slice(0, open).trim(), text.slice(open + 1, -1).trim()];
}

function classPattern(pattern: string, refuse: Refuse): ClassPattern {
  if (pattern === "") refuse("a class name is missing");
  const stray = notInName.exec(pattern)?.[0] ?? /\s/.exec(pattern)?.[0];
  if (stray) refuse(`a class name cannot hold "${stray}"`, helpForStray(stray));
  if (pattern.split(".").includes("")) refuse("a dot needs a name on each side");
  if (pattern.includes("***")) refuse("a wildcard is * or **");

  const wildcard = pattern.includes("*");
  const matches = nameMatcher(pattern);
  const packagePart = /^(.+)\.\*\*?$/.exec(pattern)?.[1];
  const isPackage = packagePart === undefined ? undefined : nameMatcher(packagePart);
  return {
    wildcard,
    // A module's descriptor is stored as a class, but nobody means it by a wildcard.
    matches: wildcard ? (name) => matches(name) && name !== "module-info" : matches,
    matchesPackage: (name) => isPackage !== undefined && (isPackage(name) || (pattern.endsWith("**") && matches(name))),
  };
}

function helpForStray(character: string): string | undefined {
  if ("/\\".includes(character)) return "separate packages with dots; remove-resources takes paths";
  if ("(:".includes(character)) return "put # before a member, as in com.acme.Foo#bar(int)";
  if ("<>".includes(character)) return "leave out type arguments; a constructor is com.acme.Foo#<init>";
  if ("'\"".includes(character)) return 'leave out the quotes; cmd.exe takes only "double" quotes';
  return character === "," ? "give each selector by itself" : undefined;
}

function memberPattern(text: string, refuse: Refuse): MemberPattern {
  const [pattern, parameterList] = splitParentheses(text, refuse);
  if (pattern === "") refuse("a member's name is missing after #", "#* selects every field and method");
  const special = pattern === "<init>" || pattern === "<clinit>";
  const stray = special ? undefined : (notInName.exec(pattern) ?? /\./.exec(pattern))?.[0];
  if (stray) refuse(`a member's name cannot hold "${stray}"`);

  const wildcard = pattern.includes("*");
  const matchesName = nameMatcher(pattern);
  const matchesDescriptor = parameterList === undefined ? undefined : parametersMatcher(parameterList, refuse);
  return {
    wildcard,
    matches: (name, descriptor) =>
      (wildcard ? !name.startsWith("<") && matchesName(name) : name === pattern) &&
      (matchesDescriptor?.(descriptor) ?? true),
  };
}

function parametersMatcher(list: string, refuse: Refuse): (descriptor: string) => boolean {
  const wanted = list === "" ? [] : list.split(",").map((type) => typeMatcher(type.trim(), refuse));
  return (descriptor) => {
    if (!descriptor.startsWith("(")) return false;
    const found = descriptor.slice(1, descriptor.lastIndexOf(")")).match(/\[*(?:L[^;]*;|[A-Z])/g) ?? [];
    return found.length === wanted.length && found.every((type, index) => wanted[index]?.(type));
  };
}

function typeMatcher(text: string, refuse: Refuse): (descriptor: string) => boolean {
  if (text === "*") return () => true;
  let element = text.endsWith("...") ? `${text.slice(0, -3).trimEnd()}[]` : text;
  let brackets = "";
  for (; element.endsWith("[]"); brackets += "[") element = element.slice(0, -2).trimEnd();
  if (element === "") refuse("a parameter's type is missing");
  if (/\s/.test(element)) refuse(`"${text}" is not a type`, "give the parameters' types without their names");

  const primitive = primitives.get(element);
  if (primitive) return (descriptor) => descriptor === brackets + primitive;
  const { matches } = classPattern(element, refuse);
  return (descriptor) => {
    if (!descriptor.startsWith(`${brackets}L`)) return false;
    const name = descriptor.slice(brackets.length + 1, -1);
    const withoutPackage = name.slice(name.lastIndexOf("/") + 1);
    return (
      matches(name) || matches(withoutPackage) || matches(withoutPackage.slice(withoutPackage.lastIndexOf("$") + 1))
    );
  };
}

function elementTest(text: string, refuse: Refuse): ElementTest {
  const named = /^([^\s='",]+)\s*=/.exec(text);
  const name = named?.[1] ?? "value";
  const value = text.slice(named?.[0].length).trim();
  if (/^(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')$/s.test(value)) {
    return { name, value: value.slice(1, -1).replace(/\\(['"\\])/g, "$1") };
  }
  if (value === "") refuse(`the value of ${name} is missing`);
  if (/[,='"(){}]/.test(value)) {
    refuse("it can test one element for one value", 'write @a.B(CLIENT), @a.B(level=2) or @a.B(name="any text")');
  }
  return { name, value };
}
