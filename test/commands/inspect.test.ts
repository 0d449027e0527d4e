import { join } from "node:path";
import { expect, test } from "vitest";
import { inspect } from "../../src/commands/inspect.js";
import { compile, debianJar, jdkTool, manifest, tempDir, writeJar } from "../support/java.js";

const classes = compile({
  "app/pro/package-info.java": `@jstrip.When(value = "pro", subpackages = true) package app.pro;`,
  "app/Features.java": `package app; import jstrip.*;
    public class Features {
      enum Tier { FREE, GOLD }
      public static final boolean DEBUG = false;
      @Flag("tier") static final Tier TIER = Tier.GOLD;
      @Flag("seats") static int seats() { return 1; }
    }`,
  "app/Main.java": `package app; import jstrip.*;
@Keep public final class Main implements Runnable {
  @When(value = "region == 'eu' && Features.DEBUG && defined(seats)", otherwise = Action.STUB)
  public void run() {}
  @Replaces(value = "run", when = "release >= 11 || app.Features.DEBUG || build.fast") void run11() {}
  static float pick(int key) throws Exception {
    try { switch (key) { case 1: return 0.1f; default: return "a\\n".length(); } }
    catch (Error e) { return new int[300].length; }
  }
}`,
});
const layer = { "META-INF/versions/21/app/Main.class": classes["app/Main.class"] };
const input = await writeJar(join(tempDir(), "app.jar"), {
  ...manifest({ "Multi-Release": "true" }),
  ...classes,
  ...layer,
  "a.txt": "",
});

test("it lists markers, flags, variables, versions and layers", async () => {
  expect(await inspect({ input })).toEqual({
    exitCode: 0,
    diagnostics: [],
    classCount: 5,
    resourceCount: 2,
    versions: [{ major: 61, release: 17, classes: 5 }],
    layers: [{ release: 21, entries: 1 }],
    markers: [
      { element: "app.Main", marker: "@Keep" },
      {
        element: "app.Main#run()",
        marker: `@When(value = "region == 'eu' && Features.DEBUG && defined(seats)", otherwise = Action.STUB)`,
      },
      {
        element: "app.Main#run11()",
        marker: '@Replaces(value = "run", when = "release >= 11 || app.Features.DEBUG || build.fast")',
      },
      { element: "app.pro", marker: '@When(value = "pro", subpackages = true)' },
    ],
    flags: [
      { element: "app.Features#TIER", variable: "tier", type: "app.Features$Tier" },
      { element: "app.Features#seats()", variable: "seats", type: "int" },
    ],
    variables: Object.entries({ "build.fast": true, pro: true, region: "eu", release: 11, seats: 0, tier: "FREE" }).map(
      ([name, example]) => ({ name, example }),
    ),
    classes: [],
  });
});

test("a selected method is disassembled, in each layer", async () => {
  const { classes: selected } = await inspect({ input, selector: "app.Main#pick" });
  expect(selected.map(({ entry }) => entry)).toEqual(["app/Main.class", "META-INF/versions/21/app/Main.class"]);
  expect(selected[0].declaration).toBe("@Keep public final class app.Main implements java.lang.Runnable");
  expect(selected[0].members).toEqual([
    {
      declaration: "static float pick(int) throws java.lang.Exception",
      code: [
        " 0: iload_0  // line 7",
        " 1: lookupswitch",
        "      case 1: 20",
        "      default: 23",
        "20: ldc 0.1f",
        "22: freturn",
        '23: ldc "a\\n"',
        "25: invokevirtual java.lang.String#length(): int",
        "28: i2f",
        "29: freturn",
        "30: astore_1  // line 8",
        "31: sipush 300",
        "34: newarray int",
        "36: arraylength",
        "37: i2f",
        "38: freturn",
        "try 0 to 22, catch java.lang.Error at 30",
        "try 23 to 29, catch java.lang.Error at 30",
      ],
    },
  ]);
});

test("offsets and mnemonics are those that javap prints", async () => {
  const names = ["math.LongMath", "base.Utf8", "collect.Streams"].map((name) => `com.google.common.${name}`);
  const instructions = (lines: string[]) => lines.flatMap((line) => /^ *(\d+: [a-z]\w+)/.exec(line)?.[1] ?? []);
  const guava = debianJar("guava");
  const results = await Promise.all(names.map((selector) => inspect({ input: guava, selector })));
  const ours = instructions(results.flatMap(({ classes: [cls] }) => cls.members.flatMap(({ code }) => code)));
  expect(ours.length).toBeGreaterThan(2000);
  expect(ours).toEqual(instructions(jdkTool("javap", ["-c", "-p", "-cp", guava, ...names]).stdout.split("\n")));
});

test("an annotation selects its carriers, and a selector that matches nothing is exit 2", async () => {
  const { classes: selected } = await inspect({ input, selector: "@jstrip.Flag(seats)" });
  expect(selected.flatMap(({ members }) => members.map(({ declaration }) => declaration))).toEqual([
    '@Flag("seats") static int seats()',
  ]);
  expect(await inspect({ input, selector: "app.Mian" })).toMatchObject({
    exitCode: 2,
    diagnostics: [{ code: "selector", help: "did you mean app.Main?" }],
  });
  expect(await inspect({ input, selector: "app.Mian?" })).toMatchObject({ exitCode: 0, classes: [] });
});

test("an annotation selector sees an element's default, as in a build", async () => {
  const marked = await writeJar(
    join(tempDir(), "marked.jar"),
    compile({
      "app/Tier.java": "package app; @interface Tier { int value() default 2; } @Tier class A {} @Tier(3) class B {}",
    }),
  );
  const { classes } = await inspect({ input: marked, selector: "@app.Tier(2)" });
  expect(classes.map(({ entry }) => entry)).toEqual(["app/A.class"]);
});
