import { fail } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/nearest.js";
import { type Expression, type Operator, type Origin, parseExpression } from "./condition-syntax.js";
import { describeValue, type Value } from "./value.js";

export interface Condition extends Origin {
  readonly text: string;
  readonly expression: Expression;
}

export interface Scope {
  lookup(name: string): Value | undefined;
  /** What a misspelt name may have meant. Called only for an error's message. */
  known(): Iterable<string>;
}

export function parseCondition(text: string, where: Origin): Condition {
  return { text, subject: where.subject, place: where.place, expression: parseExpression(text, where) };
}

/** Every name once, in order, with a value of the type that its use suggests. */
export function namesOf(condition: Condition): { name: string; example: Value }[] {
  const examples = new Map<string, Value | undefined>();
  for (const { name, example } of usesIn(condition.expression)) examples.set(name, examples.get(name) ?? example);
  return Array.from(examples, ([name, example]) => ({ name, example: example ?? true }));
}

export function evaluate(condition: Condition, scope: Scope): boolean {
  const uses = [...usesIn(condition.expression)];
  const tested = new Set(uses.filter((use) => use.tested).map((use) => use.name));
  const values = new Map<string, Value | undefined>();
  // Every name is looked up first, so that short-circuiting cannot hide a typo.
  for (const { name } of uses) {
    if (!values.has(name)) values.set(name, scope.lookup(name));
    if (values.get(name) === undefined && !tested.has(name)) failUnknown(name, condition, scope);
  }

  const truth = (value: Value): boolean =>
    typeof value === "boolean"
      ? value
      : refuse(condition, `has ${describeValue(value)} where it needs true or false`, "compare it with == or !=");

  const valueOf = (expression: Expression): Value => {
    switch (expression.kind) {
      case "literal":
        return expression.value;
      case "name":
        return values.get(expression.name) ?? failUnknown(expression.name, condition, scope);
      case "defined":
        return values.get(expression.name) !== undefined;
      case "not":
        return !truth(valueOf(expression.operand));
      case "chain":
        return expression.rest.reduce<Value>((left, { operator, operand }) => {
          if (operator === "&&") return truth(left) && truth(valueOf(operand));
          if (operator === "||") return truth(left) || truth(valueOf(operand));
          if (operator === "^") return truth(left) !== truth(valueOf(operand));
          return compare(left, operator, valueOf(operand), condition);
        }, valueOf(expression.first));
    }
  };
  return truth(valueOf(condition.expression));
}

interface Use {
  readonly name: string;
  readonly tested: boolean;
  readonly example?: Value;
}

function* usesIn(expression: Expression, example?: Value): Generator<Use> {
  if (expression.kind === "name") yield { name: expression.name, tested: false, example };
  else if (expression.kind === "defined") yield { name: expression.name, tested: true };
  else if (expression.kind === "not") yield* usesIn(expression.operand, true);
  else if (expression.kind === "chain") {
    const { first, rest } = expression;
    for (const [index, { operator, operand }] of rest.entries()) {
      if (index === 0) yield* usesIn(first, exampleBeside(operator, operand));
      yield* usesIn(operand, index === 0 ? exampleBeside(operator, first) : true);
    }
  }
}

function exampleBeside(operator: Operator, other: Expression): Value | undefined {
  if (operator === "&&" || operator === "||" || operator === "^") return true;
  if (other.kind === "literal") return other.value;
  return operator === "==" || operator === "!=" ? undefined : 0n;
}

type Comparison = Exclude<Operator, "&&" | "||" | "^">;

function compare(left: Value, operator: Comparison, right: Value, condition: Condition): boolean {
  const equality = operator === "==" || operator === "!=";
  if (equality && typeof left === typeof right) return (left === right) === (operator === "==");
  const order = orderOf(left, right);
  if (order === undefined) {
    const help =
      typeof left === typeof right
        ? "only numbers and versions such as '1.10' have an order"
        : "compare values of one type, or an integer with a version in quotes, such as '1.10'";
    refuse(condition, `cannot compare ${describeValue(left)} with ${describeValue(right)} by ${operator}`, help);
  }
  const outcomes = { "==": order === 0, "!=": order !== 0, "<": order < 0, "<=": order <= 0, ">": order > 0 };
  return operator === ">=" ? order >= 0 : outcomes[operator];
}

/** Negative, zero or positive; NaN if one side is NaN; undefined if the two have no order. */
function orderOf(left: Value, right: Value): number | undefined {
  if (isNumeric(left) && isNumeric(right)) return left < right ? -1 : left > right ? 1 : left >= right ? 0 : NaN;
  const [a, b] = [versionParts(left), versionParts(right)];
  if (!a || !b) return undefined;
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const difference = (a[index] ?? 0n) - (b[index] ?? 0n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

function isNumeric(value: Value): value is bigint | number {
  return typeof value === "bigint" || typeof value === "number";
}

function versionParts(value: Value): bigint[] | undefined {
  if (typeof value === "bigint") return [value];
  return typeof value === "string" && /^\d+(\.\d+)*$/.test(value) ? value.split(".").map(BigInt) : undefined;
}

function failUnknown(name: string, condition: Condition, scope: Scope): never {
  const define = `set it with -D ${name}=VALUE or under [define], or test it with defined(${name})`;
  const suggestion = didYouMean(name, scope.known());
  return refuse(
    condition,
    `reads ${name}, which is not defined`,
    suggestion ? `${suggestion} If not, ${define}` : define,
  );
}

function refuse({ subject, place }: Condition, problem: string, help: string): never {
  return fail("condition", `${subject} ${problem}`, { place, help });
}
