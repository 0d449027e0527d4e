// One compilation, packed for several releases.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build } from "../../src/index.js";
import { compile, entriesHolding, projectRoot, readJar, tempDir } from "../support/java.js";
import { linkProblems } from "../support/links.js";
import { attempt, type Settings } from "../support/variant.js";
import {
  built,
  expectValid,
  java,
  layersIn,
  MAIN,
  matching,
  namesIn,
  printedOn,
  saved,
  under,
  zipOf,
} from "./support.js";

const classes = compile(
  {
    "app/Main.java": `package app;
      import jstrip.*;
      public class Main {
        @Flag("pro") static final boolean PRO = Boolean.parseBoolean("true");
        public static void main(String[] args) {
          java.nio.ByteBuffer.allocate(1).flip();
          System.out.print(new lib.Text().kind() + " " + lib.Text.Inner.level() + (PRO ? new paid.SECRET() : ""));
        }
      }`,
    "lib/Text.java": `package lib;
      import jstrip.*;
      public class Text {
        public String kind() { return new Object() { public String toString() { return "old"; } }.toString(); }
        @Replaces(value = "kind", when = "release >= 11") private String kind11() { return Modern.name(); }
        public void unused() { new paid.SECRET(); }
        public static class Inner {
          @Flag("release") static int release() { return 0; }
          public static String level() { System.out.flush(); return release() >= 17 ? "high" : "low"; }
        }
      }`,
    "lib/Modern.java": `package lib;
      @jstrip.When("release >= 11") class Modern { static String name() { return " new ".strip(); } }`,
    "paid/SECRET.java": "package paid; public class SECRET {}",
    "extra/package-info.java": '@jstrip.When("release >= 11") package extra;',
    "extra/data.txt": "for 11",
    "slip/Slip.java": 'package slip; public class Slip { Runnable task() { return () -> "".isBlank(); } }',
    "slip/Late.java": 'package slip; public class Late { @jstrip.When("release >= 11") public void late() {} }',
    "slip/Early.java": `package slip;
      class Early { @jstrip.When("release < 11") public static class Task implements Runnable { public void run() {} } }`,
  },
  { options: ["-source", "8", "-target", "8", "-g"] },
);
const app = { ...MAIN, ...matching(classes, /^(?!slip)/) };
const PRO: Settings = { define: { pro: true } };
const attemptWith = (pattern: RegExp, settings: Settings, more = {}): ReturnType<typeof attempt> =>
  attempt(saved(zipOf({ ...matching(classes, pattern), ...more })), { releases: [8, 11], ...settings });

test("flags, removal, relocation, shrinking and releases work together", async () => {
  const { path, codes } = await built(app, {
    define: { pro: false },
    remove: ["paid.**"],
    dangling: "cascade",
    relocate: { lib: "app.shaded" },
    shrink: true,
    releases: [8, 11, 15, 17],
  });
  expect(codes).toEqual([]);
  expect(layersIn(path)).toEqual([
    "11/app/shaded/Modern.class",
    "11/app/shaded/Text.class",
    "11/extra/data.txt",
    "17/app/shaded/Text$Inner.class",
    "17/app/shaded/Text.class",
  ]);
  const files = await readJar(path);
  expect(["SECRET", "lib/", "jstrip", "unused"].flatMap((text) => entriesHolding(files, text))).toEqual([]);
  expect(files["app/Main.class"].includes("()Ljava/nio/Buffer;")).toBe(true);
  expect(printedOn(path, [8, 11, 17])).toEqual(["old low", "new low", "new high"]);
  expectValid(path);
  // The anonymous class of the old body stays in sight of a newer JVM, though its outer class has forgotten it.
  expect(entriesHolding(files, "old")).toEqual(["app/shaded/Text$1.class"]);
  expect(linkProblems(path)).toEqual([expect.stringMatching(/^app\/shaded\/Text\$1: .*disagree on InnerClasses/)]);
});

test.each<Settings>([
  { releases: [11] },
  { releases: [8, 17], apiOnly: true, remove: ["lib.Modern"], dangling: "throw" },
])("%j needs no layer, and the manifest does not claim one", async (settings) => {
  const { path } = await built(app, { ...PRO, manifest: { "Multi-Release": "true" }, ...settings });
  expect(layersIn(path)).toEqual([]);
  expect(entriesHolding(await readJar(path), "Multi-Release")).toEqual([]);
});

