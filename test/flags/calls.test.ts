import { beforeAll, describe, expect, test } from "vitest";
import { debianJar, entriesHolding, readJar, runJava } from "../support/java.js";
import { linkProblemsOfEach, newProblems } from "../support/links.js";
import { attempt, edited, jarOf, variantOf } from "../support/variant.js";
import { COMPILERS, HELPERS } from "./compilers.js";

const SOURCES = {
  "app/Main.java": `package app;
    import java.util.*;
    import java.util.function.*;
    public class Main {
      ${HELPERS}
      interface Sink extends Consumer<String>, java.io.Serializable {}
      interface Source extends Supplier<String>, java.io.Serializable {}
      interface Traced { default void trace() { Consumer<String> sink = new Log()::debug; sink.accept("traced"); } }
      static final Log LOG = new Log();
      static final boolean VERBOSE = LOG.isOn(); //-
      //+ static final boolean VERBOSE = false;
      private int count;
      private void note(String text) { say(text); }
      private int next() { say("next"); return count++; }
      private static String own() { return "own"; }
      static class Part { final String by; private Part(String by) { this.by = by; } }
      static class Near {
        static String own() { return "near " + Main.own(); }
        static Part part(String by) { return new Part("near " + by); }
      }
      class Inner {
        void run() {
          say(own() + new Part("new").by); //-
          //+ say(Near.own() + Near.part("new").by);
          note("SECRET" + count); //-
          LOG.debug("SECRET" + next() + count++); //-
          //+ next(); count++;
        }
      }

      void removals() throws Exception {
        new Inner().run();
        if (VERBOSE) say("SECRET"); //-
        LOG.debug(count > 0 ? "SECRET" : "SECRET" + Main.class); //-
        LOG.later(() -> "SECRET" + count); //-
        LOG.later(new Supplier<String>() { public String get() { return "SECRET" + count; } }); //-
        new Probe(count > 0 ? "SECRET" : null); //-
        new Loud().debug("SECRET"); //-
        Checked<String> checked = new Text();
        checked.check("SECRET"); new Text().check("SECRET"); //-
        StringBuilder seen = new StringBuilder();
        LOG.debug(seen.append("kept").toString()); //-
        //+ seen.append("kept");
        say(seen + " " + count);
        say(LOG.size() + " " + LOG.name() + " " + LOG.toString().isEmpty()); //-
        //+ say("0 null false");
        new Traced() {}.trace();
        copy((Sink) Log::shout).accept("text");
        Supplier<Boolean> isOn = LOG::isOn;
        say(isOn.get());
        Runnable inherited = new Loud()::inherited;
        inherited.run();
        new Base().inherited();
      }

      static void redirects(boolean choice) throws Exception {
        say(System.nanoTime()); //-
        //+ say(Shim.time());
        say(new Date(choice ? 1L : 2L).getTime()); //-
        //+ say(Shim.date(choice ? 1L : 2L).getTime());
        say(" a ".trim()); //-
        //+ say(Shim.trim(" a "));
        Function<String, String> unbound = String::trim; LongFunction<Date> made = Date::new; Source bound = " b "::trim; //-
        //+ Function<String, String> unbound = Shim::trim; LongFunction<Date> made = Shim::date; Source bound = () -> Shim.trim(" b ");
        say(unbound.apply(" c ") + made.apply(3).getTime() + copy(bound).get());
        ArrayList<String> list = new ArrayList<>(Arrays.asList("x"));
        list.clear(); //-
        //+ Shim.clear(list);
        List<String> same = list;
        Supplier<java.util.stream.Stream<String>> stream = same::stream; //-
        //+ Supplier<java.util.stream.Stream<String>> stream = () -> Shim.stream(same);
        say(list + " " + stream.get().count() + new Date(4) {}.getTime());
      }

      public static void main(String[] args) throws Exception { new Main().removals(); redirects(true); }
    }
    interface Checked<T> { void check(T value); }
    class Text implements Checked<String> { public void check(String value) { Main.say(value); } }
    class Probe { Probe(String text) { Main.say(text); } }
    class Base { void inherited() { Main.say("inherited"); } }
    class Log extends Base {
      void debug(String text) {
        Main.say(text); //-
      }
      static void shout(String text) {
        Main.say(text); //-
      }
      boolean isOn() {
        return true; //-
        //+ return false;
      }
      void later(Supplier<String> text) { Main.say(text.get()); }
      long size() { return 9; }
      String name() { return "log"; }
    }
    class Loud extends Log {
      void debug(String text) { Main.say(text); }
      //+ void inherited() {}
    }
    class Shim {
      static long time() { return 42; }
      static Date date(long time) { return new Date(time + 100); }
      static String trim(CharSequence text) { return "<" + text.toString().trim() + ">"; }
      static long clear(Collection<?> all) { Main.say("not cleared"); return 1; }
      static <T> java.util.stream.Stream<T> stream(List<T> all) { return java.util.stream.Stream.empty(); }
    }`,
};

