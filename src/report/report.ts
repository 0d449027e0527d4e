import { extname } from "node:path";
import { fail, type Place } from "../diagnostics/diagnostic.js";
import type { BuildResult, CheckResult, DiffResult } from "./results.js";
import { checkVerdict, diagnosticTally, differenceTally } from "./wording.js";

export type Reported =
  | { readonly command: "build"; readonly result: BuildResult }
  | { readonly command: "check"; readonly result: CheckResult }
  | { readonly command: "diff"; readonly result: DiffResult };

export type Report = Reported & {
  /** jstrip's version. */
  readonly version: string;
  readonly inputs: readonly string[];
  /** The file in the user's project that a place points to, if there is one. */
  locate(place: Place): Location | undefined;
};

export interface Location {
  readonly path: string;
  readonly line?: number;
}

export type Renderer = (report: Report) => string;

const formats = new Map<string, () => Promise<Renderer>>([
  [".json", async () => (await import("./json.js")).jsonReport],
  [".sarif", async () => (await import("./sarif.js")).sarifReport],
  [".md", async () => (await import("./markdown.js")).markdownReport],
  [".html", async () => (await import("./html/page.js")).htmlReport],
]);

/** Chooses the format by the file's extension. */
export function rendererFor(path: string): Promise<Renderer> {
  const load = formats.get(extname(path).toLowerCase());
  if (load) return load();
  return fail("usage", `the report ${path} has no known extension`, {
    help: `end its name in one of ${[...formats.keys()].join(", ")}`,
  });
}

/** How the run ended, as one sentence. */
export function verdict(reported: Reported): string {
  const text = verdictText(reported);
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

function verdictText({ command, result }: Reported): string {
  const found = diagnosticTally(result.diagnostics);
  if (command === "check") return checkVerdict(result);
  if (result.exitCode !== 0) return `failed with ${found}${command === "build" ? "; nothing was written" : ""}`;
  if (command === "diff") return differenceTally(result.differences).join("; ");
  return `done${found && `, with ${found}`}${result.written ? "" : "; a dry run, so nothing was written"}`;
}
