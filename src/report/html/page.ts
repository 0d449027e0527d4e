import { createHash } from "node:crypto";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { type Report, verdict } from "../report.js";
import type { Difference, Output, Variant } from "../results.js";
import { changeTally, detailLines, differenceDetail, growthText, placeText, shortPath, sizeText } from "../wording.js";
import { jsonData, Markup, markup } from "./markup.js";
import { pageScript, type Row } from "./script.js";
import { pageStyle } from "./style.js";
import { treemapOf } from "./treemap.js";

/** One file that works offline. */
export function htmlReport(report: Report): string {
  const title = `jstrip ${report.command}: ${report.inputs.map(shortPath).join(", ")}`;
  const script = `(${pageScript.toString()})(document);`;
  // A second line of defence behind the escaping: only this script runs, and nothing is fetched.
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  const sections = [
    ...diagnosticSection(report.result.diagnostics),
    ...(report.command === "build" ? report.result.variants.map(variantSection) : []),
    ...(report.command === "diff" ? differenceSection(report.result.differences) : []),
  ];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(pageStyle)}</style>
</head>
<body>
<h1>${title}</h1>
<p class="${report.result.exitCode === 0 ? "done" : "failed"}">${verdict(report)}</p>
<noscript><p>The lists on this page need JavaScript. The Markdown and JSON reports do not.</p></noscript>
${sections}
<footer>jstrip ${report.version}</footer>
<script>${new Markup(script)}</script>
</body>
</html>
`.text;
}

function diagnosticSection(diagnostics: readonly Diagnostic[]): Markup[] {
  const rows = ["error", "warning", "note"]
    .flatMap((severity) => diagnostics.filter((found) => found.severity === severity))
    .map((found) => ({
      tag: found.severity,
      text: found.message,
      remark: `${found.place ? placeText(found.place) : ""} [${found.code}]`,
      lines: detailLines(found),
    }));
  return rows.length > 0 ? [markup`<section><h2>Messages</h2>${searchableList(rows, "messages")}</section>`] : [];
}

function variantSection({ profile, outputs, changes, packages }: Variant): Markup {
  const rows = changes.map(({ action, element, reason, cause }) => ({
    tag: action,
    text: element,
    remark: reason,
    cause,
  }));
  return markup`<section>
<h2>${profile === undefined ? "Result" : `Profile ${profile}`}</h2>
<table>
<tr><th>Output</th><th class="size">Before</th><th class="size">After</th><th>Change</th></tr>
${outputs.map(outputRow)}
</table>
<p>${changeTally(changes).join("; ")}</p>
${treemapOf(packages)}
${rows.length > 0 ? markup`<h3>Changes</h3>${searchableList(rows, "changes")}` : ""}
</section>`;
}

function outputRow(output: Output): Markup {
  const sizes = [output.bytesBefore, output.bytesAfter].map(
    (bytes) => markup`<td class="size">${sizeText(bytes)}</td>`,
  );
  return markup`<tr><td><code>${shortPath(output.path)}</code></td>${sizes}<td>${growthText(output)}</td></tr>`;
}

function differenceSection(differences: readonly Difference[]): Markup[] {
  const rows = differences.map((difference) => ({
    tag: difference.change,
    text: difference.element,
    remark: [difference.kind, differenceDetail(difference)].filter(Boolean).join(": "),
    lines: [],
  }));
  return rows.length > 0 ? [markup`<section><h2>Differences</h2>${searchableList(rows, "differences")}</section>`] : [];
}

function searchableList(rows: readonly Row[], what: string): Markup {
  const options = [...new Set(rows.map(({ tag }) => tag))].map((tag) => markup`<option>${tag}</option>`);
  return markup`<div class="controls">
<input type="search" placeholder="Search ${what}" aria-label="Search ${what}">
<select aria-label="Kind of ${what}"><option value="">all</option>${options}</select>
<output></output>
</div>
<div class="rows"></div>
<button class="more" hidden>Show more</button>
${jsonData(rows)}`;
}
