import type { Log } from "sarif";
import { expect, test } from "vitest";
import { rendererFor, type Reported } from "../../src/report/report.js";
import { built, checked, compared, failed, markupResource, reportOf } from "./samples.js";

async function render(path: string, reported: Reported): Promise<string> {
  return (await rendererFor(path))(reportOf(reported));
}

test("JSON is versioned and holds the whole result", async () => {
  expect(JSON.parse(await render("r.JSON", { command: "build", result: built() }))).toEqual({
    formatVersion: 1,
    jstripVersion: "1.2.3",
    command: "build",
    inputs: ["app.jar"],
    ...built(),
  });
});

test("SARIF has a rule and a location for each result", async () => {
  const log = JSON.parse(await render("r.sarif", { command: "build", result: failed })) as Log;
  expect(log.version).toBe("2.1.0");
  expect(log.runs[0]?.tool.driver.rules?.map(({ id }) => id)).toEqual(["dangling"]);
  expect(log.runs[0]?.results).toMatchObject([
    {
      ruleId: "dangling",
      level: "error",
      locations: [{ physicalLocation: { artifactLocation: { uri: "com/acme/App.java" }, region: { startLine: 42 } } }],
    },
  ]);
});

test("SARIF encodes paths, and keeps names from being links or placeholders", async () => {
  const results = (JSON.parse(await render("r.sarif", { command: "check", result: checked })) as Log).runs[0]?.results;
  const uris = results?.map(({ locations }) => locations?.[0]?.physicalLocation?.artifactLocation?.uri);
  expect(uris).toEqual(["app.jar", "my%20app%231.jar"]);
  expect(results?.[1]?.message.text).toContain("\\[x\\](y) {{0}}");
});

test("SARIF gives differences as information", async () => {
  const log = JSON.parse(await render("r.sarif", { command: "diff", result: compared })) as Log;
  expect(log.runs[0]?.results).toMatchObject([
    { ruleId: "removed", kind: "informational", level: "none" },
    { ruleId: "changed", message: { text: "method a.B#c() was changed (code, modifiers; Java 11 layer)" } },
  ]);
});

test("Markdown keeps names inside a fence that they cannot close", async () => {
  const [before, inside, after] = (await render("r.md", { command: "build", result: built() })).split(/^`{4}.*$/m);
  expect(before).toContain("| app-core.jar | 12.3 kB | 8.1 kB | 34% smaller |");
  expect(inside).toContain(markupResource);
  expect(`${before}${after}`).not.toMatch(/<img|<script/);
});

test("Markdown escapes a file's name", async () => {
  const report = { ...reportOf({ command: "build", result: failed }), inputs: ["<b>[a](b)|.jar"] };
  expect((await rendererFor("r.md"))(report)).toContain(
    "## jstrip build: \\<b\\>\\[a\\]\\(b\\)\\|.jar\n\nFailed with 1 error; nothing was written.",
  );
});

test("Markdown stays small enough for a job summary", async () => {
  const change = {
    kind: "class",
    element: "com.acme.Some".repeat(9),
    action: "removed",
    reason: "by a marker",
  } as const;
  const text = await render("r.md", { command: "build", result: built(Array(20_000).fill(change)) });
  expect(text.length).toBeLessThan(100_000);
  expect(text).toMatch(/And 19,\d+ more lines/);
});
