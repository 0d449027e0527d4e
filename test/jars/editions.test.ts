import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { build } from "../../src/index.js";
import { entriesHolding, projectRoot, readJar, runJava, tempDir } from "../support/java.js";

const output = tempDir();
const edition = (profile: string): string => join(output, `demo-${profile}.jar`);
const printedBy = (jar: string): string => runJava([jar], "com.example.ledger.Main");
const cwd = join(projectRoot, "jars");

beforeAll(async () => {
  expect(await build({ cwd, inputs: ["demo.jar"], allProfiles: true, output })).toMatchObject({ diagnostics: [] });
});

test("core has nothing of the paid edition", async () => {
  expect(printedBy(edition("core"))).toMatch(/^Ledger Free\n[^]*64\.00\nExports: csv$/);
  const files = await readJar(edition("core"));
  const traces = ["Ledger Pro", "Forecast", "totalsByMonth", "HtmlExporter", "statement.html"];
  expect(traces.flatMap((text) => entriesHolding(files, text))).toEqual([]);
});

test.each(["pro", "multi-release"])("%s prints what the input prints", (profile) => {
  expect(printedBy(edition(profile))).toBe(printedBy(join(cwd, "demo.jar")));
});

test("multi-release uses Java 11's API only in that layer", async () => {
  expect(entriesHolding(await readJar(edition("multi-release")), "repeat")).toEqual([
    "META-INF/versions/11/com/example/ledger/Text.class",
  ]);
});
