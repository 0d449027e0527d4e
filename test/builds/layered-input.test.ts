// Inputs that are multi-release JARs already.
import { join } from "node:path";
import { expect, test } from "vitest";
import { merge } from "../../src/index.js";
import { compile, debianJar, entriesHolding, manifest, readJar, tempDir } from "../support/java.js";
import { linkProblemsOfEach, newProblems } from "../support/links.js";
import { attempt, type Settings } from "../support/variant.js";
import { built, expectValid, layersIn, matching, namesIn, printedOn, saved, under, zipOf } from "./support.js";

const shared = {
  "app/Main.java": `package app;
    public class Main {
      @jstrip.Flag("pro") public static final boolean PRO = Boolean.parseBoolean("true");
      public static void main(String[] args) throws Exception {
        System.out.print(lib.Impl.name() + " " + (char) lib.Impl.class.getResourceAsStream("mark.txt").read());
        for (Runnable plugin : java.util.ServiceLoader.load(Runnable.class)) plugin.run();
      }
    }`,
  "lib/Same.java":
    'package lib; public class Same implements Runnable { public void run() { System.out.print("!"); } }',
  "paid/SECRET.java": "package paid; public class SECRET {}",
};
const root = compile(
  {
    ...shared,
    "lib/Impl.java": `package lib;
      public class Impl {
        public static String name() { return app.Main.PRO ? "SECRET 8" : "eight"; }
        @jstrip.When("pro") public static String key() { return "SECRET key 8"; }
        @jstrip.When("pro") private Object old() { return new Object() { String text = "SECRET inside"; }; }
        public static void bill() {}
      }`,
  },
  { options: ["--release", "8"] },
);
const eleven = compile(
  {
    ...shared,
    "lib/Impl.java": `package lib;
      public class Impl {
        public static String name() { return app.Main.PRO ? "SECRET 11" : Helper.name(); }
        public static String key() { return "SECRET key 11"; }
        public static void bill() { new paid.SECRET(); }
      }
      class Helper { static String name() { return "eleven"; } }
      @jstrip.When("pro") class SECRETPlugin implements Runnable { public void run() {} }`,
  },
  { options: ["--release", "11"] },
);
const SERVICE = "META-INF/services/java.lang.Runnable";
const input = {
  ...manifest({ "Main-Class": "app.Main", "Multi-Release": "true" }),
  ...root,
  "lib/mark.txt": "r",
  [SERVICE]: "lib.Same\nlib.SECRETPlugin\n",
  ...under("META-INF/versions/11/", {
    ...matching(eleven, /Impl|Helper|Plugin/),
    ...matching(root, /Same/),
    "lib/mark.txt": "v",
    // The JVM reads neither of these.
    [SERVICE]: "no.Such\n",
    "META-INF/MANIFEST.MF": "Main-Class: no.Such\n",
  }),
  "META-INF/versions/7/lib/mark.txt": "never read",
};
const FREE: Settings = { define: { pro: false }, remove: ["paid.**"], dangling: "cascade" };

test.each<Settings>([{}, { relocate: { lib: "to.lib" }, shrink: true }, { releases: [8, 17] }])(
  "with %j, every layer is stripped and runs",
  async (settings) => {
    const { path } = await built(input, { ...FREE, ...settings });
    const files = await readJar(path);
    expect(["SECRET", "bill"].flatMap((text) => entriesHolding(files, text))).toEqual([]);
    expect(printedOn(path, [8, 11])).toEqual(["eight r!", "eleven v!"]);
    // A class that repeats the root's goes only where the layers are made anew.
    expect(layersIn(path).filter((name) => name.includes("Same"))).toHaveLength(settings.releases ? 0 : 1);
  },
);

test("the result passes jar --validate", async () => {
  expectValid(
    (await built(matching(input, /^(?!META-INF\/versions\/(7|11\/META))/), { ...FREE, releases: [8, 11] })).path,
  );
});

