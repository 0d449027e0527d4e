import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { why } from "../../src/index.js";
import { compile, runJava, tempDir, writeJar } from "../support/java.js";
import { attempt, expectAsRecompiled, jarOf, variantOf } from "../support/variant.js";

describe("one program under each policy", () => {
  let jar: string;
  const remove = ["app.Main.Paid", "app.Main#licensed"];
  beforeAll(async () => {
    jar = await jarOf({
      "app/Main.java": `package app;
        import java.util.*;
        import java.util.function.*;
        public class Main {
          static class Paid { static String name() { return "SECRET"; } }
          static class Heir extends Paid {}
          static boolean licensed() { return "SECRET".isEmpty(); }
          static void take(Paid paid) {}
          static class Item implements Comparable<Item>, Supplier<String> {
            public int compareTo(Item other) { return licensed() ? 1 : 0; }
            public String get() { Supplier<String> inner = () -> Paid.name(); return inner.get(); }
            String own(boolean paid) { return paid ? Paid.name() : "own"; }
          }
          static class Inherited { public void run() { licensed(); } }
          static class Job extends Inherited implements Runnable {}
          static class Config {
            static final List<String> NAMES = new ArrayList<>(List.of("first"));
            static final Map<String, String> TABLE;
            static { Map<String, String> table = new HashMap<>(); table.put("SECRET key", Paid.name()); TABLE = table; }
            static { for (int i = 0; i < 2; i++) if (licensed()) NAMES.add("SECRET loop"); }
            static { NAMES.add("last"); }
          }
          static void attempt(Runnable action) { try { action.run(); System.out.println("ran"); } catch (UnsupportedOperationException e) { System.out.println(e.getMessage()); } }
          public static void main(String[] args) {
            attempt(() -> Collections.sort(Arrays.asList(new Item(), new Item())));
            attempt(((Supplier<String>) new Item())::get);
            attempt(new Job());
            System.out.println(Config.NAMES + " " + Config.class.getDeclaredFields().length + " " + Arrays.stream(Item.class.getDeclaredMethods()).anyMatch(m -> m.getName().equals("own")));
          }
        }`,
    });
  });

  test("error lists each use with its place, its cause and the ways out", async () => {
    const { exitCode, diagnostics, said } = await attempt(jar, { remove, profiles: ["core"] });
    expect(exitCode).toBe(1);
    expect(
      diagnostics.map(
        ({ message, place }) =>
          `${place?.line} ${message.replaceAll("app.Main", "M").replace(', which profile "core" removes', "")}`,
      ),
    ).toEqual([
      "6 M$Heir extends M$Paid",
      "8 M#take(M$Paid) is declared with M$Paid",
      "10 M$Item#compareTo(M$Item) uses M#licensed()",
      "11 M$Item#get() uses M$Paid",
      "12 M$Item#own(boolean) uses M$Paid",
      "14 M$Inherited#run() uses M#licensed()",
      "19 M$Config#<clinit>() uses M$Paid",
      "20 M$Config#<clinit>() uses M#licensed()",
    ]);
    expect(said).toMatch(/removed by remove app\.Main\.Paid\n.*--dangling cascade/);
  });

  test.each([
    ["cascade", false],
    ["throw", true],
  ] as const)(
    "%s keeps overrides as stubs, and takes whole statements out of a static initialiser",
    async (dangling, keepsOwn) => {
      const variant = await variantOf(jar, { remove, dangling, profiles: ["core"] });
      expect(variant.run().split("\n")).toEqual([
        ...Array(3).fill('Not available in the "core" build'),
        `[first, last] 1 ${keepsOwn}`,
      ]);
      expect([...variant.holding("Paid"), ...variant.holding("Heir"), ...variant.holding("licensed")]).toEqual([]);
    },
  );

  test("why gives the chain down to the selector", async () => {
    const { explanations } = await why({
      input: jar,
      config: false,
      selector: "app.Main.Config#TABLE",
      remove,
      dangling: "cascade",
    });
    expect(
      explanations.map(({ chain }) => chain.map(({ element, action, reason }) => `${element} ${action} ${reason}`)),
    ).toEqual([
      [
        "app.Main$Config#TABLE removed because its initialiser uses app.Main$Paid",
        "app.Main$Paid removed by remove app.Main.Paid",
      ],
    ]);
  });

  test("no policy may lose the main class, its main method, or what is kept", async () => {
    for (const settings of [
      { remove: ["app.Main"] },
      { remove: ["app.Main#attempt"] },
      { remove, keep: ["app.Main.Item#own"] },
      { remove, keep: ["app.Main.Heir"] },
    ]) {
      const { exitCode, codes, said } = await attempt(jar, { ...settings, dangling: "cascade" });
      expect([exitCode, codes], said).toEqual([1, ["lost-root"]]);
      expect(said).toContain("removed by remove app.Main");
    }
  });
});

test("a marked member uncovers the inherited one, and a cascade never does", async () => {
  const source = `package app;
    import jstrip.When;
    public class Main {
      @When("pro") static String paid() { return "SECRET"; } //-
      interface Greeter { default String greet() { return "default"; } }
      static class Base { int size = 1; static String kind() { return "base"; } String name() { return "base"; } static String hidden() { return "base"; } }
      static class Sub extends Base implements Greeter {
        @When("pro") int size = 2; //-
        @When("pro") static String kind() { return "SECRET"; } //-
        @When("pro") String name() { return "SECRET"; } //-
        @When("pro") public String greet() { return "SECRET"; } //-
        static String hidden() { return paid(); } //-
      }
      static String user() { return Sub.hidden(); } //-
      public static void main(String[] args) { Sub sub = new Sub(); System.out.println(sub.size + " " + Sub.kind() + " " + sub.name() + " " + sub.greet()); }
    }`;
  const { printed } = await expectAsRecompiled(
    { "app/Main.java": source },
    { define: { pro: false }, dangling: "cascade" },
  );
  expect(printed).toBe("1 base base default");
});

