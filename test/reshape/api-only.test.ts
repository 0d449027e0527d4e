import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, debianJar, runJava, tempDir, writeJar } from "../support/java.js";
import { attempt, jarOf, variantOf } from "../support/variant.js";

const api = (inside: string, extra = "") => ({
  "lib/Api.java": `package lib;
    public class Api extends Api2.Hidden {
      public static final int LIMIT = 7;
      public record Pair(int left, String right) {}
      public sealed interface Shape permits Dot {}
      public static final class Dot implements Shape {}
      ${inside}
      ${extra}
    }
    class Api2 { static class Hidden { public String inherited() { return "SECRET"; } } }`,
});
const plain =
  "public enum Kind { A, B } public <T> T first(java.util.List<T> items) throws java.io.IOException { return items.get(0); } public void second() {}";
const reworked = `
  private static class SECRET_Helper { private int value; }
  private final java.util.Map.Entry<String, String> SECRET_field = null;
  static { System.out.println("SECRET"); }
  public synchronized void second() { assert SECRET_field != null; new Thread(() -> new Object() { int n = new SECRET_Helper().value; }.hashCode()); }
  public <T> T first(java.util.List<T> SECRET_items) throws java.io.IOException { switch (Kind.A) { case A: default: return null; } }
  public enum Kind { A { public String toString() { return "SECRET"; } }, B }`;

test.each(["8", "17"])("an API JAR's bytes change only when the API does (Java %s)", async (release) => {
  const bytesOf = async (files: Record<string, string>) => {
    const sources =
      release === "17" ? files : { "lib/Api.java": files["lib/Api.java"].replace(/^.*(record|sealed|Dot) .*$/gm, "") };
    const jar = await jarOf(
      { ...sources, "notes.txt": String(files["lib/Api.java"].length) },
      { options: ["--release", release, "-g"] },
    );
    return readFileSync((await variantOf(jar, { apiOnly: true })).path);
  };
  const original = await bytesOf(api(plain));
  expect((await bytesOf(api(reworked))).equals(original)).toBe(true);
  expect((await bytesOf(api(plain, "protected void added() {}"))).equals(original)).toBe(false);
});

test("a client compiles against the API and runs on the real thing", async () => {
  const jar = await jarOf(api(plain));
  const { path } = await variantOf(jar, { apiOnly: true });
  const source = `package app;
    import lib.Api;
    public class Main {
      public static void main(String[] args) throws java.io.IOException {
        Api.Shape shape = new Api.Dot();
        switch (args.length) { case Api.LIMIT: return; }
        System.out.println(new Api().first(java.util.List.of(new Api.Pair(1, "r"))).right() + new Api().inherited().length() + switch (Api.Kind.valueOf("B")) { case A -> 1; case B -> 2; });
      }
    }`;
  expect(runJava([await jarOf({ "app/Main.java": source }, { classpath: [path] }), jar])).toBe("r62");
});

test("API-only Guava compiles a client", async () => {
  const { path, variants } = await attempt(debianJar("guava"), { apiOnly: true });
  expect(variants[0].outputs[0].bytesAfter).toBeLessThan(variants[0].outputs[0].bytesBefore / 2);
  const source = `package app;
    import com.google.common.collect.*;
    public class Main { public static void main(String[] args) { System.out.println(ImmutableSortedMap.<String, Integer>naturalOrder().put("b", 2).put("a", 1).build() + " " + HashMultimap.create().size()); } }`;
  const client = await writeJar(
    join(tempDir(), "client.jar"),
    compile({ "app/Main.java": source }, { classpath: [path] }),
  );
  expect(runJava([client, debianJar("guava")])).toBe("{a=1, b=2} 0");
});
