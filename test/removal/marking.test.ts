import { beforeAll, expect, test } from "vitest";
import { attempt, declarations, jarOf, type Settings } from "../support/variant.js";
import { readJar } from "../support/java.js";

let jar: string;
let everything: string[];
beforeAll(async () => {
  jar = await jarOf({
    "app/Tag.java": `package app;
      import java.lang.annotation.*;
      @Repeatable(Tag.All.class) public @interface Tag {
        enum Side { CLIENT, SERVER }
        Side[] value() default Side.SERVER; int level() default 1; String name() default "";
        @interface All { Tag[] value(); }
      }`,
    "app/Build.java":
      'package app; class Build { static final int LEVEL = 2; static final boolean FULL = Boolean.parseBoolean("false"); static final long NOW = System.nanoTime(); }',
    "app/Shop.java": `package app;
      public class Shop {
        @Tag({Tag.Side.CLIENT, Tag.Side.SERVER}) void both() {}
        @Tag(level = 2) @Tag(name = "x y") void repeated() {}
        @Tag(Tag.Side.CLIENT) int getCount;
        void getName() {} void log(int level) {} void log(String[] parts) {}
        @jstrip.When("Build.LEVEL > 1 && !app.Build.FULL && (!defined(tier) || tier >= '1.9')") void tiered() {}
        static class CartTest {}
      }`,
    "app/extra/package-info.java": '@app.Tag(name = "extra") package app.extra;',
    "app/extra/Addon.java": "package app.extra; class Addon {}",
    "app/extra/deep/Deep.java": "package app.extra.deep; class Deep {}",
    "app/extra/addon.txt": "addon",
    "app/extra/deep/deep.txt": "deep",
  });
  everything = await contents(jar);
});

async function contents(path: string) {
  const files = await readJar(path);
  return [
    ...declarations(files).filter((line) => !line.includes("<init>")),
    ...Object.keys(files).filter((name) => name.endsWith(".txt")),
  ];
}

async function removedBy(settings: Settings) {
  const { path, exitCode, said } = await attempt(jar, settings);
  expect(exitCode, said).toBe(0);
  const left = await contents(path);
  return everything
    .filter((line) => !left.includes(line))
    .map((line) => line.replace(/^app\/(Shop[.$])?| <.*|:\(\)V$/g, ""));
}

test.each([
  ["app.Shop.CartTest", ["CartTest"]],
  ["app.*Test", ["CartTest"]],
  ["app.Shop#get*", ["getCount:I", "getName"]],
  ["app.Shop#log(java.lang.String[])", ["log:([Ljava/lang/String;)V"]],
  ["@app.Tag(CLIENT)", ["both", "getCount:I"]],
  ["@app.Tag(level=2)", ["repeated"]],
  ['@app.Tag(name="x y")', ["repeated"]],
  ["@app.Tag(name=extra)", ["extra/Addon", "extra/package-info", "extra/addon.txt"]],
  ["app.extra.*", ["extra/Addon", "extra/package-info", "extra/addon.txt"]],
  ["app.extra.**", ["extra/Addon", "extra/deep/Deep", "extra/package-info", "extra/addon.txt", "extra/deep/deep.txt"]],
  ["app.Nothing?", []],
])("%s removes %j", async (selector, removed) => {
  expect(await removedBy({ remove: [selector] })).toEqual(removed);
});

test("a condition reads variables, versions and static final fields", async () => {
  expect(await removedBy({ define: { tier: "1.10" } })).toEqual([]);
  expect(await removedBy({ define: { tier: "1.8" } })).toEqual(["tiered"]);
  expect(await removedBy({ define: { "app.Build.FULL": true } })).toEqual(["tiered"]);
  expect(await removedBy({ removeResources: ["**/deep/*.txt"] })).toEqual(["extra/deep/deep.txt"]);
});

test.each([
  ["app.Shopp", "app.Shop"],
  ["Shop", "app.Shop"],
  ["app.Shop#lgo", "app.Shop#log"],
  ["app.Shop#log(long)", "app.Shop#log(int)"],
  ["@app.Tagg", "@app.Tag"],
  ["app.extar.**", "app.extra.**"],
])("%s matches nothing, and %s is suggested", async (selector, nearest) => {
  const { exitCode, diagnostics } = await attempt(jar, { remove: [selector] });
  expect([exitCode, diagnostics.map(({ help }) => help)]).toEqual([2, [`did you mean ${nearest}?`]]);
});

test("a variable that nothing reads is a warning, with the nearest that is read", async () => {
  expect((await attempt(jar, { define: { teir: 1 } })).said).toMatch(
    /^unused-variable: nothing reads the variable teir\n.*\ndid you mean tier\?/,
  );
});