test("a dangling reference that only a layer has is found there", async () => {
  const { diagnostics } = await attempt(saved(zipOf(input)), { ...FREE, dangling: "error" });
  expect(diagnostics).toMatchObject([{ code: "dangling", place: { entry: "META-INF/versions/11/lib/Impl.class" } }]);
});

test.each([
  [8, "eight r!"],
  [17, "eleven v!"],
])("release %i alone flattens it", async (release, printed) => {
  const { path } = await built({ ...input, [SERVICE]: "lib.Same" }, { ...FREE, releases: [release] });
  expect(layersIn(path)).toEqual(["7/lib/mark.txt"]);
  expect(new Set(namesIn(path)).size).toBe(namesIn(path).length);
  expect(entriesHolding(await readJar(path), "Multi-Release")).toEqual([]);
  expect(printedOn(path, [17])).toEqual([printed]);
});

test("api-only keeps no layer that repeats the root", async () => {
  const { path } = await built(input, { ...FREE, apiOnly: true });
  expect(layersIn(path).filter((name) => !/Impl|Helper/.test(name))).toEqual([]);
  expect(entriesHolding(await readJar(path), "eleven")).toEqual([]);
});

test("a multi-release library in a WAR is stripped in every layer", async () => {
  const { path } = await built({ "WEB-INF/lib/a.jar": zipOf(input) }, FREE);
  const library = (await readJar(path))["WEB-INF/lib/a.jar"];
  expect(entriesHolding(await readJar(library), "SECRET")).toEqual([]);
  expect(printedOn(saved(library), [11])).toEqual(["eleven v!"]);
});

test("Log4j's layers, whose API differs, work after a strip and a relocation", async () => {
  const log4j = debianJar("log4j-api");
  const { path, exitCode, said } = await attempt(log4j, {
    remove: ["org.apache.logging.log4j.message.MapMessageJsonFormatter"],
    dangling: "throw",
    removeCalls: ["org.apache.logging.log4j.Logger#trace"],
    relocate: { "org.apache.logging.log4j": "shaded" },
  });
  expect(exitCode, said).toBe(0);
  expect(layersIn(path)).toEqual(
    layersIn(log4j)
      .map((name) => name.replace("org/apache/logging/log4j", "shaded"))
      .sort(),
  );
  const client = compile(
    {
      "app/Main.java": `package app;
        public class Main {
          public static void main(String[] args) {
            String from = shaded.util.StackLocator.class.getResource("StackLocator.class").toString();
            System.out.print(shaded.util.StackLocatorUtil.getCallerClass(1).getName() + " " + from.contains("/versions/9/"));
          }
        }`,
    },
    { classpath: [path], options: ["--release", "8"] },
  );
  expect(printedOn(path, [17], saved(zipOf(client)))).toEqual(["app.Main true"]);
  const [before, after] = linkProblemsOfEach([[log4j], [path]]) as string[][];
  expect(
    newProblems(
      before,
      after.map((problem) =>
        problem.replaceAll("shaded.", "org.apache.logging.log4j.").replaceAll("shaded/", "org/apache/logging/log4j/"),
      ),
    ),
  ).toEqual([]);
});

test("merge brings neither a layer's META-INF nor another JAR's dormant layer to life", async () => {
  const dormant = saved(zipOf({ "META-INF/versions/9/lib/mark.txt": "dormant" }));
  const output = join(tempDir(), "all.jar");
  const inputs = [saved(zipOf(root)), dormant, { path: saved(zipOf(input)), release: 11 }];
  expect(await merge({ inputs, output })).toMatchObject({
    exitCode: 0,
    diagnostics: expect.arrayContaining([expect.objectContaining({ code: "merge-dropped" })]),
  });
  const files = await readJar(output);
  expect(["no.Such", "dormant"].flatMap((text) => entriesHolding(files, text))).toEqual([]);
});