test.each(COMPILERS)("calls are removed and redirected as an edit would, from %s", async (_, options) => {
  const variant = await variantOf(await jarOf(SOURCES, options), {
    removeCalls: ["app.Log#*", "app.Main#note", "app.Probe#<init>", "app.Checked#check"],
    redirect: {
      "java.lang.System#nanoTime": "app.Shim#time",
      "java.util.Date#<init>(long)": "app.Shim#date",
      "app.Main#own": "app.Main.Near#own",
      "app.Main.Part#<init>": "app.Main.Near#part",
      "java.lang.String#trim": "app.Shim#trim",
      "java.util.List#clear": "app.Shim#clear",
      "java.util.List#stream": "app.Shim#stream",
    },
  });
  expect(variant.run()).toBe(runJava([await jarOf(edited(SOURCES), options)]));
});

describe("a redirect that cannot be made", () => {
  let jar: string;
  beforeAll(async () => {
    jar = await jarOf({
      "app/Main.java": `package app;
        public class Main { public static void main(String[] args) { System.out.println(args[0].trim()); } }`,
      "lib/Shim.java": `package lib;
        public class Shim {
          public String instance(String text) { return text; }
          public static Object vague(String text) { return text; }
          public static String bare() { return ""; }
          static String shy(String text) { return text; }
          public static String either(CharSequence text) { return ""; }
          public static String either(Comparable<String> text) { return ""; }
        }`,
    });
  });

  test.each([
    ["lib.Shin#bare", "lib.Shim"],
    ["lib.Shim#instance", "no static method of that name"],
    ["lib.Shim#vague", "declare it as static java.lang.String vague(java.lang.String)"],
    ["lib.Shim#bare", "does not fit"],
    ["lib.Shim#shy", "app.Main cannot access the target"],
    ["lib.Shim#either", "several of its overloads fit"],
  ])("to %s says: %s", async (target, text) => {
    const result = await attempt(jar, { redirect: { "java.lang.String#trim": target } });
    expect(result.said).toContain(text);
    expect(result.exitCode).toBe(2);
  });
});

test("real libraries link as before without their commonest calls", async () => {
  const cases = [
    ["postgresql", "java.util.logging.Logger#log", " FE=> Sync"],
    ["guava", "com.google.common.base.Preconditions#check*", "maximum size must not be negative"],
    ["kotlin-stdlib", "kotlin.jvm.internal.Intrinsics#check*", "(this as java.lang.String).toLowerCase()"],
  ] as const;
  const jars = [];
  for (const [name, selector, argument] of cases) {
    const result = await attempt(debianJar(name), { removeCalls: [selector] });
    expect(result.exitCode, result.said).toBe(0);
    expect(entriesHolding(await readJar(debianJar(name)), argument)).not.toEqual([]);
    expect(entriesHolding(await readJar(result.path), argument)).toEqual([]);
    jars.push([debianJar(name)], [result.path]);
  }
  const problems = linkProblemsOfEach(jars);
  expect(cases.flatMap((_, i) => newProblems(problems[2 * i], problems[2 * i + 1]))).toEqual([]);
});
