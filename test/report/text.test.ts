import { expect, test } from "vitest";
import { diagnostic, type DiagnosticCode, type Place } from "../../src/diagnostics/diagnostic.js";
import { buildText, diagnosticsText, diffText, mergeText, whyText } from "../../src/report/text.js";
import { checkVerdict, placeText } from "../../src/report/wording.js";
import { built, checked, compared, dangling, markupResource } from "./samples.js";

const plain = { verbose: false };

test("a message has its code, place, notes and help", () => {
  expect(diagnosticsText([dangling], plain)).toEqual([
    'error[dangling]: com.acme.App#run() uses com.acme.Billing, which profile "core" removes',
    "  at com/acme/App.java:42",
    '  removed by @When("pro") on com.acme.Billing',
    "  help: guard the use with a @Flag, mark run() too, or pass --dangling cascade or --dangling throw",
  ]);
});

test.each<[Place, string]>([
  [{ file: "jstrip.toml", line: 3 }, "jstrip.toml:3"],
  [{ file: "a.jar", entry: "web.xml", line: 7 }, "a.jar!/web.xml:7"],
  [{ entry: "a/B.class" }, "a/B.class"],
])("the place %j", (place, text) => expect(placeText(place)).toBe(text));

test("a name cannot move the cursor, break the line or reverse it", () => {
  expect(diagnosticsText([diagnostic("input", "é\x1b[2J\n\x9b\u202e\ud800😀")], plain)).toEqual([
    "error[input]: é\\u001b[2J\\u000a\\u009b\\u202e\\ud800😀",
  ]);
});

test("a long run of one code is cut short, unless verbose or dangling", () => {
  const lines = (code: DiagnosticCode, verbose: boolean): string[] =>
    diagnosticsText(
      Array.from({ length: 50 }, (_, index) => diagnostic(code, `m${index}`)),
      { verbose },
    );
  expect(lines("link", false).slice(19)).toEqual([
    "error[link]: m19",
    "... and 30 more link errors; --verbose lists them all",
  ]);
  expect(lines("link", true)).toHaveLength(50);
  expect(lines("dangling", false)).toHaveLength(50);
});

test("a long list of notes loses its middle, unless verbose", () => {
  const found = diagnostic("link", "m", { notes: Array.from({ length: 50 }, (_, index) => `n${index}`), help: "h" });
  expect(diagnosticsText([found], plain).slice(8)).toEqual([
    "  n7",
    "  ... 41 more lines; --verbose lists them all",
    "  n49",
    "  help: h",
  ]);
  expect(diagnosticsText([found], { verbose: true })).toHaveLength(52);
});

test("a build ends with what went and the sizes", () => {
  expect(buildText(built(), plain)).toEqual([
    'wrote app-core.jar (profile "core"): 12.3 kB -> 8.1 kB (34% smaller)',
    "  removed 2 classes, 1 method, 1 resource",
    "  stubbed 1 method",
  ]);
  expect(buildText({ ...built(), written: false }, plain)[0]).toMatch(/^would write /);
  expect(buildText(built(), { verbose: true })).toContain("com.acme.App#pay() removed as it uses com.acme.Billing");
});

test("the other commands' results", () => {
  expect(checkVerdict(checked)).toBe("checked 1,200 classes against Java 8: 1 error, 1 note");
  expect(diffText(compared, plain)).toEqual([
    `- resource ${markupResource}`,
    "~ method a.B#c() (code, modifiers; Java 11 layer)",
    "removed 1 resource; changed 1 method",
  ]);
  const clean = { exitCode: 0, diagnostics: [] } as const;
  expect(mergeText({ ...clean, output: { path: "all.jar", bytes: 2e6, entries: 9, layers: [11] } }, plain)).toEqual([
    "wrote all.jar: 9 entries, 2.00 MB, with layers for Java 11",
  ]);
  const chain = [
    { element: "a.B#c()", action: "removed", reason: "as it uses a.D" },
    { element: "a.D", action: "removed", reason: "by --remove a.D" },
  ] as const;
  expect(whyText({ ...clean, explanations: [{ element: "a.B#c()", chain }] }, plain)).toEqual([
    "a.B#c()",
    "  removed as it uses a.D",
    "  a.D removed by --remove a.D",
  ]);
});
