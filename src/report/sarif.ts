import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Sarif from "sarif";
import { catalogue } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Location, Report } from "./report.js";
import type { Difference } from "./results.js";
import { detailLines, differenceDetail, printable, shortPath } from "./wording.js";

export function sarifReport(report: Report): string {
  const { diagnostics, exitCode } = report.result;
  const differences = report.command === "diff" ? report.result.differences : [];
  const rules = new Map<string, string>([
    ...diagnostics.map(({ code }) => [code, catalogue[code].summary] as const),
    ...differences.map(({ change }) => [change, `An element was ${change}.`] as const),
  ]);
  const driver: Sarif.ToolComponent = {
    name: "jstrip",
    version: report.version,
    rules: Array.from(rules, ([id, text]) => ({ id, shortDescription: { text } })),
  };
  const log: Sarif.Log = {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver },
        // Exit 1 is a finding about the program; only exit 2 means that the tool could not do its work.
        invocations: [{ executionSuccessful: exitCode !== 2, exitCode }],
        results: [
          ...diagnostics.map((found) => diagnosticResult(found, report)),
          ...differences.map((difference) => differenceResult(difference, report)),
        ],
      },
    ],
  };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}

function diagnosticResult(found: Diagnostic, { locate, inputs }: Report): Sarif.Result {
  return {
    ruleId: found.code,
    level: found.severity,
    message: message([found.message, ...detailLines(found)]),
    // Code scanning services drop a result that has no location.
    locations: [{ physicalLocation: physical((found.place && locate(found.place)) ?? { path: inputs[0] ?? "." }) }],
  };
}

function differenceResult(difference: Difference, { inputs }: Report): Sarif.Result {
  const { change, kind, element } = difference;
  const detail = differenceDetail(difference);
  return {
    ruleId: change,
    kind: "informational",
    level: "none",
    message: message([`${kind} ${element} was ${change}${detail && ` (${detail})`}`]),
    locations: [
      {
        physicalLocation: physical({ path: inputs[change === "removed" ? 0 : 1] ?? "." }),
        logicalLocations: [{ fullyQualifiedName: element }],
      },
    ],
  };
}

/** In SARIF, `[text](target)` is a link (3.11.6) and `{0}` a placeholder (3.11.5), even in plain text. */
function message(lines: readonly string[]): Sarif.Message {
  const text = lines.map(printable).join("\n");
  return { text: (text.includes("](") ? text.replace(/[\\[\]]/g, "\\$&") : text).replace(/[{}]/g, "$&$&") };
}

function physical({ path, line }: Location): Sarif.PhysicalLocation {
  const short = printable(shortPath(path));
  const uri = isAbsolute(short)
    ? pathToFileURL(short).href
    : short.split(sep).join("/").replace(/[^/]+/g, encodeURIComponent);
  return { artifactLocation: { uri }, ...(line !== undefined && line > 0 && { region: { startLine: line } }) };
}