test("an input that holds only classes gets a manifest for its layers, and only that input", async () => {
  const cwd = tempDir();
  saved(zipOf(matching(classes, /^(app|paid)/)), "app.jar", cwd);
  saved(zipOf(matching(classes, /^lib/)), "lib.jar", cwd);
  expect(await build({ cwd, inputs: ["app.jar", "lib.jar"], ...PRO, releases: [8, 11] })).toMatchObject({
    exitCode: 0,
  });
  expect(namesIn(join(cwd, "app-stripped.jar"))).toEqual(["app/Main.class", "paid/SECRET.class"]);
  expect(entriesHolding(await readJar(join(cwd, "lib-stripped.jar")), "Multi-Release: true")).toHaveLength(1);
});

test("new API in an old layer is exit 1, unless it is ignored by the name that its source has", async () => {
  const relocate = { slip: "moved" };
  expect((await attemptWith(/Slip/, { relocate })).said).toMatch(
    /^link: java.lang.String#isBlank.*Java 8.*slip\/Slip.java:1/s,
  );
  for (const selector of ["slip.Slip#task", "slip.*", "java.lang.String#isBlank"])
    expect((await attemptWith(/Slip/, { relocate, ignore: [selector] })).said).toBe("");
  expect((await attemptWith(/Slip/, { ignore: ["slip.Slap"] })).codes).toEqual(["selector"]);
});

test("without a JDK the layers are the same, and a warning says what is unchecked", async () => {
  const [checked, unchecked] = [
    await built(app, { ...PRO, releases: [8, 11] }),
    await built(app, { ...PRO, releases: [8, 11], jdk: false }),
  ];
  expect(unchecked.codes).toEqual(["unchecked-release"]);
  expect(readFileSync(unchecked.path)).toEqual(readFileSync(checked.path));
});

test("what layers cannot express is refused", async () => {
  expect((await attemptWith(/Late/, {})).said).toMatch(/^api-mismatch: slip.Late#late/);
  const service = { "META-INF/services/java.lang.Runnable": "slip.Early$Task\n" };
  expect((await attemptWith(/Early/, {}, service)).said).toMatch(/^api-mismatch: META-INF\/services/);
  expect((await attemptWith(/^paid/, { releases: [7, 11] })).codes).toEqual(["class-version"]);
  const war = under("WEB-INF/classes/", matching(classes, /^(lib|paid)/));
  expect((await attemptWith(/^$/, {}, war)).said).toContain("cannot have layers");
  const dormant = under("META-INF/versions/9/", matching(classes, /^paid/));
  expect((await attemptWith(/^(lib|paid)/, {}, dormant)).said).toContain("would bring that to life");
  expect((await attemptWith(/^(lib|paid)/, { removeResources: ["META-INF/versions/**"] }, dormant)).said).toBe("");
});

const { "module-info.class": descriptor } = compile({
  "module-info.java": "module app { exports lib; exports paid; }",
  "lib/A.java": "package lib; class A {}",
  "paid/A.java": "package paid; class A {}",
});

test.each([
  ["module-info.class", 55],
  ["META-INF/versions/17/module-info.class", 61],
])("%s stays where it is, readable for every release that sees it", async (name, major) => {
  const multiRelease = { "META-INF/MANIFEST.MF": "Multi-Release: true\n" };
  const settings: Settings = {
    define: { pro: false },
    remove: ["paid.**"],
    dangling: "cascade",
    relocate: { lib: "to" },
  };
  const { path } = await built({ ...app, ...multiRelease, [name]: descriptor }, { ...settings, releases: [8, 11, 17] });
  expect(namesIn(path).filter((each) => each.endsWith("module-info.class"))).toEqual([name]);
  expect((await readJar(path))[name].readUInt16BE(6)).toBe(major);
  expect(java("-p", path, "-m", "app/app.Main")).toBe("new high");
  expectValid(path);
});

test("the demo's multi-release profile gives one layer", async () => {
  const [cwd, output] = [join(projectRoot, "jars"), join(tempDir(), "demo.jar")];
  const result = await build({ cwd, inputs: ["demo.jar"], profiles: ["multi-release"], output });
  expect(result).toMatchObject({ exitCode: 0, diagnostics: [] });
  expect(new Set(layersIn(output).map((name) => name.split("/")[0]))).toEqual(new Set(["11"]));
  expectValid(output);
});
