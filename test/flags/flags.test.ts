import { beforeAll, describe, expect, test } from "vitest";
import { attempt, expectAsRecompiled, jarOf, variantOf } from "../support/variant.js";
import { COMPILERS, HELPERS } from "./compilers.js";

const SOURCES = {
  "app/Main.java": `package app;
    import static app.Features.*;
    import java.util.function.*;
    public class Main {
      ${HELPERS}
      static final StringBuilder TRACE = new StringBuilder();
      static final int[] COUNT = { 0 };
      interface Task extends Runnable, java.io.Serializable {}
      static class Heir extends Features {}
      static final Object BILLING = PRO ? new Billing() : null; //-
      //+ static final Object BILLING = null;
      private static boolean hidden() { return PRO; }
      static class Inner {
        boolean on() {
          if (hidden()) new Billing(); //-
          return PRO;
        }
      }

      static void values() throws Exception {
        say(B + " " + S + " " + C + " " + I + " " + J + " " + F + " " + D + " " + TEXT + " " + MODE + " " + Limits.MAX);
        for (String name : "PRO B S C I J F D TEXT MODE TITLE".split(" ")) say(Features.class.getDeclaredField(name).get(null));
        BooleanSupplier getter = Features::isPro;
        say(getter.getAsBoolean() + " " + String.valueOf(other.Outside.LEVEL) + " " + new Inner().on());
      }

      static void branches() throws Exception {
        if (Heir.PRO || isPro() || hidden() || Limits.MAX > 5) new Billing(); //-
        if (BILLING != null) ((Billing) BILLING).run(); //-
        if (D == D || F > 0 || J > 0 || (char) (C + 1) != 'ê' || B >>> 28 != 15) new Billing(); //-
        if (!TITLE.equals("007/-7/false") || !label().equals("v007")) new Billing(); //-
        switch (mode()) { case FAST: say("SECRET"); break; case SAFE: break; default: say("SECRET"); } //-
        switch (TEXT) { case "SECRET": new Billing(); default: } //-
        boolean pro = PRO;
        long size = J;
        Runnable outer = () -> { Runnable inner = () -> {
          if (pro || size > 0) new Billing(); //-
          say(pro + " " + size);
        }; inner.run(); };
        outer.run();
        if (PRO) copy((Task) () -> say("SECRET")).run(); //-
        if (PRO) new Object() { { say("SECRET"); } }; //-
        copy((Task) () -> say("copied")).run();
        try { say(TEXT.length()); } catch (RuntimeException e) {
          if (PRO) new Billing(); //-
        }
      }

      static void identities() {
        String part = TEXT;
        say((part + "!") == "007!");
        StringBuilder shared = new StringBuilder(TEXT), alias = shared;
        alias.append("!");
        say(shared.toString().equals("007") ? "lost" : "seen");
      }

      static void initialisation() {
        say("constant " + Loud.LEVEL + Loud.DOUBLED);
        say("computed " + Loud.COMPUTED);
        say("getter " + Quiet.through());
        say("traced " + Traced.on() + TRACE + Counted.on() + COUNT[0]);
        boolean loaded;
        try { Object constant = Broken.ONLY; loaded = true; } catch (LinkageError e) { loaded = PRO; }
        say(loaded ? "loaded" : "failed");
      }

      public static void main(String[] args) throws Exception { values(); branches(); identities(); initialisation(); }
    }
    enum Broken { ONLY; static { Integer.parseInt("none"); } }
    interface Limits {
      int MAX = Integer.getInteger("SECRET", 9); //-
      //+ int MAX = 2;
    }
    class Loud {
      static { Main.say("Loud"); }
      static final int LEVEL = Integer.parseInt("1"); //-
      //+ static final int LEVEL = 4;
      static final int DOUBLED = LEVEL * 2;
      static final boolean COMPUTED = LEVEL > 9 && Math.random() > 2;
    }
    class Behind { static { Main.say("Behind"); } static boolean on() { return PRO; } }
    class Quiet { static boolean through() { return Behind.on(); } }
    class Traced { static { Main.TRACE.append("Traced"); } static boolean on() { return PRO; } }
    class Counted { static { Main.COUNT[0]++; } static boolean on() { return PRO; } }`,
  "app/Billing.java": `//- file
    package app; @jstrip.When("Features.isPaid") class Billing { void run() { Main.say("SECRET"); } }`,
  "app/Features.java": `package app;
    import jstrip.Flag;
    class Features {
      enum Mode { FAST, SAFE, OFF }
      @Flag("pro") static final boolean PRO = Boolean.parseBoolean("true"); //-
      @Flag("b") static final byte B = Byte.parseByte("1"); //-
      @Flag("s") static final short S = Short.parseShort("1"); //-
      @Flag("c") static final char C = "SECRET".charAt(0); //-
      @Flag("i") static final int I; //-
      static { if (Math.random() > 2) I = 1; else I = 2; } //-
      @Flag("j") static final long J = System.nanoTime(); //-
      @Flag("f") static final float F = Float.parseFloat("1"); //-
      @Flag("d") static final double D = Math.random(); //-
      @Flag("text") static final String TEXT = ((java.util.function.Supplier<String>) () -> "SECRET").get(); //-
      @Flag("mode") static final Mode MODE = Mode.valueOf(System.getProperty("SECRET", "FAST")); //-
      @Flag("pro") static boolean isPro() { return Boolean.getBoolean("SECRET"); } //-
      //+ static final boolean PRO = false; static final byte B = -128; static final short S = 32767;
      //+ static final char C = 'é'; static final int I = -7; static final long J = Long.MIN_VALUE;
      //+ static final float F = -0.0f; static final double D = Double.NaN; static final String TEXT = "007";
      //+ static final Mode MODE = Mode.SAFE; static boolean isPro() { return false; }
      static final String TITLE = TEXT + '/' + I + "/" + PRO;
      static final boolean isPaid = paid();
      static boolean paid() { return PRO && I > 0; }
      static Mode mode() { return MODE; }
      static String label() { return "v" + TEXT; }
    }`,
  "other/Outside.java": `package other;
    public class Outside {
      enum Level { LOW, HIGH }
      @jstrip.Flag("level") public static final Level LEVEL = Level.valueOf("LOW"); //-
      //+ public static final Level LEVEL = Level.HIGH;
    }`,
};

