import { describe, expect, test } from "vitest";
import { expectAsRecompiled, jarOf, variantOf } from "../support/variant.js";

const core = { define: { pro: false } };
const main = (body: string) => ({
  "app/Main.java": `package app;\nimport java.io.*;\nimport java.util.*;\nimport java.util.function.*;\nimport jstrip.*;\n${body}`,
});

describe.each([
  ["javac for Java 8", { options: ["--release", "8", "-g"] }],
  ["javac for Java 17, without variable tables", { options: ["--release", "17"] }],
  ["ecj", { compiler: "ecj" as const, options: ["-8", "-g"] }],
])("compiled by %s", (_, options) => {
  test("a method takes its lambdas, local classes, accessors, bridges, switch tables and assertions along", async () => {
    const sources = main(`
      public class Main {
        private static int shared = 7, paidOnly = 8;
        static class Base { Object make() { return "base"; } }
        static class Sub extends Base {
          int read() { return shared; }
          @When("pro") @Override String make() { //-
            class Local { class Part { int get() { return paidOnly + shared; } } } //-
            class Unused { String text = "SECRET unused"; } //-
            assert shared > 0 : "SECRET assertion"; //-
            switch (Thread.currentThread().getState()) { case NEW: return "SECRET state"; default: } //-
            Supplier<Supplier<String>> nested = () -> () -> "SECRET lambda" + new Local().new Part().get() + new Object() { int n = 1; }.n; //-
            return nested.get().get(); //-
          } //-
        }
        public static void main(String[] args) {
          Supplier<String> kept = () -> "kept";
          System.out.println(kept.get() + " " + new Sub().read() + " " + ((Base) new Sub()).make());
        }
      }`);
    const { printed, holding } = await expectAsRecompiled(sources, core, options);
    expect(printed).toBe("kept 7 base");
    expect([...holding("assertionsDisabled"), ...holding("Thread$State")]).toEqual([]);
  });

  test("a field takes its whole initialising statement, and no other", async () => {
    const sources = main(`
      public class Main {
        static final List<String> LOG = new ArrayList<>();
        static int next;
        @When("pro") static final String CHOSEN = LOG.isEmpty() || note("SECRET a") > 0 ? "SECRET b" : "SECRET c"; //-
        @When("pro") static final String TRIED; //-
        static {
          long kept = note("static block");
          try { TRIED = "SECRET".substring(1); } catch (RuntimeException e) { throw new Error("SECRET handler"); } //-
          note("after " + kept);
        }
        @When("pro") final int id = next++; //-
        @When("pro") long[] table = { note("SECRET table"), 2 }; //-
        @When("pro") String alias; //-
        String name;
        Main(boolean loud) {
          if (loud) note("loud");
          if (loud) alias = "SECRET loud"; else alias = "SECRET quiet"; //-
          name = alias = "name" + note("named"); //-
          //+ name = "name" + note("named");
        }
        static long note(String text) { LOG.add(text); return LOG.size(); }
        public static void main(String[] args) { System.out.println(new Main(true).name + " " + next + " " + LOG); }
      }`);
    const { printed } = await expectAsRecompiled(sources, core, options);
    expect(printed).toBe("name4 0 [static block, after 1, loud, named]");
  });

  test("an enum constant leaves values(), the ordinals and every switch", async () => {
    const sources = main(`
      public class Main {
        enum Format {
          @When("pro") SECRET_FIRST(1), //-
          TEXT(2),
          @When("pro") SECRET_PDF(3) { @Override int weight() { return "SECRET".length(); } }, //-
          HTML(4);
          final int size;
          Format(int size) { this.size = size; }
          int weight() { switch (this) {
            case SECRET_PDF: return "SECRET own".length(); //-
            case HTML: return 40;
            default: return size;
          } }
        }
        static String label(Format format) {
          switch (format) {
            case SECRET_FIRST: //-
            case TEXT: return "plain";
            case SECRET_PDF: System.out.println("SECRET arm"); //-
            default: return "other";
          }
        }
        public static void main(String[] args) {
          for (Format each : Format.values()) System.out.println(each.ordinal() + " " + each + " " + each.weight() + " " + label(each));
          System.out.println(EnumSet.allOf(Format.class) + " " + Format.valueOf("HTML") + " " + java.lang.reflect.Modifier.isFinal(Format.class.getModifiers()));
        }
      }`);
    const variant = await variantOf(await jarOf(sources, options), core);
    expect(variant.run()).toBe("0 TEXT 2 plain\n1 HTML 40 other\n[TEXT, HTML] HTML true");
  });

  test("the lambdas that stay can still be deserialised", async () => {
    const sources = main(`
      public class Main {
        interface Job extends Supplier<String>, Serializable {}
        @When("pro") static Job paid() { return () -> "SECRET lambda"; } //-
        @When("pro") static String SECRET_target() { return ""; } //-
        @When("pro") static Job paidReference() { return Main::SECRET_target; } //-
        static String target() { return "reference"; }
        static class Only {
          @When("pro") Job job() { return () -> "SECRET only"; } //-
        }
        static Object copy(Object job) throws Exception {
          ByteArrayOutputStream bytes = new ByteArrayOutputStream();
          try (ObjectOutputStream out = new ObjectOutputStream(bytes)) { out.writeObject(job); }
          return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        }
        public static void main(String[] args) throws Exception {
          long count = args.length + 2; String text = "x".trim();
          for (Job job : new Job[] { () -> text + count, Main::target, text::toUpperCase }) System.out.println(((Job) copy(job)).get());
        }
      }`);
    const variant = await variantOf(await jarOf(sources, options), core);
    expect(variant.run()).toBe("x2\nreference\nX");
    expect(variant.holding("paid")).toEqual([]);
    expect(variant.holding("deserializeLambda")).toEqual(["app/Main.class"]);
  });
});

