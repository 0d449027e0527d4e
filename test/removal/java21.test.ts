import { join } from "node:path";
import { expect, test } from "vitest";
import { inspect } from "../../src/index.js";
import {
  entriesHolding,
  jdkTool,
  projectRoot,
  readFolder,
  readJar,
  runJava,
  tempDir,
  writeJar,
} from "../support/java.js";
import { linkProblems } from "../support/links.js";
import { attempt } from "../support/variant.js";

const release = Number(/version "(\d+)/.exec(jdkTool("java", ["-version"]).output)?.[1]);

async function stripped() {
  const jar = await writeJar(
    join(tempDir(), "app.jar"),
    readFolder(join(projectRoot, "test", "removal", "java21", "classes")),
  );
  const { exitCode, said, path } = await attempt(jar, { define: { pro: false } });
  expect([exitCode, said]).toEqual([0, ""]);
  return path;
}

test("pattern and ordinal switches lose the arms of removed types and constants, and renumber the rest", async () => {
  const path = await stripped();
  expect(entriesHolding(await readJar(path), "SECRET")).toEqual([]);
  const { classes } = await inspect({ input: path, selector: "app.Main#byOrdinal" });
  const code = classes[0].members[0].code.join("\n");
  const labelOf = (key: number) =>
    new RegExp(
      `^ *${new RegExp(`\\b${key}: (\\d+)`).exec(code.slice(code.indexOf("switch")))?.[1]}: ldc "(.)"`,
      "m",
    ).exec(code)?.[1];
  expect([labelOf(0), labelOf(1)]).toEqual(["<", ">"]);
});

test("the JVM runs those switches", async ({ skip }) => {
  skip(release < 21, "this needs JAVA_HOME to be a JDK 21 or later");
  const path = await stripped();
  expect(linkProblems(path)).toEqual([]);
  expect(runJava([path]).split("\n")).toEqual(["big dot", "dot", "empty box", "box", "left", "right", "L<", "R>"]);
});
