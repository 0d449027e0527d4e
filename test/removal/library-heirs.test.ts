// A library that extends the input's classes, and that the input uses in turn.
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, manifest, tempDir, writeJar } from "../support/java.js";
import { attempt, variantOf } from "../support/variant.js";

async function split(main: string) {
  const classes = Object.entries(
    compile({
      "core/Base.java": `package core;
        public class Base { public String extra() { return "extra"; } protected String name() { return "base"; } private void SECRET_unused() {} }`,
      "lib/Middle.java": `package lib; public class Middle extends core.Base { public String toString() { return name(); } }`,
      "app/Main.java": `package app;
        public class Main { static class Leaf extends lib.Middle {} public static void main(String[] args) { ${main} } }`,
    }),
  );
  const part = (isLibrary: boolean) =>
    Object.fromEntries(classes.filter(([name]) => name.startsWith("lib/") === isLibrary));
  const library = await writeJar(join(tempDir(), "lib.jar"), part(true));
  const jar = await writeJar(join(tempDir(), "app.jar"), { ...manifest({ "Main-Class": "app.Main" }), ...part(false) });
  return { jar, classpath: [library] };
}

test.each(["Leaf", "lib.Middle"])("a removed member is dangling when it is used through %s", async (type) => {
  const { jar, classpath } = await split(
    `try { System.out.print(new ${type}().extra()); } catch (RuntimeException e) { System.out.print("gone"); }`,
  );
  const remove = ["core.Base#extra()", "core.Base#SECRET_unused()"];
  expect((await attempt(jar, { remove, classpath })).said).toMatch(/^dangling: .*uses core.Base#extra\(\)/);
  const variant = await variantOf(jar, { remove, classpath, dangling: "throw" }, classpath);
  expect(variant.run()).toBe("gone");
  expect(variant.holding("extra")).toEqual([]);
});

test.each(["Leaf", "lib.Middle"])("shrinking keeps what %s inherits", async (type) => {
  const { jar, classpath } = await split(`System.out.print(new ${type}());`);
  expect((await variantOf(jar, { shrink: true, classpath }, classpath)).run()).toBe("base");
});

test("the supertype cannot go or move while the result names the library's class", async () => {
  const { jar, classpath } = await split("System.out.print(new Leaf());");
  expect((await attempt(jar, { remove: ["core.Base"], dangling: "throw", classpath })).said).toMatch(
    /^cannot-remove: app.Main\$Leaf uses lib.Middle of the classpath, a subtype of core.Base/,
  );
  expect((await attempt(jar, { relocate: { core: "moved" }, classpath })).said).toMatch(
    /^relocate: core.Base cannot move, since lib.Middle of the classpath is its subtype/,
  );
  const both = await variantOf(jar, { remove: ["core.Base", "lib.Middle"], dangling: "throw", classpath });
  expect(both.holding("Middle")).toEqual([]);
});
