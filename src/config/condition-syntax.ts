import { fail, type Place } from "../diagnostics/diagnostic.js";
import { fitsLong, type Value } from "./value.js";

/** Loosest first, as in Java. */
const precedence = [["||"], ["&&"], ["^"], ["==", "!="], ["<", "<=", ">", ">="]] as const;

export type Operator = (typeof precedence)[number][number];

export type Expression =
  | { readonly kind: "literal"; readonly value: Value }
  | { readonly kind: "name" | "defined"; readonly name: string }
  | { readonly kind: "not"; readonly operand: Expression }
  // A flat list, so that a long `a || b || ...` needs no deep recursion.
  | { readonly kind: "chain"; readonly first: Expression; readonly rest: readonly Link[] };

export interface Link {
  readonly operator: Operator;
  readonly operand: Expression;
}

/** Whose condition it is, for messages. */
export interface Origin {
  /** Such as `@When("pro") on com.acme.Billing`. */
  readonly subject: string;
  readonly place?: Place;
}

const maxNesting = 100;

interface Token {
  readonly kind: "name" | "number" | "text" | "symbol" | "end";
  readonly text: string;
  readonly column: number;
}

const tokenPattern =
  /(?<name>[\p{L}\p{Nl}\p{Sc}_][\p{L}\p{M}\p{N}\p{Sc}_.-]*)|(?<number>-?\d[\w.]*(?:(?<=[eE])[+-]\d+)?)|(?<text>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|&&|\|\||[=!<>]=|\S/gsu;

const helpByToken = new Map([
  ["=", "write == to compare"],
  ["&", "write &&"],
  ["|", "write ||"],
  ["and", "write &&"],
  ["or", "write ||"],
  ["'", "close the text with another '"],
  ['"', 'close the text with another "'],
]);

function tokenize(text: string): Token[] {
  return Array.from(text.matchAll(tokenPattern), ({ 0: text, groups, index }) => ({
    kind: groups?.name ? "name" : groups?.number ? "number" : groups?.text ? "text" : "symbol",
    text,
    column: index + 1,
  }));
}

export function parseExpression(text: string, origin: Origin): Expression {
  return new Parser(text, origin).whole();
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    text: string,
    private readonly origin: Origin,
  ) {
    this.tokens = tokenize(text);
  }

  whole(): Expression {
    const expression = this.chain(0, 0);
    if (this.next.kind !== "end") this.expected("an operator");
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.position] ?? { kind: "end", text: "", column: 0 };
  }

  private accept(symbol: string): boolean {
    if (this.next.text !== symbol) return false;
    this.position++;
    return true;
  }

  private chain(level: number, depth: number): Expression {
    const operators: readonly Operator[] | undefined = precedence[level];
    if (!operators) return this.operand(depth);
    const first = this.chain(level + 1, depth);
    const rest: Link[] = [];
    for (;;) {
      const operator = operators.find((candidate) => this.accept(candidate));
      if (!operator) return rest.length > 0 ? { kind: "chain", first, rest } : first;
      rest.push({ operator, operand: this.chain(level + 1, depth) });
    }
  }

  private operand(depth: number): Expression {
    if (depth > maxNesting) {
      const { subject, place } = this.origin;
      fail("limit", `${subject} nests more than ${maxNesting} levels deep`, { place, help: "flatten the condition" });
    }
    if (this.accept("!")) return { kind: "not", operand: this.operand(depth + 1) };
    if (this.accept("(")) return this.closed(this.chain(0, depth + 1));
    const { kind, text } = this.next;
    if (kind === "symbol" || kind === "end") this.expected("a name or a value");
    this.position++;
    if (kind === "number") return { kind: "literal", value: this.number(text) };
    if (kind === "text") return { kind: "literal", value: text.slice(1, -1).replace(/\\(['"\\])/g, "$1") };
    if (text === "true" || text === "false") return { kind: "literal", value: text === "true" };
    return text === "defined" ? this.defined() : { kind: "name", name: text };
  }

  private defined(): Expression {
    if (!this.accept("(")) this.expected("( after defined");
    const { kind, text: name } = this.next;
    if (kind !== "name") this.expected("a name");
    this.position++;
    return this.closed({ kind: "defined", name });
  }

  private closed(inside: Expression): Expression {
    return this.accept(")") ? inside : this.expected(")");
  }

  private number(text: string): Value {
    const digits = text.replace(/(?<=\d)_(?=\d)/g, "");
    // A leading zero is refused, since a Java programmer would read it as octal.
    if (/^-?(0|[1-9]\d*)[lL]?$/.test(digits)) {
      const integer = BigInt(digits.replace(/[lL]$/, ""));
      return fitsLong(integer) ? integer : this.refuse(`${text} does not fit in 64 bits`);
    }
    if (/^-?\d+(\.\d+([eE][+-]?\d+)?|[eE][+-]?\d+)$/.test(digits)) return Number(digits);
    return this.refuse(`${text} is not a decimal number`, `put a version or other text in quotes: '${text}'`);
  }

  private expected(wanted: string): never {
    const { kind, text, column } = this.next;
    const found = kind === "end" ? "the condition ends" : `found ${text} at column ${column}`;
    return this.refuse(`expected ${wanted}, but ${found}`, helpByToken.get(text));
  }

  private refuse(problem: string, help?: string): never {
    return fail("condition", `${this.origin.subject} does not parse: ${problem}`, { place: this.origin.place, help });
  }
}
