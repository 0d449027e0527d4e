// Holds `check` against the JVM. Each case is a client that is compiled against a library, and then meets a changed one.
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { check } from "../../src/commands/check.js";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.js";
import { compile, runJava, tempDir, writeJar } from "../support/java.js";

/** An `after` of "=" is the same library without its class `Gone`. Without `error`, the change is harmless. */
type Case = [name: string, before: string, after: string, body: string, error?: string];

const ICCE = "IncompatibleClassChangeError";
const A = "class A {}";
const CASES: Case[] = [
  ["missing class", A, "", "new A();", "NoClassDefFoundError"],
  ["missing array element", A, "", "Object o = new A[1][1];", "NoClassDefFoundError"],
  ["missing class literal", A, "", "Object o = A.class;", "NoClassDefFoundError"],
  ["missing cast type", A, "", 'Object o = ""; if (o instanceof A) return;', "NoClassDefFoundError"],
  ["missing superclass", A, "", "new A() {};", "NoClassDefFoundError"],
  ["missing interface", "interface I {}", "", "new I() {};", "NoClassDefFoundError"],
  [
    "missing supertype of a library class",
    "class Gone {} | class A extends Gone {}",
    "=",
    "new A();",
    "NoClassDefFoundError",
  ],
  [
    "missing catch type",
    "class E extends Error {}",
    "",
    "try { Thread.yield(); } catch (E e) {}",
    "NoClassDefFoundError",
  ],
  [
    "missing type of a lambda's parameter",
    A,
    "",
    "java.util.function.Consumer<A> c = a -> {};",
    "NoClassDefFoundError",
  ],
  [
    "missing type that only the verifier loads",
    "class B {} | class Gone extends B {} | class A { public static Gone get() { return null; } public static void put(B b) {} }",
    "=",
    "try { A.put(A.get()); } catch (LinkageError e) {}",
    "NoClassDefFoundError",
  ],
  ["class access", A, "package class A { public A() {} }", "new A();", "IllegalAccessError"],
  ["superclass access", A, "package class A { public A() {} }", "new A() {};", "IllegalAccessError"],
  ["abstract class", A, "abstract class A {}", "new A();", "InstantiationError"],
  ["missing method", "class A { public void m() {} }", A, "new A().m();", "NoSuchMethodError"],
  [
    "changed result",
    "class A { public void m() {} }",
    "class A { public int m() { return 0; } }",
    "new A().m();",
    "NoSuchMethodError",
  ],
  ["missing constructor", A, "class A { public A(int i) {} }", "new A();", "NoSuchMethodError"],
  ["missing field", "class A { public int f; }", "class A { public long f; }", "new A().f++;", "NoSuchFieldError"],
  [
    "missing method behind a reference",
    "class A { public static void m() {} }",
    A,
    "Runnable r = A::m;",
    "NoSuchMethodError",
  ],
  [
    "method now static",
    "class A { public void m() {} }",
    "class A { public static void m() {} }",
    "new A().m();",
    ICCE,
  ],
  [
    "method no longer static",
    "class A { public static void m() {} }",
    "class A { public void m() {} }",
    "A.m();",
    ICCE,
  ],
  ["field now static", "class A { public int f; }", "class A { public static int f; }", "new A().f++;", ICCE],
  [
    "private method",
    "class A { public void m() {} }",
    "class A { private void m() {} }",
    "new A().m();",
    "IllegalAccessError",
  ],
  [
    "protected field",
    "class A { public int f; }",
    "class A { protected int f; }",
    "new A().f++;",
    "IllegalAccessError",
  ],
  [
    "final field",
    "class A { public int f; }",
    "class A { public final int f = 1; }",
    "new A().f = 2;",
    "IllegalAccessError",
  ],
  [
    "class now an interface",
    "class A { public static void m() {} }",
    "interface A { static void m() {} }",
    "A.m();",
    ICCE,
  ],
  [
    "interface now a class",
    "interface A { static void m() {} }",
    "class A { public static void m() {} }",
    "A.m();",
    ICCE,
  ],
  ["superclass now an interface", A, "interface A {}", "new A() {};", ICCE],
  ["superinterface now a class", "interface A {}", A, "new A() {};", ICCE],
  ["final superclass", A, "final class A {}", "new A() {};", ICCE],
  [
    "final method",
    "class A { public void m() {} }",
    "class A { public final void m() {} }",
    "new A() { public void m() {} };",
    ICCE,
  ],
  ["sealed", "interface I {}", "sealed interface I permits A {} | final class A implements I {}", "new I() {};", ICCE],
  [
    "new abstract method",
    "interface I { default void m() {} }",
    "interface I { void m(); }",
    "((I) new I() {}).m();",
    "AbstractMethodError",
  ],
  [
    "new abstract method of a lambda's interface",
    "interface I { void l(); default void m() {} }",
    "interface I { void l(); void m(); }",
    "I i = () -> {}; i.m();",
    "AbstractMethodError",
  ],
  [
    "abstract method called through super",
    "class A { public void m() {} }",
    "abstract class A { public abstract void m(); }",
    "new A() { public void m() { super.m(); } }.m();",
    "AbstractMethodError",
  ],
  [
    "error that try-with-resources throws again",
    "class A { public void m() {} }",
    A,
    'try (var r = new java.io.StringReader("")) { new A().m(); }',
    "NoSuchMethodError",
  ],
  [
    "catch of another error",
    "class A { public void m() {} }",
    A,
    "try { new A().m(); } catch (NoSuchFieldError e) {} finally { Thread.yield(); }",
    "NoSuchMethodError",
  ],

  ["caught missing method", "class A { public void m() {} }", A, `try { new A().m(); } catch (${ICCE} e) {}`],
  ["caught missing class", A, "", "try { new A(); } catch (Throwable e) {}"],
  [
    "method moved up",
    "class A { public void m() {} }",
    "class B { public void m() {} } | class A extends B {}",
    "new A().m();",
  ],
  [
    "method moved to an interface",
    "class A { public void m() {} }",
    "interface I { default void m() {} } | class A implements I {}",
    "new A().m();",
  ],
  [
    "field moved to an interface",
    'class A { public static Object f = ""; }',
    'interface I { Object f = ""; } | class A implements I {}',
    "Object o = A.f;",
  ],
  [
    "missing type in a descriptor alone",
    "class Gone {} | class A { public static Gone m(Gone g) { return g; } }",
    "=",
    "A.m(A.m(null));",
  ],
  ["missing annotation type", "@interface N {}", "", "@N class Local {} new Local();"],
  ["owner of an inlined constant", "class A { public static final int N = 7; }", "", "System.identityHashCode(A.N);"],
  ["protected method from a subclass", "class A { protected void m() {} }", "=", "new A() { { m(); } };"],
  [
    "signature-polymorphic call and array clone",
    A,
    "=",
    "int[] a = (int[]) java.lang.invoke.MethodHandles.identity(int[].class).invokeExact(new int[1].clone());",
  ],
];