test("an anonymous class whose name javac borrowed for a private constructor keeps nothing but the name", async () => {
  const sources = main(`
    public class Main {
      @When("pro") static Runnable paid() { return new Runnable() { public void run() { System.out.println("SECRET"); } }; }
      static class Hidden { private Hidden() { System.out.println("made"); } }
      public static void main(String[] args) { new Hidden(); }
    }`);
  const variant = await variantOf(await jarOf(sources, { options: ["--release", "8"] }), core);
  expect(variant.run()).toBe("made");
  expect(variant.holding("Runnable")).toEqual([]);
});

test("an initialiser takes the compiler's temporary variables along", async () => {
  const sources = main(`
    public class Main {
      @When("pro") static final String MODE = switch (System.getProperty("mode", "SECRET default")) { case "SECRET label" -> "SECRET a"; default -> "SECRET b"; }; //-
      @When("pro") int size = switch (toString().length()) { default -> { try { yield Integer.parseInt("SECRET"); } catch (RuntimeException e) { yield 0; } } }; //-
      public static void main(String[] args) { System.out.println(new Main().getClass().getName()); }
    }`);
  for (const debug of ["-g", "-g:none"])
    await expectAsRecompiled(sources, core, { options: ["--release", "17", debug] });
});

test("a variable that a person declared before a removed initialiser stays, also without debug tables", async () => {
  const sources = main(`
    public class Main {
      @When("pro") static final String MODE; //-
      static {
        int size = count();
        MODE = switch (size) { case 1 -> "SECRET a"; default -> "SECRET b"; }; //-
      }
      static int count() { System.out.println("counted"); return 1; }
      public static void main(String[] args) { }
    }`);
  const { printed } = await expectAsRecompiled(sources, core, { options: ["--release", "17", "-g:none"] });
  expect(printed).toBe("counted");
});

test("a lambda that javac shared with a removed method does not keep that method's name", async () => {
  const sources = main(`
    public class Main {
      @When("pro") static Runnable SECRET_export() { return () -> System.out.println("same"); }
      public static void main(String[] args) { Runnable same = () -> System.out.println("same"); same.run(); }
    }`);
  expect((await variantOf(await jarOf(sources, { options: ["--release", "17", "-g:none"] }), core)).run()).toBe("same");
});

test("a switch that a person wrote on ordinals keeps its numbers", async () => {
  const sources = main(`
    public class Main {
      enum Level {
        @When("pro") SECRET_TOP, //-
        LOW, HIGH
      }
      public static void main(String[] args) { for (Level level : Level.values()) switch (level.ordinal()) { case 0 -> System.out.println("first"); case 1 -> System.out.println("second"); default -> {} } }
    }`);
  const { printed } = await expectAsRecompiled(sources, core, { compiler: "ecj", options: ["-14", "-g"] });
  expect(printed).toBe("first\nsecond");
});
