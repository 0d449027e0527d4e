import type { BuildOptions, CheckOptions, MergeOptions } from "../commands/options.js";
import type { Reported } from "../report/report.js";
import type { Result } from "../report/results.js";
import { buildText, diffText, inspectText, mergeText, whyText } from "../report/text.js";
import { checkVerdict, diagnosticTally, printable, shortPath } from "../report/wording.js";
import { jarsFolder, version } from "./installation.js";
import type { VariantFlags } from "./options.js";
import type { Presenter } from "./presenter.js";
import type { RunFiles } from "./report-files.js";

// Each command is imported when it runs, so that no run pays for loading the others.

interface ReportFlags {
  readonly report?: readonly string[];
}

export type BuildFlags = VariantFlags & ReportFlags & Pick<BuildOptions, "output" | "inPlace" | "dryRun" | "strict">;
export type CheckFlags = Omit<CheckOptions, "input"> & ReportFlags;
export type DiffFlags = ReportFlags;
export type MergeFlags = Omit<MergeOptions, "inputs">;

async function reportWriter(
  paths: ReportFlags["report"],
  files: RunFiles,
): Promise<(reported: Reported) => Promise<void>> {
  return paths ? (await import("./report-files.js")).prepareReports(paths, files) : async () => {};
}

function sayIfRefused(show: Presenter, { exitCode, diagnostics }: Result): void {
  if (exitCode === 1) show.epilogue(`${diagnosticTally(diagnostics)}; nothing was written`);
}

export async function runBuild(
  show: Presenter,
  inputs: string[],
  { profile, report, ...flags }: BuildFlags,
): Promise<void> {
  const writeReports = await reportWriter(report, { inputs, others: [flags.output, flags.config] });
  const { build } = await import("../commands/build.js");
  const result = await show.progress((onProgress) => build({ ...flags, inputs, profiles: profile, onProgress }));
  show.diagnostics(result);
  show.summary((style) => buildText(result, style));
  sayIfRefused(show, result);
  await writeReports({ command: "build", result });
}

export async function runCheck(show: Presenter, input: string, { report, ...flags }: CheckFlags): Promise<void> {
  const writeReports = await reportWriter(report, { inputs: [input] });
  const { check } = await import("../commands/check.js");
  const result = await show.progress(() => check({ ...flags, input }));
  show.diagnostics(result);
  if (result.exitCode !== 2) show.summary(() => [checkVerdict(result)]);
  await writeReports({ command: "check", result });
}

export async function runDiff(show: Presenter, before: string, after: string, { report }: DiffFlags): Promise<void> {
  const writeReports = await reportWriter(report, { inputs: [before, after] });
  const { diff } = await import("../commands/diff.js");
  const result = await show.progress(() => diff({ before, after }));
  show.diagnostics(result);
  if (result.exitCode === 0) show.answer((style) => diffText(result, style));
  await writeReports({ command: "diff", result });
}

export async function runMerge(show: Presenter, jars: string[], flags: MergeFlags): Promise<void> {
  const inputs = jars.map((jar) => {
    const [, release, path] = /^(\d+)=(.+)$/s.exec(jar) ?? [];
    return path === undefined ? jar : { path, release: Number(release) };
  });
  const { merge } = await import("../commands/merge.js");
  const result = await show.progress(() => merge({ ...flags, inputs }));
  show.diagnostics(result);
  show.summary((style) => mergeText(result, style));
  sayIfRefused(show, result);
}

export async function runWhy(
  show: Presenter,
  input: string,
  selector: string,
  { profile, ...flags }: VariantFlags,
): Promise<void> {
  const { why } = await import("../commands/why.js");
  const result = await show.progress(() => why({ ...flags, input, selector, profiles: profile }));
  show.diagnostics(result);
  show.answer((style) => whyText(result, style));
}

export async function runInspect(show: Presenter, input: string, selector?: string): Promise<void> {
  const { inspect } = await import("../commands/inspect.js");
  const result = await show.progress(() => inspect({ input, selector }));
  show.diagnostics(result);
  if (result.exitCode !== 0) return;
  if (selector !== undefined && result.classes.length === 0)
    show.summary(() => [`${printable(selector)} matches nothing`]);
  else show.answer((style) => inspectText(result, style));
}

export async function runInit(show: Presenter, input?: string): Promise<void> {
  const { init } = await import("../commands/init.js");
  const { path, ...result } = await init({ input });
  show.diagnostics(result);
  const next = `jstrip --profile core ${input ?? "<input>"}`;
  if (path) show.summary(() => [printable(`wrote ${shortPath(path)}; edit it, then run ${next}`)]);
}

export async function runAnnotations(show: Presenter, output?: string): Promise<void> {
  const { annotations, mavenArtifact, mavenGroup } = await import("../commands/annotations.js");
  const { path, ...result } = await annotations({ jars: jarsFolder, version, output });
  show.diagnostics(result);
  if (path === undefined) return;
  if (output === undefined) show.answer(() => [printable(path)]);
  else
    show.summary(() => [
      `wrote ${mavenGroup}:${mavenArtifact}:${version} to the Maven repository ${printable(output)}`,
    ]);
}
