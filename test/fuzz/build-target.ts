// A whole build of a small JAR, one of whose classes is the input.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../src/diagnostics/diagnostic.js";
import { build } from "../../src/index.js";
import { rawZip } from "../archive/raw-zip.js";
import { compile, manifest, tempDir } from "../support/java.js";
import type { Settings } from "../support/variant.js";
import type { FuzzTarget } from "./fuzzer.js";

const SOURCES = {
  "app/Main.java": `package app;
    import jstrip.*;
    public class Main {
      @Flag("pro") static final boolean PRO = Boolean.getBoolean("pro");
      @When("pro") static paid.Billing billing = new paid.Billing();
      public static void main(String[] args) throws Exception {
        if (PRO && args.length > 0) billing.run();
        log("start " + args.length);
        for (Mode mode : Mode.values()) System.out.println(Use.name(mode) + Use.find("app.Mode") + Use.test(mode));
        new Thread(() -> System.out.println(new Point(1, 2L).shape())).start();
      }
      static void log(String text) { System.out.println(text); }
    }`,
  "app/Mode.java": `package app;
    public enum Mode { FREE, @jstrip.When("pro") PAID { public String toString() { return "paid"; } }, TRIAL }`,
  "app/Point.java": `package app;
    sealed interface Shape permits Point, Disc { default String shape() { return "shape"; } }
    record Point(int x, long y) implements Shape {}
    @jstrip.When("pro") record Disc() implements Shape {}`,
  "app/Use.java": `package app;
    import java.util.*;
    public class Use implements paid.Metered, Comparable<Use> {
      static final List<paid.Billing> ALL = new ArrayList<>(List.of(new paid.Billing()));
      static String name(Mode mode) { switch (mode) { case PAID: return "p"; case FREE: return "f"; default: return "t"; } }
      static Object find(String name) throws Exception {
        switch (name) { case "app.Mode": return Class.forName("app.Use"); default: return null; }
      }
      static long test(Object any) {
        assert any != null;
        try { synchronized (any) { return any instanceof paid.Billing b ? b.hashCode() : Main.PRO ? 1L : 2L; } }
        catch (paid.Unpaid e) { return -1; } finally { Main.log("done"); }
      }
      @jstrip.Replaces(value = "test", when = "profile == 'old'") static long older(Object any) { return 3; }
      public int compareTo(Use other) { return new paid.Billing().hashCode(); }
      Runnable task() { return (Runnable & java.io.Serializable) () -> new paid.Billing().run(); }
    }`,
  "paid/Billing.java": "package paid; public class Billing implements Runnable { public void run() {} }",
  "paid/Metered.java": "package paid; public interface Metered extends Cloneable {}",
  "paid/Unpaid.java": "package paid; public class Unpaid extends RuntimeException {}",
};

const COMMON: Settings = { define: { pro: false }, remove: ["paid.**"], relocate: { app: "moved.app" }, jdk: false };
const SETTINGS: Settings[] = [
  { ...COMMON, profiles: ["new"], dangling: "cascade", shrink: true },
  { ...COMMON, profiles: ["old"], dangling: "throw", removeCalls: ["app.Main#log"], releases: [17, 21] },
  { ...COMMON, profiles: ["new"], dangling: "cascade", apiOnly: true },
];

function buildTarget(): FuzzTarget {
  const jar = join(tempDir(), "app.jar");
  let classes: [string, string | Buffer][] = [];
  const others = Object.entries({
    ...manifest({ "Main-Class": "app.Main" }),
    "META-INF/services/java.lang.Runnable": "paid.Billing\n",
  });
  return {
    name: "build",
    briefRuns: 300,
    // An input is the number of the settings, the number of the class to replace, and the class file.
    async seeds() {
      classes = Object.entries(compile(SOURCES));
      return SETTINGS.flatMap((_, settings) =>
        classes.flatMap(([name, bytes], i) => {
          const seed = Buffer.concat([Buffer.of(settings, i), Buffer.from(bytes)]);
          // The passes do most of their work on these two.
          return Array<Buffer>(/(Main|Use)\.class/.test(name) ? 4 : 1).fill(seed);
        }),
      );
    },
    async run(input) {
      const files = classes.map(([name, bytes], i) => [name, i === input[1] ? input.subarray(2) : bytes] as const);
      writeFileSync(jar, rawZip([...others, ...files].map(([name, content]) => ({ name, content, method: 0 }))));
      const settings = SETTINGS[input[0] % SETTINGS.length];
      const { exitCode, diagnostics } = await build({ ...settings, inputs: [jar], config: false, dryRun: true });
      if (exitCode !== 0) throw new Failure(diagnostics.filter(({ severity }) => severity === "error"));
    },
  };
}

export const buildTargets: FuzzTarget[] = [buildTarget()];
