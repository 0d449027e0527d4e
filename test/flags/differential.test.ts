// Random methods, cut by jstrip, against the same source compiled with the flags as literals, a logger that does
// nothing, and a class whose method throws. JSTRIP_METHODS sets the count for each compiler, JSTRIP_SEED the seed.
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, readJar, runJava, tempDir, writeJar, type CompileOptions } from "../support/java.js";
import { attempt } from "../support/variant.js";
import { FLAGS, RandomMethods, type Dialect } from "./random-methods.js";

const COUNT = Number(process.env.JSTRIP_METHODS ?? 500);
const SEED = Number(process.env.JSTRIP_SEED ?? 1);
const [PER_CLASS, PER_BATCH] = [10, 1000];

const COMPILERS: Record<string, CompileOptions & Dialect> = {
  "javac for 17": { switchExpressions: true },
  "javac for 8, without debug tables": { options: ["--release", "8", "-g:none"] },
  ecj: { compiler: "ecj" },
};

const BASE = `
  enum Mode { A, B, C }
  interface Body { int run(int a, boolean p, String s); }
  class Box implements AutoCloseable {
    int value; long wide;
    Box(int value, long wide, String text) { this.value = value; Base.say("box" + value + wide + text); }
    public void close() { Base.say("close"); }
  }
  class Base {
    static final StringBuilder out = new StringBuilder();
    static final Box BOX = new Box(0, 0, "");
    static Object object = "";
    static int[] ints; static long[] longs; static int field, calls;
    static void say(String text) { out.append(text).append(' '); }
    static String echo(String text) { say(text); return text; }
    static int next(String text) { say(text); return calls++; }
    static boolean test(String text) { return next(text) % 3 == 0; }
    static void run(Body body) { say("=" + body.run(calls, calls % 2 == 0, "BB")); }
    static void show(String name, Body body) {
      for (int i = 0; i < 4; i++) {
        out.setLength(0); ints = new int[2]; longs = new long[1]; BOX.wide = BOX.value = field = 0; calls = i;
        try { say("=" + body.run(i - 1, i % 2 == 0, i < 2 ? "core" : "Aa")); }
        catch (RuntimeException e) { say(e.getClass().getName()); }
        System.out.println(name + ": " + out + ints[0] + ints[1] + longs[0] + field + BOX.value + BOX.wide);
      }
    }
  }`;

/** All that differs between the input and the program as it would be edited. */
function support(isEdited: boolean) {
  const literal = (type: string, value: string) =>
    ({ long: `${value}L`, char: `'${value}'`, String: `"${value}"`, Mode: `Mode.${value}` })[type] ?? value;
  const flags = FLAGS.map(
    ([type, name, value, opaque]) =>
      `@jstrip.Flag("${name}") static final ${type} ${name} = ${isEdited ? literal(type, value) : opaque};`,
  );
  const logs = isEdited ? "" : 'Base.say("logged");';
  return `${BASE}
    class F {
      ${flags.join("\n")}
      static final boolean DERIVED = OFF || INT < 0;
      static final String TITLE = TEXT + ' ' + INT;
      static boolean on() { return !DERIVED; }
    }
    class Log {
      static final Log INSTANCE = new Log();
      static Log get() { Base.say("get"); return INSTANCE; }
      static boolean on() { return ${!isEdited}; }
      void debug(String text, Object... more) { ${logs} }
      static int count(double number, String text) { ${logs} return 0; }
      static void later(Body body) { ${logs} }
    }
    class Gone { static int use(int value) { ${isEdited ? "throw new UnsupportedOperationException()" : "return 1"}; } }`;
}

const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

function tokensIn(files: Record<string, string | Buffer>) {
  return new Set(Object.values(files).flatMap((bytes) => bytes.toString("latin1").match(/(t|SECRET)\d+_/g) ?? []));
}

const batches = upTo(Math.ceil(COUNT / PER_BATCH)).flatMap((batch) =>
  Object.keys(COMPILERS).map((compiler, c) => ({
    compiler,
    seed: SEED * 10_000 + c * 1000 + batch,
    count: Math.min(PER_BATCH, COUNT - batch * PER_BATCH),
  })),
);

test.each(batches)("$count random methods from $compiler, seed $seed", async ({ compiler, seed, count }) => {
  const random = new RandomMethods(seed, COMPILERS[compiler]!);
  const methods = upTo(count).map((i) => random.method(`m${i}`));
  const classes = upTo(Math.ceil(count / PER_CLASS)).map((c) => {
    const own = upTo(count).slice(c * PER_CLASS, (c + 1) * PER_CLASS);
    const calls = own.map((i) => `show("m${i}", T${c}::m${i});`).join(" ");
    return `class T${c} extends Base { static void all() { ${calls} }\n${own.map((i) => methods[i]).join("")} }\n`;
  });
  const main = `public class Main { public static void main(String[] args) { ${classes.map((_, c) => `T${c}.all();`).join(" ")} } }`;
  const source = (name: string) => `package ${name}; ${support(name === "edited")}\n${main}\n${classes.join("")}`;
  const [input, edited] = [{ "app/Main.java": source("app") }, { "edited/Main.java": source("edited") }];
  const options = COMPILERS[compiler]!;
  // ecj writes bad stack maps for some conditions with literals in them, so the edited source is always javac's.
  const compiled =
    options.compiler === "ecj"
      ? { ...compile(input, options), ...compile(edited) }
      : compile({ ...input, ...edited }, options);
  const part = (name: string) => Object.fromEntries(Object.entries(compiled).filter(([path]) => path.startsWith(name)));

  const variant = await attempt(await writeJar(join(tempDir(), "app.jar"), part("app/")), {
    define: Object.fromEntries(FLAGS.map(([, name, value]) => [name, value])),
    removeCalls: ["on", "debug", "count", "later"].map((name) => `app.Log#${name}`),
    remove: ["app.Gone"],
    dangling: "throw",
  });
  expect(variant.exitCode, variant.said).toBe(0);

  const expected = runJava([await writeJar(join(tempDir(), "edited.jar"), part("edited/"))], "edited.Main").split("\n");
  const printed = runJava([variant.path]).split("\n");
  expect(expected).toHaveLength(4 * count);
  const differs = expected.findIndex((line, i) => line !== printed[i]);
  expect(printed[differs], methods[Math.floor(differs / 4)]).toBe(expected[differs]);

  const allowed = tokensIn(part("edited/"));
  const left = [...tokensIn(await readJar(variant.path))].filter((each) => each[0] === "S" || !allowed.has(each));
  expect(
    left,
    methods.find((method) => method.includes(`"${left[0]}"`)),
  ).toEqual([]);
});
