import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { jdkTool, projectRoot, readJar, runJava, spawn, tempDir } from "../support/java.js";

const jars = join(projectRoot, "jars");
const [rebuilt, rebuiltAgain] = [tempDir(), tempDir()];

beforeAll(() => {
  for (const folder of [rebuilt, rebuiltAgain]) {
    expect(spawn(process.execPath, [join(jars, "rebuild.js"), folder])).toMatchObject({ status: 0 });
  }
});

/** Every entry, and every class as javap shows it, less what differs from one javac to the next. */
async function contentsOf(jar: string): Promise<{ files: string[][]; classes: string }> {
  const entries = Object.entries(await readJar(jar));
  const classNames = entries.flatMap(([name]) => (name.endsWith(".class") ? [name.slice(0, -".class".length)] : []));
  const listing = classNames.length > 0 ? jdkTool("javap", ["-p", "-v", "-cp", jar, ...classNames]) : undefined;
  if (listing) expect(listing.status, listing.output).toBe(0);
  return {
    files: entries.map(([name, bytes]) => (name.endsWith(".class") ? [name] : [name, bytes.toString()])),
    classes: (listing?.stdout ?? "")
      .replaceAll("\r\n", "\n")
      .replace(/^(Classfile | +Last modified | +\S+ checksum | +#\d+ = ).*\n/gm, "")
      .replace(/^ +MethodParameters:\n +Name +Flags\n( +<no name>.*\n)+/gm, "")
      .replace(/#\d+/g, "#")
      .replace(/ +/g, " "),
  };
}

describe.each(["jstrip-annotations.jar", "jstrip-annotations-sources.jar", "demo.jar"])("%s", (name) => {
  test("matches its sources (npm run jars rebuilds it)", async () => {
    expect(await contentsOf(join(jars, name))).toEqual(await contentsOf(join(rebuilt, name)));
  });

  test("is rebuilt to the same bytes", () => {
    expect(readFileSync(join(rebuilt, name)).equals(readFileSync(join(rebuiltAgain, name)))).toBe(true);
  });
});

test("the annotations are Java 8 class files", async () => {
  const classes = Object.entries(await readJar(join(jars, "jstrip-annotations.jar"))).filter(([name]) =>
    name.endsWith(".class"),
  );
  expect(classes.map(([name, bytes]) => [name, bytes.readUInt16BE(6)])).toEqual(
    ["Action", "Flag", "Keep", "Replaces", "When"].map((name) => [`jstrip/${name}.class`, 52]),
  );
});

test("the demo runs as it is, as the paid edition", () => {
  expect(runJava([join(jars, "demo.jar")], "com.example.ledger.Main")).toMatch(
    /^Ledger Pro\n[^]*Next month[^]*csv, html$/,
  );
});
