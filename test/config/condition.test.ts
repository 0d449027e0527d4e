import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate, namesOf, parseCondition } from "../../src/config/condition.js";
import { parseDefinition, type Value } from "../../src/config/value.js";
import { refusal } from "./refusal.js";

const where = { subject: "@When(...) on app.Main#paid()", place: { source: "app/Main.java", line: 3 } };
const variables = {
  pro: true,
  free: false,
  release: 11n,
  os: "mac",
  version: "1.10",
  ratio: 0.5,
  "a.B.MAX": 2n ** 63n - 1n,
};

function holds(text: string, values: Record<string, Value> = variables): boolean {
  const scope = new Map(Object.entries(values));
  return evaluate(parseCondition(text, where), { lookup: (name) => scope.get(name), known: () => scope.keys() });
}

test.each<[string, boolean]>([
  ["pro && release >= 11", true],
  ["pro || free && free", true],
  ["pro ^ pro || pro", true],
  ["free && pro ^ pro", false],
  ["!pro == free", true],
  ["1 < 2 == 3 < 4", true],
  [`os == "mac" && os != 'it\\'s'`, true],
  ["version > '1.9'", true],
  ["'1.2' >= '1.2.0'", true],
  ["'1.2' == '1.2.0'", false],
  ["release == '11.0' && release > '1.8'", true],
  ["ratio < 1 && ratio > -2.5e-1", true],
  ["a.B.MAX > 9_223_372_036_854_775_806L", true],
  ["defined(other) && other > 3", false],
  ["!defined(other) || other", true],
  ["pro || os > 3", true],
])("%s is %s", (text, expected) => expect(holds(text)).toBe(expected));

test.each([
  ["", /condition ends/],
  ["pro &&", /condition ends/],
  ["(pro", /expected \)/],
  ["os = 'mac'", /found = at column 4/],
  ["os == 'mac", /found '/],
  ["version > 1.2.3", /not a decimal number/],
  ["release > 010", /not a decimal number/],
  ["release > 9223372036854775808", /64 bits/],
  ["release", /the integer 11 where it needs true or false/],
  ["pro == 1", /cannot compare the boolean true with the integer 1/],
  ["os == 3", /cannot compare the text 'mac'/],
  ["os < 'win'", /cannot compare/],
  ["version > 1.9", /the fraction 1.9/],
  ["defined(other) || other", /other, which is not defined/],
])("%j is refused", async (text, message) => {
  const found = await refusal(() => holds(text));
  expect(found).toMatchObject({ code: "condition", place: where.place, message: expect.stringMatching(message) });
  expect(found.message).toContain(where.subject);
});

test("an unknown name is an error even where short-circuiting skips it", async () => {
  expect((await refusal(() => holds("pro || relaese > 8"))).help).toContain("did you mean release?");
});

test("every name is looked up", () => {
  const read: string[] = [];
  const lookup = (name: string): boolean => read.push(name) > 0;
  evaluate(parseCondition("a || b && defined(c)", where), { lookup, known: () => [] });
  expect(read).toEqual(["a", "b", "c"]);
});

test("nesting is limited, and length is not", async () => {
  expect((await refusal(() => holds("(".repeat(30_000)))).code).toBe("limit");
  expect((await refusal(() => holds(`${"!".repeat(30_000)}pro`))).code).toBe("limit");
  expect(holds(`${"free || ".repeat(30_000)}pro`)).toBe(true);
});

test("a name's example has the type of its use", () => {
  expect(namesOf(parseCondition("defined(n) && 3 < n && !pro || os == 'mac' || defined(x)", where))).toEqual([
    { name: "n", example: 3n },
    { name: "pro", example: true },
    { name: "os", example: "mac" },
    { name: "x", example: true },
  ]);
});

test("precedence agrees with JavaScript's, which is Java's for these operators", () => {
  const { expression } = fc.letrec<{ expression: string; operand: string }>((tie) => ({
    operand: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "b", "true", "false", "n < 2", "n >= -1"),
      fc.constantFrom("!a", "!!b"),
      tie("expression").map((inside) => `!(${inside})`),
    ),
    expression: fc
      .tuple(
        tie("operand"),
        fc.array(fc.tuple(fc.constantFrom("&&", "||", "^", "==", "!="), tie("operand")), { maxLength: 3 }),
      )
      .map((parts) => parts.flat(2).join(" ")),
  }));
  const property = fc.property(expression, fc.boolean(), fc.boolean(), fc.bigInt(-3n, 3n), (text, a, b, n) => {
    expect(holds(text, { a, b, n })).toBe(Boolean(new Function("a", "b", "n", `return ${text}`)(a, b, n)));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test("versions order by their numbers", () => {
  const version = fc.array(fc.nat(120), { minLength: 1, maxLength: 4 });
  const padded = (parts: number[]): string =>
    parts
      .map((part) => String(part).padStart(3, "0"))
      .join("")
      .padEnd(12, "0");
  const property = fc.property(version, version, (a, b) => {
    expect(holds(`'${a.join(".")}' < '${b.join(".")}'`)).toBe(padded(a) < padded(b));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test.each<[string, Value]>([
  ["x", true],
  ["x=false", false],
  ["x=-3", -3n],
  ["x=9223372036854775807", 2n ** 63n - 1n],
  ["x=9223372036854775808", "9223372036854775808"],
  ["x=007", "007"],
  ["x=-0", "-0"],
  ["x=1.10", "1.10"],
  ["x=a=b", "a=b"],
  ["x=", ""],
])("-D %s", (text, value) => expect(parseDefinition(text)).toEqual(["x", value]));
