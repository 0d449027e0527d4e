import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { type Report, verdict } from "./report.js";
import type { Difference, Variant } from "./results.js";
import { diagnosticsText } from "./text.js";
import { changeTally, counted, differenceDetail, growthText, printable, shortPath, sizeText } from "./wording.js";

// Text from an input goes into code blocks, where nothing is markup, a link or a mention.

/** GitHub refuses a job summary over 1 MiB. This leaves room for several profiles. */
const maxBlockLength = 60_000;

export function markdownReport(report: Report): string {
  const blocks = [
    `## jstrip ${report.command}: ${report.inputs.map((input) => escaped(shortPath(input))).join(", ")}`,
    verdict(report),
    ...diagnosticBlocks(report.result.diagnostics),
    ...(report.command === "build" ? report.result.variants.flatMap(variantBlocks) : []),
    ...(report.command === "diff" ? differenceBlocks(report.result.differences) : []),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function diagnosticBlocks(diagnostics: readonly Diagnostic[]): string[] {
  // Errors first, so that they are not what a cut loses.
  return ["error", "warning", "note"].flatMap((severity) => {
    const found = diagnostics.filter((each) => each.severity === severity);
    if (found.length === 0) return [];
    return [`### ${counted(found.length, severity)}`, ...codeBlock(diagnosticsText(found, { verbose: true }))];
  });
}

function variantBlocks({ profile, outputs, changes }: Variant): string[] {
  const rows = outputs.map((output) =>
    [
      escaped(shortPath(output.path)),
      sizeText(output.bytesBefore),
      sizeText(output.bytesAfter),
      growthText(output),
    ].join(" | "),
  );
  const list = codeBlock(changes.map(({ element, action, reason }) => `${element} ${action} ${reason}`));
  return [
    profile === undefined ? "### Result" : `### Profile ${escaped(profile)}`,
    ["Output | Before | After | Change", "--- | ---: | ---: | ---", ...rows].map((row) => `| ${row} |`).join("\n"),
    changeTally(changes)
      .map((line) => `- ${line}`)
      .join("\n"),
    ...(changes.length > 0
      ? [`<details><summary>${counted(changes.length, "change")}</summary>`, ...list, "</details>"]
      : []),
  ];
}

function differenceBlocks(differences: readonly Difference[]): string[] {
  const signs = { added: "+", removed: "-", changed: "!" };
  const lines = differences.map((difference) => {
    const detail = differenceDetail(difference);
    return `${signs[difference.change]} ${difference.kind} ${difference.element}${detail && ` (${detail})`}`;
  });
  return lines.length > 0 ? codeBlock(lines, "diff") : [];
}

function codeBlock(lines: readonly string[], language = "text"): string[] {
  let text = "";
  let shown = 0;
  for (const line of lines) {
    if (text.length + line.length > maxBlockLength) break;
    text += `${printable(line)}\n`;
    shown++;
  }
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  const rest = `And ${counted(lines.length - shown, "more line")}; the JSON and HTML reports hold them all.`;
  return [`${fence}${language}\n${text}${fence}`, ...(shown < lines.length ? [rest] : [])];
}

function escaped(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>()#!|~&$@:]/g, "\\$&");
}
