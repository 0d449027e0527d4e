// Writes random Java methods that read flags, call a logger and use a class that goes. Each string is a token of its
// own, and one that the generator knows must go, such as that of a dead `case` arm, is spelled SECRET.

export interface Dialect {
  readonly switchExpressions?: boolean;
}

interface Condition {
  readonly text: string;
  readonly value?: boolean;
}

interface Context {
  /** Ends each variable's name, since a lambda may not shadow one. */
  readonly n: number;
  readonly depth: number;
  readonly dead?: boolean;
  /** The value only feeds a call that is removed. */
  readonly unused?: boolean;
  /** The statements that can leave from here. */
  readonly exits: readonly string[];
}

/** Type, name, value, and an expression for it that no compiler inlines. */
export const FLAGS = [
  ["boolean", "ON", "true", 'Boolean.getBoolean("on")'],
  ["boolean", "OFF", "false", '!Boolean.getBoolean("off")'],
  ["int", "INT", "3", 'Integer.getInteger("int", 1)'],
  ["long", "LONG", "5000000000", 'Long.getLong("long", 1)'],
  ["double", "REAL", "0.5", "Math.random()"],
  ["char", "CHAR", "x", '"y".charAt(0)'],
  ["String", "TEXT", "core", 'System.getProperty("text", "pro")'],
  ["Mode", "MODE", "B", 'Mode.valueOf("A")'],
] as const;

const KNOWN: Readonly<Record<string, boolean>> = {
  "F.ON": true,
  "F.OFF": false,
  "F.ON | object == null": true,
  "F.DERIVED": false,
  "F.on()": true,
  "F.INT > 2": true,
  "F.INT * 2 == 7": false,
  "F.LONG < 100L": false,
  "F.REAL >= 0.5": true,
  "F.CHAR != 'x'": false,
  'F.TEXT.equals("core")': true,
  '"pro".equals(F.TEXT)': false,
  'F.TITLE.equals("core 3")': true,
  "F.TEXT == null": false,
  "F.MODE == Mode.A": false,
  "F.MODE != Mode.C": true,
  "Log.on()": false,
  "object instanceof Gone": false,
};

export class RandomMethods {
  private serial = 0;

  constructor(
    private state: number,
    private readonly dialect: Dialect,
  ) {}

  method(name: string): string {
    return `static int ${name}(int a0, boolean p0, String s0) ${this.body({ n: 0, depth: 4, exits: [] })}`;
  }