/** Classes are separated by `|`, and public unless they start with `package`. */
function library(i: number, classes: string) {
  const sources = classes.split(" | ").filter(Boolean);
  return sources.map((source) => [
    `lib${i}/${/(?:class|interface) (\w+)/.exec(source)![1]}.java`,
    `package lib${i}; ${`public ${source}`.replace("public package ", "")}`,
  ]);
}

const thrown: Record<"before" | "after", string[]> = { before: [], after: [] };
const reported: Record<"before" | "after", readonly Diagnostic[]> = { before: [], after: [] };

beforeAll(async () => {
  const folder = tempDir();
  const before = compile(Object.fromEntries(CASES.flatMap(([, classes], i) => library(i, classes))));
  const changed = compile(
    Object.fromEntries(CASES.flatMap(([, old, classes], i) => library(i, classes === "=" ? old : classes))),
  );
  const jars = {
    before: await writeJar(join(folder, "before.jar"), before),
    after: await writeJar(
      join(folder, "after.jar"),
      Object.fromEntries(Object.entries(changed).filter(([name]) => !name.endsWith("/Gone.class"))),
    ),
  };
  const clients = CASES.map(([, , , body], i) => [
    `use${i}/Use.java`,
    `package use${i}; import lib${i}.*; public class Use { public static void run() throws Throwable { ${body} } }`,
  ]);
  const main = `package app; public class Main { public static void main(String[] args) throws Exception {
    for (int i = 0; i < ${CASES.length}; i++) {
      try { Class.forName("use" + i + ".Use").getMethod("run").invoke(null); System.out.println("ok"); }
      catch (Throwable e) { System.out.println((e instanceof LinkageError ? e : e.getCause()).getClass().getSimpleName()); }
    } } }`;
  const classes = compile({ ...Object.fromEntries(clients), "app/Main.java": main }, { classpath: [jars.before] });
  const input = await writeJar(join(folder, "app.jar"), classes);
  for (const version of ["before", "after"] as const) {
    thrown[version] = runJava([input, jars[version]]).split("\n");
    reported[version] = (await check({ input, classpath: [jars[version]] })).diagnostics;
  }
});

test("with the library that they were compiled against, all run and none is reported", () => {
  expect(thrown.before).toEqual(CASES.map(() => "ok"));
  expect(reported.before).toEqual([]);
});

test.each(CASES.map(([name, , , , error], i) => ({ name, error, i })))("$name: $error", ({ name, error, i }) => {
  const own = reported.after.filter(({ place }) => place?.entry?.startsWith(`use${i}/`));
  const errors = own
    .filter(({ severity }) => severity === "error")
    .map(({ message }) => /\w+Error(?= on)/.exec(message)![0]);
  expect(thrown.after[i]).toBe(error ?? "ok");
  if (error) expect(errors).toContain(error);
  else expect(own.map(({ code }) => code)).toEqual(name.startsWith("caught") ? ["guarded"] : []);
});
