import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, debianJar, jdkTool, manifest, runJava, tempDir, writeJar } from "../support/java.js";
import { linkProblemsOfEach, newProblems } from "../support/links.js";
import { attempt, jarOf, variantOf } from "../support/variant.js";

describe.each([
  ["javac", {}],
  ["ecj", { compiler: "ecj" as const }],
])("compiled by %s", (_, options) => {
  test("names, strings, resources, services and the manifest move, and look-alikes do not", async () => {
    const classes = compile(
      {
        "shop/core/Aa.java":
          "package shop.core; public class Aa<T> implements Runnable { public class Inner {} public void run() { System.out.println(getClass().getName()); } }",
        "shop/core/BB.java": "package shop.core; public class BB {}",
        "shop/corex/Other.java": "package shop.corex; public class Other {}",
        "shop/core/Main.java": `package shop.core;
          import java.io.*;
          import java.lang.invoke.MethodType;
          import java.util.*;
          public class Main {
            static Aa<String>.Inner[] nested;
            interface Maker extends java.util.function.Supplier<Aa<?>>, Serializable {}
            static String kind(String name) {
              switch (name) {
                case "shop.core.Aa": return "first";
                case "shop.core.BB": return "second";
                case "new.home.C#": return "collides";
                case "shop.core.C#": return "stays";
                default: return "none";
              }
            }
            public static void main(String[] args) throws Exception {
              System.out.println(Main.class.getDeclaredField("nested").getGenericType() + " " + new shop.corex.Other().getClass().getName());
              for (String name : new String[] {Aa.class.getName(), BB.class.getName(), "new.home.C#", "shop.core.C#", "?"}) System.out.print(kind(name) + " ");
              System.out.println(MethodType.fromMethodDescriptorString("(Lshop/core/BB;)V", Main.class.getClassLoader()).parameterType(0).getName());
              System.out.println(Class.forName("[Lshop.core.BB;").getName() + " " + Class.forName("shop.core." + "BB".trim()).getName());
              System.out.println("shop.core.timeout shop shop.core.Missing".length() + " shop.core.Missing".trim() + " " + (Main.class.getResource("/shop/core/BB.class") != null));
              System.out.println(ResourceBundle.getBundle("shop.core.texts").getString("hello") + " " + (Main.class.getResource("texts.properties") != null));
              ServiceLoader.load(Runnable.class).forEach(Runnable::run);
              ByteArrayOutputStream bytes = new ByteArrayOutputStream();
              try (ObjectOutputStream out = new ObjectOutputStream(bytes)) { out.writeObject((Maker) Aa::new); }
              ((Maker) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject()).get().run();
            }
          }`.replaceAll("new.home", "next.home"),
        "shop/core/texts.properties": "hello=hi",
        "META-INF/services/java.lang.Runnable": "shop.core.Aa # the one\r\n",
        "META-INF/spring.factories": "x=shop.core.BB",
      },
      options,
    );
    const jar = await writeJar(join(tempDir(), "app.jar"), {
      ...manifest({ "Main-Class": "shop.core.Main" }),
      ...classes,
    });
    const variant = await variantOf(jar, { relocate: { "shop.core": "next.home" } });
    expect(jdkTool("java", ["-jar", variant.path]).output.trim().split(/\r?\n/)).toEqual([
      "next.home.Aa<java.lang.String>$Inner[] shop.corex.Other",
      "first second collides stays none next.home.BB",
      "[Lnext.home.BB; next.home.BB",
      "40shop.core.Missing true",
      "hi true",
      "next.home.Aa",
      "next.home.Aa",
    ]);
    expect(variant.holding("shop/core/")).toEqual([]);
    expect(variant.said).toMatch(/^leftover-name: META-INF\/spring\.factories spells shop\.core\.BB/);
  });
});

test("a single class moves with its nested classes, unless that breaks access or collides", async () => {
  const jar = await jarOf({
    "app/Main.java": `package app;
      public class Main {
        public static void main(String[] args) { System.out.println(new Open.Part().getClass().getName() + " " + new Open.Part().getClass().getSimpleName() + " " + Closed.value() + " " + "Word"); }
      }`,
    "app/Open.java": "package app; public class Open { public static class Part {} }",
    "app/Closed.java": "package app; public class Closed { static int value() { return 1; } }",
    "Word.java": "public class Word {}",
  });
  expect((await variantOf(jar, { relocate: { "app.Open": "lib.Moved", Word: "lib.Word" } })).run()).toBe(
    "lib.Moved$Part Part 1 Word",
  );
  expect((await variantOf(jar, { relocate: { "app.Open.Part": "app.Open.Piece" } })).run()).toBe(
    "app.Open$Piece Piece 1 Word",
  );
  for (const [relocate, cause] of [
    [{ "app.Closed": "lib.Closed" }, /app\.Main uses app\.Closed#value\(\), which is not public/],
    [{ "app.Open": "app.Closed" }, /app\.Closed and app\.Open would both become app\.Closed/],
    [{ "app.Open.Part": "lib.Part" }, /cannot move out of app\.Open/],
  ] as const) {
    const { exitCode, said } = await attempt(jar, { relocate });
    expect([exitCode, said]).toEqual([1, expect.stringMatching(cause)]);
  }
  expect((await attempt(jar, { relocate: { ap: "x" } })).said).toMatch(/^unused-relocation:.*\n.*\ndid you mean app\?/);
});

test("a relocated module still provides its services", async () => {
  const jar = await jarOf({
    "module-info.java": "module shop { exports app; uses app.Main.Api; provides app.Main.Api with app.Main.Impl; }",
    "app/Main.java": `package app;
      public class Main {
        public interface Api {}
        public static class Impl implements Api {}
        public static void main(String[] args) { System.out.println(java.util.ServiceLoader.load(Api.class).findFirst().get().getClass().getName()); }
      }`,
  });
  const { path } = await variantOf(jar, { relocate: { app: "moved.app" } });
  expect(jdkTool("java", ["-p", path, "-m", "shop/moved.app.Main"]).output.trim()).toBe("moved.app.Main$Impl");
});

test("relocated Guava links and runs a client", async () => {
  const { path } = await attempt(debianJar("guava"), { relocate: { "com.google": "shaded.google" } });
  const [before, after] = linkProblemsOfEach([[debianJar("guava")], [path]]);
  expect(
    newProblems(
      before,
      after.map((problem) => problem.replace(/shaded([./])google/g, "com$1google")),
    ),
  ).toEqual([]);
  const source = `package app;
    public class Main {
      public static void main(String[] args) throws Exception {
        System.out.println(shaded.google.common.cache.CacheBuilder.newBuilder().build().get("key", () -> shaded.google.common.util.concurrent.Futures.immediateFuture("value").get()));
      }
    }`;
  expect(runJava([await jarOf({ "app/Main.java": source }, { classpath: [path] }), path])).toBe("value");
});

test("a relocated JDBC driver is still found, and works", async () => {
  const { path, exitCode } = await attempt(debianJar("h2"), { relocate: { "org.h2": "shaded.h2" } });
  expect(exitCode).toBe(0);
  const source = `package app;
    public class Main {
      public static void main(String[] args) throws Exception {
        try (var connection = java.sql.DriverManager.getConnection("jdbc:h2:mem:"); var rows = connection.createStatement().executeQuery("select 6 * 7")) {
          System.out.println(connection.getClass().getName() + " " + (rows.next() ? rows.getInt(1) : 0));
        }
      }
    }`;
  expect(runJava([await jarOf({ "app/Main.java": source }), path])).toBe("shaded.h2.jdbc.JdbcConnection 42");
});
