import { diagnostic } from "../../src/diagnostics/diagnostic.js";
import type { Report, Reported } from "../../src/report/report.js";
import type { BuildResult, Change, CheckResult, DiffResult } from "../../src/report/results.js";

export const markupClass = "app.<img src=x onerror=document.title='run'>";
export const markupResource = "web/</script><script>document.title='run'</script><!--&amp;```.html";

export const dangling = diagnostic(
  "dangling",
  'com.acme.App#run() uses com.acme.Billing, which profile "core" removes',
  {
    place: { file: "app.jar", entry: "com/acme/App.class", source: "com/acme/App.java", line: 42 },
    notes: ['removed by @When("pro") on com.acme.Billing'],
    help: "guard the use with a @Flag, mark run() too, or pass --dangling cascade or --dangling throw",
  },
);

const changes: Change[] = [
  { kind: "class", element: "com.acme.Billing", action: "removed", reason: 'by @When("pro") on com.acme.Billing' },
  { kind: "method", element: "com.acme.App#pay()", action: "removed", reason: "as it uses com.acme.Billing", cause: 0 },
  { kind: "method", element: "com.acme.App#run()", action: "stubbed", reason: "as it uses App#pay()", cause: 1 },
  { kind: "class", element: markupClass, action: "removed", reason: "by --remove app.*" },
  { kind: "resource", element: markupResource, action: "removed", reason: "by --remove-resources web/**" },
];

export function built(more: readonly Change[] = []): BuildResult {
  const outputs = [{ input: "app.jar", path: "app-core.jar", bytesBefore: 12_300, bytesAfter: 8_100 }];
  const packages = [
    { name: "com.acme", bytesBefore: 30_000, bytesAfter: 20_000 },
    { name: 'web."><b>', bytesBefore: 10_000, bytesAfter: 0 },
  ];
  const variant = { profile: "core", outputs, changes: [...changes, ...more], packages };
  return { exitCode: 0, diagnostics: [], written: true, variants: [variant] };
}

export const failed: BuildResult = { exitCode: 1, diagnostics: [dangling], written: false, variants: [] };

export const checked: CheckResult = {
  exitCode: 1,
  classesChecked: 1200,
  release: 8,
  diagnostics: [
    diagnostic("guarded", "a.B#c() uses java.lang.Module"),
    diagnostic("link", `${markupClass} uses [x](y) {0}`, { place: { file: "my app#1.jar" } }),
  ],
};

export const compared: DiffResult = {
  exitCode: 0,
  diagnostics: [],
  differences: [
    { kind: "resource", element: markupResource, change: "removed", aspects: [] },
    { kind: "method", element: "a.B#c()", change: "changed", aspects: ["code", "modifiers"], release: 11 },
  ],
};

export function reportOf(reported: Reported): Report {
  return {
    ...reported,
    version: "1.2.3",
    inputs: reported.command === "diff" ? ["a.jar", "b.jar"] : ["app.jar"],
    locate: ({ source, file, line }) => ({ path: source ?? file ?? "", line }),
  };
}
