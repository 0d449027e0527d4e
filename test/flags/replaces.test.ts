import { beforeAll, describe, expect, test } from "vitest";
import { attempt, expectAsRecompiled, jarOf, variantOf } from "../support/variant.js";
import { COMPILERS, HELPERS } from "./compilers.js";

const SOURCES = {
  "app/Main.java": `package app;
    import java.util.function.*;
    import jstrip.Replaces;
    public class Main {
      ${HELPERS}
      interface Source extends Supplier<String>, java.io.Serializable {}
      private static String own = "own";

      @Deprecated public synchronized String open(int depth) throws Exception {
        return ((Source) () -> "SECRET").get() + new Object() { String text = "SECRET"; }.text; //-
      } //-
      @Replaces(value = "open", when = "old") private String openSECRET(int depth) throws Exception { //-
        java.util.concurrent.Callable<String> again = () -> openSECRET(depth - 1); //-
        //+ java.util.concurrent.Callable<String> again = () -> open(depth - 1);
        if (depth > 0) return again.call();
        return copy((Source) () -> "copied ").get() + new Object() {}.getClass().getEnclosingMethod().getName();
      }
      @Replaces(value = "open", when = "!old") String unusedSECRET(int depth) { return ((Source) () -> "SECRET").get(); } //-

      interface Greeter {
        default String greet() {
          return "SECRET"; } //-
        @Replaces(value = "greet", when = "old") default String greetSECRET() { //-
          Supplier<String> text = () -> "hello"; return text.get();
        }
      }

      static class Nested { String name() { return "SECRET"; } } //-
      @Replaces(value = "Nested", when = "old") static class NestedSECRET { //-
      //+ static class Nested {
        String name() { return own + new Part().name; }
        class Part { private String name = getClass().getName(); }
      }

      enum Colour { RED, GREEN } //-
      @Replaces(value = "Colour", when = "old") enum ColourSECRET { BLUE, GREEN, RED } //-
      //+ enum Colour { BLUE, GREEN, RED }

      public static void main(String[] args) throws Exception {
        say(new Main().open(2) + " " + new Greeter() {}.greet());
        java.lang.reflect.Method open = Main.class.getMethod("open", int.class);
        say(open + " " + open.isAnnotationPresent(Deprecated.class));
        say(new Nested().name() + " " + Nested.class.getSimpleName() + " " + Nested.class.getDeclaringClass());
        for (Colour colour : Colour.values()) switch (colour) { case RED: say("red"); break; default: say(colour); }
        say(new Engine().start() + " " + new Engine.Gear().getClass().getDeclaringClass() + (new Engine() {} instanceof Runnable));
        for (Runnable service : java.util.ServiceLoader.load(Runnable.class)) service.run();
      }
    }`,
  "app/Engine.java": `package app;
    public class Engine implements Runnable {
      public void run() { System.out.println(start()); }
      public static class Gear {}
      static class SECRET {} //-
      public String start() { return "SECRET"; } //-
      //+ public String start() { return ((java.util.function.Supplier<String>) () -> getClass().getName()).get(); }
    }`,
  "legacy/EngineSECRET.java": `//- file
    package legacy;
    @jstrip.Replaces(value = "app.Engine", when = "old") public class EngineSECRET implements Runnable {
      public void run() { System.out.println(start()); }
      public static class Gear {}
      public String start() { return ((java.util.function.Supplier<String>) () -> getClass().getName()).get(); }
    }`,
  "META-INF/services/java.lang.Runnable": "app.Engine\n",
};

test.each(COMPILERS)("methods and classes are replaced as an edit would, from %s", async (_, options) => {
  const { printed } = await expectAsRecompiled(SOURCES, { define: { old: true } }, options);
  expect(printed).toContain("copied open hello\npublic synchronized");
});

describe("a replacement that its users cannot live with", () => {
  let jar: string;
  beforeAll(async () => {
    jar = await jarOf({
      "app/Main.java": `package app;
        import jstrip.Replaces;
        public class Main {
          static int size() { return 1; }
          @Replaces(value = "size", when = "kind == 'rivals'") static int one() { return 2; }
          @Replaces(value = "size", when = "kind == 'rivals'") static int two() { return 3; }
          static Runnable task() { return new Task(); }
          public static void main(String[] args) {
            System.out.println(new Tool().use() + Names.NAME + Names.LIMIT + Names.get() + task().getClass());
            for (Runnable each : java.util.ServiceLoader.load(Runnable.class)) System.out.println(each.getClass());
          }
          public static class Task implements Runnable { public void run() {} }
          @Replaces(value = "Task", when = "kind == 'listed'") public static class Listed implements Runnable { public void run() {} }
          @Replaces(value = "Task", when = "kind == 'unrelated'") public static class Unrelated { public void run() {} }
        }
        class Tool { String use() { return "tool"; } }
        @Replaces(value = "Tool", when = "kind == 'lacks'") class Lacks {}
        @Replaces(value = "Tool", when = "kind == 'static'") class Static { static String use() { return ""; } }
        @Replaces(value = "Tool", when = "kind == 'private'") class Private { private String use() { return ""; } }
        @Replaces(value = "Tool", when = "kind == 'abstract'") abstract class Abstract { abstract String use(); }
        @Replaces(value = "Main", when = "kind == 'mainless'") class Mainless {}
        @Replaces(value = "Main.Listed", when = "kind == 'unserving'") class Unserving {}
        class Names { static final String NAME = "new"; static final int LIMIT = 1; static int get() { return 0; } }
        class Reader { String name() { return Names.NAME; } }
        @Replaces(value = "Names", when = "kind == 'string'")
        class Renamed { static final String NAME = "old"; static final int LIMIT = 1; static int get() { return 0; } }
        @Replaces(value = "Names", when = "kind == 'number'")
        class Raised { static final String NAME = "new"; static final int LIMIT = 2; static int get() { return 0; } }`,
      "META-INF/services/java.lang.Runnable": "app.Main$Listed\n",
    });
  });

  test.each([
    ["rivals", 1, "both hold"],
    ["lacks", 1, "the replacement of app.Tool lacks it"],
    ["static", 1, "would be static"],
    ["private", 1, "out of its reach"],
    ["abstract", 1, "would be abstract"],
    ["unrelated", 1, "as a java.lang.Runnable, which it would no longer be"],
    ["mainless", 1, "which is kept as the manifest's Main-Class"],
    ["unserving", 1, "lists app.Main$Listed, which would no longer be a java.lang.Runnable"],
    ["string", 1, "changes app.Names#NAME, a compile-time constant"],
    ["number", 0, "changes app.Names#LIMIT, a compile-time constant"],
  ])("%s is exit %i: %s", async (kind, exitCode, text) => {
    const result = await attempt(jar, { define: { kind } });
    expect(result.said).toContain(text);
    expect(result.exitCode).toBe(exitCode);
  });

  test("a service file follows a replacement to its new name", async () => {
    const variant = await variantOf(jar, { define: { kind: "listed" } });
    expect(variant.holding("Listed")).toEqual([]);
    expect(variant.run()).toBe("toolnew10class app.Main$Task\nclass app.Main$Task");
  });
});
