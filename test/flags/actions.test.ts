import { beforeAll, expect, test } from "vitest";
import { compile } from "../support/java.js";
import { attempt, jarOf, variantOf } from "../support/variant.js";

let jar: string;
beforeAll(async () => {
  jar = await jarOf({
    "app/Main.java": `package app;
      import java.util.concurrent.Callable;
      import jstrip.*;
      public class Main {
        @When(value = "pro", otherwise = Action.STUB) static class Stubbed implements Comparable<Stubbed> {
          static final String MADE = ((java.util.function.Supplier<String>) () -> "made").get();
          public int compareTo(Stubbed other) { Runnable task = () -> System.out.println("SECRET"); return 1; }
          native int outside();
        }
        @When(value = "pro", otherwise = Action.EMPTY) interface Emptied {
          static long wide(double a, long b) { return "SECRET".length(); }
          default int[] array() { return new int[1]; }
          default char letter() { return 'x'; }
          int left();
        }
        @When(value = "pro", otherwise = Action.STUB) enum Kind { ONE; String label() { return "SECRET"; } }
        static class Made {
          final String text;
          @When(value = "pro", otherwise = Action.STUB) Made() { text = "SECRET"; }
        }
        static void show(Callable<Object> call) {
          try { System.out.println(call.call()); } catch (Exception e) { System.out.println(e); }
        }
        public static void main(String[] args) {
          Emptied emptied = () -> 7;
          show(() -> Stubbed.MADE + Kind.valueOf("ONE") + Kind.values().length);
          show(() -> Emptied.wide(1, 2) + " " + emptied.array() + " " + (int) emptied.letter() + " " + emptied.left());
          show(() -> new Api.Hidden().get() + Api.Hidden.FIELD + Api.Old.class.isAnnotationPresent(Deprecated.class));
          show(() -> Api.class.getMethod("old").isAnnotationPresent(Deprecated.class));
          show(() -> ((Comparable<Stubbed>) new Stubbed()).compareTo(null));
          show(() -> new Stubbed().outside());
          show(Kind.ONE::label);
          show(Made::new);
        }
      }`,
    "app/Api.java": `package app;
      import jstrip.*;
      public class Api {
        @When(value = "pro", otherwise = Action.HIDE) public static class Hidden implements java.util.function.Supplier<String> {
          public static String FIELD = "field";
          public String get() { return "hidden"; }
        }
        @When(value = "pro", otherwise = Action.HIDE) public @interface Note { int value(); }
        @When(value = "pro", otherwise = Action.DEPRECATE) public static class Old {}
        @When(value = "pro", otherwise = Action.DEPRECATE) public static void old() {}
      }`,
  });
});

test("stubs throw, empty bodies return nothing, and hidden members still link", async () => {
  const variant = await variantOf(jar, { profiles: ["core"], define: { pro: false } });
  const thrown = 'java.lang.UnsupportedOperationException: Not available in the "core" build';
  expect(variant.run().split("\n")).toEqual([
    "madeONE1",
    "0 null 0 7",
    "hiddenfieldtrue",
    "true",
    ...Array(4).fill(thrown),
  ]);
});

test("javac refuses what is hidden, and warns of what is deprecated", async () => {
  const { path } = await variantOf(jar, { define: { pro: false } });
  const client = (body: string) => () =>
    compile(
      { "Client.java": `import app.Api; @Api.Note(1) class Client { void use(Api.Hidden hidden) { ${body} } }` },
      { classpath: [path], options: ["-Xlint:deprecation", "-Werror"] },
    );
  expect(client("((java.util.function.Supplier<String>) hidden).get();")).not.toThrow();
  expect(client("new Api.Hidden();\nhidden.FIELD.length();")).toThrow(/Client.java:1: error[^]*Client.java:2: error/);
  expect(client("Api.old(); new Api.Old();")).toThrow(
    /old\(\) in Api has been deprecated[^]*Old in Api has been deprecated/,
  );
});

test.each([
  [{ empty: ["app.Main.Made#<init>"] }, "a constructor can be stubbed, but not emptied"],
  [{ stub: ["app.Main.Made#text"] }, "a field has no body to stub"],
  [{ stub: ["app.Main.Emptied#left"] }, "an abstract method has no body to stub"],
])("%j is refused: %s", async (settings, text) => {
  const result = await attempt(jar, { define: { pro: true }, ...settings });
  expect(result.said).toContain(text);
  expect(result.exitCode).toBe(2);
});