  private below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]!;
  }

  /** One of `leaves` at the bottom, and now and then before. */
  private choose<T>({ depth }: Context, leaves: (() => T)[], branches: (() => T)[]): T {
    return this.pick(depth <= 0 || this.below(4) === 0 ? leaves : branches)();
  }

  private token({ dead, unused }: Context): string {
    return `"${dead || unused ? "SECRET" : "t"}${this.serial++}_"`;
  }

  private body(outer: Context): string {
    const { n } = outer;
    const c = { ...outer, exits: [`return b${n};`, "throw new IllegalStateException();"] };
    const locals = `int b${n} = ${this.pick(["1", "F.INT", `a${n}`])}; boolean q${n} = ${this.pick(["F.ON", "F.OFF", `p${n}`])};
      long l${n} = F.LONG; double d${n} = 1.5; String u${n} = ${this.pick(["null", "F.TEXT", `s${n}`])};`;
    return `{ ${locals}\n${this.statement(c)}\n${this.block(inner(c))}
      say("" + a${n} + q${n} + l${n} + d${n} + u${n}); return b${n}; }\n`;
  }

  private block(c: Context): string {
    return `{ ${Array.from({ length: this.pick([0, 1, 1, 1, 2, 2]) }, () => this.statement(c)).join("\n")} }`;
  }

  private statement(c: Context): string {
    const { n } = c;
    const [d, e] = [inner(c), { ...c, depth: Math.min(c.depth, 2) }];
    return this.choose(
      c,
      [
        () => `say(${this.token(c)});`,
        () => `say(${this.text(e)});`,
        () => `b${n} ${this.pick(["=", "+="])} ${this.int(e)};`,
        () => `q${n} = ${this.condition(e).text};`,
        () => `u${n} = ${this.text(e)};`,
        () => `${this.pick([`l${n} =`, `d${n} +=`])} ${this.wide(e)};`,
        () => `if (${this.condition(e).text}) ${this.pick(c.exits)}`,
        () => `if (${this.condition(e).text}) ${this.pick(c.exits)}`,
        () => this.loggerCall(logged(e)),
      ],
      [
        () => this.branch(d, (test, yes) => `if (${test}) ${this.block(yes)}`),
        () => this.branch(d, (test, yes, no) => `if (${test}) ${this.block(yes)} else ${this.block(no)}`),
        () => this.loop(d),
        () => this.switchStatement(d),
        // For an empty `try`, javac leaves out the `catch` but not its lambdas.
        () => `try { b${n}++; ${this.block(d)} } catch (RuntimeException e${this.serial++}) ${this.block(d)}`,
        () => `try ${this.block(d)} finally ${this.block(inner(d))}`,
        () => `try (Box r${this.serial++} = new Box(${this.int(inner(d))}, 0, null)) ${this.block(d)}`,
        // For a `try` in an expression, javac parks the stack in variables. It crashes if a long is among them.
        () => `b${n} += new Box(${this.switchExpression(inner(d), true)}, 0, ${this.token(d)}).value;`,
        () => `synchronized (object) ${this.block(d)}`,
        () => `run(${this.lambda(d)});`,
        () => this.loggerCall(logged(d)),
        () => {
          const name = `v${this.serial++}`;
          return this.branch(
            d,
            (test, yes, no) =>
              `{ long ${name}; if (${test}) ${name} = ${this.wide(yes)}; else ${name} = ${this.int(no)}; l${n} += ${name}; }`,
          );
        },
      ],
    );
  }

  private branch<T>(c: Context, write: (test: string, yes: Context, no: Context) => T): T {
    const { text, value } = this.condition({ ...c, depth: Math.min(c.depth, 2) });
    return write(text, deadIf(c, value === false), deadIf(c, value === true));
  }

  /** A counter ends each, and keeps its condition from being a constant that makes the body a compile error. */
  private loop(c: Context): string {
    const [i, label] = [`i${this.serial++}`, `loop${this.serial++}`];
    const exits = [...c.exits, "break;", "continue;", `break ${label};`, `continue ${label};`];
    return this.branch(c, (test, yes) =>
      this.pick([
        () => `${label}: for (int ${i} = 0; ${i} < 2 && ${test}; ${i}++) ${this.block({ ...yes, exits })}`,
        () => `{ int ${i} = 0; ${label}: while (${test} && ${i}++ < 2) ${this.block({ ...yes, exits })} }`,
        () => `{ int ${i} = 0; ${label}: do ${this.block({ ...c, exits })} while (${i}++ < 2 && ${test}); }`,
      ])(),
    );
  }

  /** The subject, the labels, and the arm that is taken if that is known. */
  private subject(c: Context): [string, string[], number?] {
    return this.pick<() => [string, string[], number?]>([
      () => ["F.INT", ["1", "3", "4"], 1],
      () => ["F.CHAR", ["'a'", "'z'"], 2],
      () => ["F.TEXT", ['"Aa"', '"BB"', '"core"'], 2],
      () => ["F.MODE", ["B", "C"], 0],
      () => [this.int({ ...inner(c), unused: false }), ["0", "1", "300"]],
      () => [`s${c.n}`, ['"Aa"', '"BB"', '"core"']],
      () => [`(p${c.n} ? F.MODE : Mode.C)`, ["A", "B"]],
    ])();
  }

  private switchStatement(c: Context): string {
    const [subject, labels, taken] = this.subject(c);
    let fallsIn = false;
    const arms = [...labels.map((label) => `case ${label}`), "default"].map((label, arm) => {
      const isLive = taken === undefined || taken === arm || fallsIn;
      const breaks = this.below(3) > 0;
      fallsIn = isLive && !breaks;
      const context = { ...deadIf(inner(c), !isLive), exits: [...c.exits, "break;"] };
      return `${label}: ${this.block(context)} ${breaks ? "break;" : ""}`;
    });
    return `switch (${subject}) { ${arms.join("\n")} }`;
  }

  private switchExpression(c: Context, withTry = false): string {
    if (!this.dialect.switchExpressions) return this.int(c);
    const [subject, labels, taken] = this.subject(c);
    const arms = [...labels.map((label) => `case ${label}`), "default"].map((label, arm) => {
      const d = { ...deadIf(inner(c), taken !== undefined && taken !== arm), unused: false };
      return withTry && this.below(2) === 0
        ? `${label} -> { try { yield ${this.int(d)}; } catch (RuntimeException e${this.serial++}) { yield -1; } }`
        : `${label} -> ${this.int(d)};`;
    });
    return `(switch (${subject}) { ${arms.join(" ")} })`;
  }

  private lambda(c: Context): string {
    const n = c.n + 1;
    return `(a${n}, p${n}, s${n}) -> ${this.body({ n, depth: c.depth - 1, dead: c.dead || c.unused, exits: [] })}`;
  }

  private loggerCall(c: Context): string {
    return this.pick([
      () => `Log.INSTANCE.debug(${this.text(c)});`,
      () => `Log.INSTANCE.debug(${this.text(c)}, ${this.int(c)}, ${this.wide(c)}, ${this.condition(c).text});`,
      () => `Log.get().debug(${this.text(c)}, ${this.text(c)}, new int[] { ${this.int(c)} });`,
      () => `Log.count(${this.wide(c)}, ${this.text(c)});`,
      () => `Log.later(${this.lambda(inner(c))});`,
    ])();
  }

  private condition(outer: Context): Condition {
    const { n } = outer;
    const c = inner(outer);
    const joined = (operator: string, absorbing: boolean): Condition => {
      const left = this.condition(c);
      const right = this.condition(deadIf(c, left.value === absorbing));
      const value = left.value === absorbing ? absorbing : left.value === undefined ? undefined : right.value;
      return { text: `(${left.text} ${operator} ${right.text})`, value };
    };
    const known = (): Condition => {
      const [text, value] = this.pick(Object.entries(KNOWN));
      return { text: `(${text})`, value };
    };
    return this.choose<Condition>(
      outer,
      [
        known,
        known,
        () => ({ text: this.pick([`p${n}`, `q${n}`, `(u${n} == null)`, `(a${n}++ > 0)`, "F.ON", "F.OFF"]) }),
        () => ({ text: `test(${this.token({ ...c, unused: false })})` }),
      ],
      [
        known,
        () => joined("&&", false),
        () => joined("||", true),
        () => {
          const { text, value } = this.condition(c);
          return { text: `!${text}`, value: value === undefined ? undefined : !value };
        },
        () => ({ text: `(${this.condition(c).text} ${this.pick(["&", "|", "^", "=="])} ${this.condition(c).text})` }),
        () => ({ text: `(${this.int(c)} ${this.pick(["<", "==", ">="])} ${this.int(c)})` }),
        () => ({ text: `(${this.wide(c)} ${this.pick(["<", "!=", ">"])} ${this.wide(c)})` }),
        () => ({ text: `(q${n} = ${this.condition({ ...c, unused: false }).text})` }),
        () => ({ text: this.ternary(c, (arm) => this.condition(arm).text) }),
      ],
    );
  }

  private ternary(c: Context, arm: (c: Context) => string): string {
    return this.branch(c, (test, yes, no) => `(${test} ? ${arm(yes)} : ${arm(no)})`);
  }

  private int(outer: Context): string {
    const { n } = outer;
    const c = inner(outer);
    const used = { ...c, unused: false };
    return this.choose(
      outer,
      [() => this.pick([`a${n}`, `b${n}`, `b${n}++`, "F.INT", "0", "1", "ints[1]++", "++field", "BOX.value--"])],
      [
        () => `(${this.int(c)} ${this.pick(["+", "-", "*", "&", "<<", ">>>"])} ${this.int(c)})`,
        () => (c.unused ? this.int(c) : `(${this.int(c)} ${this.pick(["/", "%"])} b${n})`),
        () => `(${this.pick([`b${n} =`, "ints[0] =", "BOX.value +=", "field ="])} ${this.int(used)})`,
        () => `(int) ${this.wide(c)}`,
        () => this.ternary(c, (arm) => this.int(arm)),
        () => `new Box(${this.int(used)}, ${this.wide(used)}, ${this.text(used)}).value`,
        () => `Log.count(${this.wide(logged(c))}, ${this.text(logged(c))})`,
        () => (this.below(3) === 0 ? `Gone.use(${this.int(used)})` : `next(${this.token(used)})`),
        () => this.switchExpression(c),
      ],
    );
  }

  /** A long or a double. */
  private wide(outer: Context): string {
    const { n } = outer;
    const c = inner(outer);
    return this.choose(
      outer,
      [() => this.pick([`l${n}`, `l${n}++`, "F.LONG", "7L", "longs[0]++", "BOX.wide--", `(long) (d${n} / F.REAL)`])],
      [
        () => `(${this.wide(c)} ${this.pick(["+", "*", "^", ">>"])} ${this.wide(c)})`,
        () => `(long) (${this.wide(c)} * F.REAL - ${this.int(c)})`,
        () => `(${this.pick([`l${n} =`, "longs[0] =", "BOX.wide ="])} ${this.wide({ ...c, unused: false })})`,
        () => this.ternary(c, (arm) => this.wide(arm)),
      ],
    );
  }

  private text(outer: Context): string {
    const { n } = outer;
    const c = inner(outer);
    return this.choose(
      outer,
      [() => this.token(outer), () => this.token(outer), () => this.pick([`s${n}`, "F.TEXT", "(String) null"])],
      [
        () => `(${this.text(c)} + ${this.int(c)} + ${this.token(c)})`,
        () => `(${this.token(c)} + ${this.wide(c)} + ${this.condition(c).text})`,
        () => `(u${n} = ${this.text({ ...c, unused: false })})`,
        () => `echo(${this.text({ ...c, unused: false })})`,
        () => this.ternary(c, (arm) => this.text(arm)),
      ],
    );
  }
}

const inner = (c: Context): Context => ({ ...c, depth: c.depth - 1 });
const logged = (c: Context): Context => ({ ...c, unused: true });
const deadIf = (c: Context, dead: boolean): Context => ({ ...c, dead: c.dead || dead });