test("a call to a marked override of a generic method means the inherited one, unless the result was narrowed", async () => {
  const source = (call: string) => ({
    "app/Main.java": `package app;
      import jstrip.When;
      public class Main {
        interface Sink<T> { default void take(T item) { System.out.println("took " + item); } }
        static class Base<K, T> { T make(T item) { return item; } Object kind() { return 1; } }
        static class Middle<U> extends Base<Long, U> {}
        static class Sub extends Middle<String> implements Sink<String> {
          @When("pro") @Override String make(String item) { return "SECRET"; } //-
          @When("pro") @Override public void take(String item) { System.out.println("SECRET"); } //-
          @When("pro") @Override String kind() { return "SECRET"; } //-
        }
        static class Leaf extends Sub { String twice() { return super.make("a") + make("b"); } }
        public static void main(String[] args) { Leaf leaf = new Leaf(); leaf.make("c"); leaf.take(${call}); }
      }`,
  });
  const core = { define: { pro: false } };
  expect((await expectAsRecompiled(source('leaf.twice() + leaf.make("xyz").length()'), core)).printed).toBe("took ab3");
  expect((await attempt(await jarOf(source("leaf.kind()")), core)).said).toMatch(
    /dangling: .* uses app.Main\$Sub#kind/,
  );
});

test("a class or a lambda that loses an implementation gets a stub, or is an error", async () => {
  const jar = await jarOf({
    "app/Main.java": `package app;
      import jstrip.When;
      public class Main {
        interface Task extends Runnable { String name(); @When("pro") default void run() { System.out.println("SECRET"); } }
        static class Sorted implements Comparable<Sorted> { @When("pro") public int compareTo(Sorted other) { return "SECRET".length(); } }
        @SuppressWarnings({"unchecked", "rawtypes"}) public static void main(String[] args) {
          for (Runnable each : new Runnable[] { (Task) () -> "task", () -> ((Comparable) new Sorted()).compareTo(null) }) {
            try { each.run(); } catch (UnsupportedOperationException e) { System.out.println("stub"); }
          }
        }
      }`,
  });
  const { said } = await attempt(jar, { define: { pro: false } });
  expect(said).toMatch(/Sorted cannot implement java\.lang\.Comparable#compareTo/);
  expect(said).toMatch(/Task cannot implement java\.lang\.Runnable#run/);
  expect((await variantOf(jar, { define: { pro: false }, dangling: "throw" })).run()).toBe("stub\nstub");
});

test("a supertype that is nowhere to be found gives a warning and a stub", async () => {
  const library = await writeJar(
    join(tempDir(), "lib.jar"),
    compile({ "lib/Plugin.java": "package lib; public interface Plugin { void start(); }" }),
  );
  const source = `package app;
    public class Main implements lib.Plugin, Runnable {
      public void start() { System.out.println("SECRET"); }
      public void extra() { System.out.println("SECRET"); }
      public void run() {}
      public static void main(String[] args) { try { ((lib.Plugin) new Main()).start(); } catch (UnsupportedOperationException e) { System.out.println("stub"); } }
    }`;
  const jar = await jarOf({ "app/Main.java": source }, { classpath: [library] });
  const settings = { remove: ["app.Main#start", "app.Main#extra"], dangling: "cascade" } as const;
  const unsure = await variantOf(jar, settings, [library]);
  expect([unsure.run(), unsure.holding("extra")]).toEqual(["stub", ["app/Main.class"]]);
  expect(unsure.said).toMatch(/^unknown-supertype: lib\.Plugin /);
  const sure = await variantOf(jar, { ...settings, classpath: [library] }, [library]);
  expect([sure.run(), sure.holding("extra"), sure.codes]).toEqual(["stub", [], []]);
  expect((await variantOf(jar, { ...settings, classpath: [library], jdk: false }, [library])).said).toMatch(
    /^unknown-supertype: java\.lang\.Runnable /,
  );
  expect(runJava([(await attempt(jar, { remove: ["app.Main#extra"], jdk: false })).path, library])).toBe("SECRET");
});

test("a record component cannot go", async () => {
  const jar = await jarOf({ "app/Point.java": 'package app; record Point(int x, @jstrip.When("pro") int y) {}' });
  for (const dangling of ["error", "cascade"] as const)
    expect((await attempt(jar, { define: { pro: false }, dangling })).codes).toContain("cannot-remove");
});

test("a cascade through thousands of methods and classes ends", async () => {
  const count = 1500;
  const link = (i: number) =>
    `static class C${i} { static int f() { return C${i + 1}.f() + m${i}(); } } static int m${i}() { return m${i + 1}(); }`;
  const chain = Array.from({ length: count }, (_, i) => link(i)).join("\n");
  const jar = await jarOf({
    "app/Chain.java": `package app; class Chain { ${chain} static int m${count}() { return 0; } static class C${count} { static int f() { return 0; } } }`,
  });
  const { variants } = await variantOf(jar, { remove: [`app.Chain#m${count}`], dangling: "cascade" });
  expect(variants[0].changes.filter(({ action }) => action === "removed")).toHaveLength(2 * count + 1);
});
