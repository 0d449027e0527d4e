import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { isIndexFile, mendIndex } from "../../src/archive/indexes.js";
import { Budget } from "../../src/archive/limits.js";
import { openArchive } from "../../src/archive/open.js";
import { namesOf, scratch } from "./fixtures.js";

const JAR_INDEX = "META-INF/INDEX.LIST";

function mend(
  name: string,
  text: string,
  names: string[],
  renamed: Record<string, string> = {},
  jarName?: string,
): string | undefined {
  return mendIndex(name, Buffer.from(text), names, new Map(Object.entries(renamed)), jarName)?.toString();
}

test("index files are known by their paths", () => {
  const indexes = [JAR_INDEX, "BOOT-INF/classpath.idx", "WEB-INF/layers.idx"];
  expect([...indexes, "layers.idx", "BOOT-INF/classes/layers.idx"].filter(isIndexFile)).toEqual(indexes);
});

test("the jar tool's own index needs no mending", () => {
  const root = scratch({ "a/b/C.txt": "", "top.txt": "", "META-INF/services/x": "" });
  // Newer tools warn that indexes are deprecated.
  for (const args of [
    ["cf", "a.jar", "a", "top.txt", "META-INF"],
    ["i", "a.jar"],
  ])
    execFileSync("jar", args, { cwd: root, stdio: "pipe" });
  const archive = openArchive(path.join(root, "a.jar"), new Budget());
  const index = archive.entries.find(({ name }) => name === JAR_INDEX)!.read();
  expect(mendIndex(JAR_INDEX, index, namesOf(archive), new Map(), "a.jar")).toBeUndefined();
});

test("INDEX.LIST follows packages and the JAR's name, and leaves other JARs alone", () => {
  const index = (own: string): string => `JarIndex-Version: 1.0\n\n${own}\n\nlib.jar\norg/lib\n\n`;
  expect(
    mend(
      JAR_INDEX,
      index("app.jar\ncom\ncom/kept\ncom/gone\ntop.txt"),
      ["com/kept/A.class", "net/B.class"],
      {},
      "core.jar",
    ),
  ).toBe(index("core.jar\ncom\ncom/kept\nnet"));
});

test.each(["BOOT-INF/lib/", ""])("classpath.idx with the prefix %j keeps its order", (prefix) => {
  const index = (jars: string): string => [...jars].map((jar) => `- "${prefix}${jar}.jar"\r\n`).join("");
  const libs = (jars: string): string[] =>
    [...jars, "spring-boot-jarmode-tools"].map((jar) => `BOOT-INF/lib/${jar}.jar`);
  expect(mend("BOOT-INF/classpath.idx", index("cba"), libs("abc"))).toBeUndefined();
  expect(
    mend("BOOT-INF/classpath.idx", index("cba"), libs("anx"), { "BOOT-INF/lib/c.jar": "BOOT-INF/lib/x.jar" }),
  ).toBe(index("xan"));
});

test("layers.idx gives every file a layer and names nothing that is gone", () => {
  const index = '- "dependencies":\n  - "lib/a.jar"\n- "loader":\n  - "org/"\n- "application":\n  - "classes/"\n';
  expect(mend("WEB-INF/layers.idx", index, ["lib/", "lib/a.jar", "org/L.class", "classes/A.class"])).toBeUndefined();
  expect(
    mend("WEB-INF/layers.idx", index, ["net/L.class", "classes/A.class", "added"], { "org/L.class": "net/L.class" }),
  ).toBe('- "dependencies":\n- "loader":\n  - "net/L.class"\n- "application":\n  - "classes/"\n  - "added"\n');
});

test.each([JAR_INDEX, "BOOT-INF/classpath.idx", "BOOT-INF/layers.idx"])(
  "%s in an unknown format is left alone",
  (name) => {
    expect(mend(name, "something\nelse\n", ["BOOT-INF/lib/a.jar"])).toBeUndefined();
  },
);
