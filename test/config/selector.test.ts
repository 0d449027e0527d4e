import fc from "fast-check";
import { expect, test } from "vitest";
import { type ClassPattern, parseSelector } from "../../src/config/selector.js";
import { refusal } from "./refusal.js";

function classesOf(text: string): ClassPattern {
  const selector = parseSelector(text);
  return selector.kind === "annotation" ? selector.annotation : selector.classes;
}

test.each<[string, string[], string[]]>([
  ["a.Foo", ["a/Foo"], ["a/Foo$Bar", "a/Food", "b/a/Foo"]],
  ["a.Foo.Bar", ["a/Foo$Bar", "a/Foo/Bar"], ["a/Foo_Bar"]],
  ["a.Foo$Bar", ["a/Foo$Bar"], ["a/Foo/Bar"]],
  ["a.*", ["a/Foo", "a/Foo$1"], ["a/b/Foo", "ab/Foo"]],
  ["a.Foo.*", ["a/Foo$Bar"], ["a/Foo", "a/Food"]],
  ["a.**", ["a/Foo", "a/b/c/Foo"], ["ab/Foo"]],
  ["a.*Test", ["a/Test", "a/FooTest"], ["a/b/FooTest", "a/Tests"]],
  ["**.impl.*", ["impl/A", "a/b/impl/A"], ["a/simpl/A", "a/impl/b/A"]],
  ["**", ["A", "a/B"], ["module-info"]],
  ["größe.計算𝒳", ["größe/計算𝒳"], ["grosse/計算𝒳"]],
])("%s selects classes", (text, yes, no) => {
  expect([...yes, ...no].filter(classesOf(text).matches)).toEqual(yes);
});

test.each<[string, string[]]>([
  ["a.b.*", ["a/b"]],
  ["a.b.**", ["a/b", "a/b/c"]],
  ["a.b.*Test", []],
  ["a.b", []],
  ["**", []],
])("%s selects packages", (text, expected) => {
  expect(["", "a", "a/b", "a/bc", "a/b/c"].filter(classesOf(text).matchesPackage)).toEqual(expected);
});

test.each<[string, string, string, boolean]>([
  ["a.B#x", "x", "I", true],
  ["a.B#x", "x", "(J)V", true],
  ["a.B#x()", "x", "I", false],
  ["a.B#x()", "x", "()I", true],
  ["#get*", "getName", "()I", true],
  ["#*", "<init>", "()V", false],
  ["#*init*", "<clinit>", "()V", false],
  ["#<init>(int)", "<init>", "(I)V", true],
  ["#x(int)", "x", "([I)V", false],
  ["#x(int, java.lang.String...)", "x", "(I[Ljava/lang/String;)V", true],
  ["#x(String[][])", "x", "([[Ljava/lang/String;)V", true],
  ["#x(String)", "x", "(La/MyString;)V", false],
  ["#x(Map.Entry, Entry, java.util.Map$Entry)", "x", `(${"Ljava/util/Map$Entry;".repeat(3)})V`, true],
  ["#x(*, long)", "x", "([BJ)V", true],
  ["#box-impl$default", "box-impl$default", "()V", true],
])("%s on %s%s is %s", (text, name, descriptor, expected) => {
  const selector = parseSelector(text);
  expect(selector.kind === "member" && selector.member.matches(name, descriptor)).toBe(expected);
});

test.each([
  ["@a.B", undefined],
  ["@a.B(CLIENT)?", { name: "value", value: "CLIENT" }],
  ["@a.B( level = 2 )", { name: "level", value: "2" }],
  ['@a.B("x=(1), #y?")', { name: "value", value: "x=(1), #y?" }],
])("%s tests an element", (text, element) => {
  const selector = parseSelector(text);
  expect(selector).toMatchObject({ kind: "annotation", optional: text.endsWith("?") });
  expect(selector.kind === "annotation" && selector.element).toEqual(element);
});

test.each([
  "",
  "?",
  "a..B",
  "a/B",
  "a.B.c()",
  "a.B#",
  "a.B#c(int",
  "a.B#c(int x)",
  "a.B#c(List<X>)",
  "@",
  "@a.B(x=1,y=2)",
])("%j is refused with its place", async (text) => {
  const place = { file: "jstrip.toml", line: 4 };
  expect(await refusal(() => parseSelector(text, place))).toMatchObject({ code: "selector", place });
});

test("many stars do not make matching exponential", () => {
  expect(classesOf(`${"*a".repeat(200)}b`).matches("a".repeat(2000))).toBe(false);
});

test("class patterns agree with a regular expression", () => {
  const segment = fc.constantFrom("a", "b", "ab", "*", "**", "a*", "*b", "a*b", "a**", "a$b");
  const pattern = fc.array(segment, { minLength: 1, maxLength: 4 }).map((parts) => parts.join("."));
  const name = fc.string({ unit: fc.constantFrom("a", "b", "/", "$", "a/", "b/"), minLength: 1, maxLength: 6 });
  const meaning: Record<string, string> = { "**.": "(.*[/$])?", "**": ".*", "*": "[^/]*", ".": "[/$]", $: "\\$" };
  const property = fc.property(pattern, name, (text, internalName) => {
    const source = text.replace(/(?<=^|\.)\*\*\.|\*\*|[*.$]/g, (token) => meaning[token] ?? token);
    expect(classesOf(text).matches(internalName)).toBe(new RegExp(`^${source}$`).test(internalName));
  });
  fc.assert(property, { seed: 4, numRuns: 10_000 });
});