const DEFINE = {
  ...{ pro: false, b: -128, s: 32767, c: "é", i: -7, j: -(2n ** 63n), f: "-0.0", d: "NaN", text: "007" },
  ...{ mode: "SAFE", level: "HIGH", "app.Limits.MAX": 2, "Loud.LEVEL": 4 },
};

test.each(COMPILERS)("flags of every type fold as literals would, from %s", async (_, options) => {
  const { printed } = await expectAsRecompiled(SOURCES, { define: DEFINE }, options);
  expect(printed).toContain(
    "constant 48\nLoud\ncomputed false\nBehind\ngetter false\ntraced falseTracedfalse1\nfailed",
  );
});

describe("a flag that cannot be set", () => {
  let jar: string;
  beforeAll(async () => {
    jar = await jarOf({
      "app/Main.java": `package app;
        import jstrip.Flag;
        public class Main {
          enum Mode { FAST, SAFE }
          @Flag("z") static final boolean Z = Boolean.getBoolean("z");
          @Flag("b") static final byte B = Byte.parseByte("1");
          @Flag("c") static final char C = "c".charAt(0);
          @Flag("i") static native int number();
          @Flag("f") static final float F = Float.parseFloat("1");
          @Flag("mode") static final Mode MODE = Mode.FAST;
          @Flag("boxed") static final Integer BOXED = 1;
          @Flag("debug") static final boolean DEBUG = true;
          static final String NAME = "pro";
          static boolean changing;
          public static void main(String[] args) { System.out.println(User.show() + number()); }
        }
        class User { static String show() { return Main.DEBUG ? "debug" : "plain"; } }`,
    });
  });

  test.each([
    ["z", 1, 2, "z is the integer 1, which does not fit app.Main#Z of type boolean"],
    ["b", 128, 2, "of type byte"],
    ["c", "ab", 2, "of type char"],
    ["i", "1.5", 2, "of type int"],
    ["i", 2 ** 31, 2, "of type int"],
    ["f", "1e39", 2, "of type float"],
    ["mode", "fast", 2, "its constants are FAST, SAFE"],
    ["boxed", 2, 2, "a flag has a primitive type"],
    ["app.Main.DEBUF", true, 2, "app.Main.DEBUG"],
    ["app.Main.changing", true, 2, "not static and final"],
    ["app.Main.Mode.FAST", "SAFE", 2, "it is an enum constant"],
    ["debug", false, 1, 'static final boolean DEBUG = Boolean.parseBoolean("true");'],
    ["debug", false, 1, "app.User"],
    ["app.Main.NAME", "core", 1, 'static final String NAME = "pro".intern();'],
  ])("%s = %s is exit %i: %s", async (name, value, exitCode, text) => {
    const result = await attempt(jar, { define: { [name]: value } });
    expect(result.said).toContain(text);
    expect(result.exitCode).toBe(exitCode);
  });

  test("a constant may be set to the value that it has, and a native getter gets a body", async () => {
    expect((await variantOf(jar, { define: { debug: true, i: 5 } })).run()).toBe("debug5");
  });
});
