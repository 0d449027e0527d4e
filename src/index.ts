export { build } from "./commands/build.js";
export { check } from "./commands/check.js";
export { diff } from "./commands/diff.js";
export { inspect } from "./commands/inspect.js";
export { merge } from "./commands/merge.js";
export { why } from "./commands/why.js";

export type {
  BuildOptions,
  CheckOptions,
  DiffOptions,
  InspectOptions,
  MergeOptions,
  WhyOptions,
} from "./commands/options.js";
export type { Diagnostic } from "./diagnostics/diagnostic.js";
export type { BuildResult, CheckResult, DiffResult, InspectResult, MergeResult, WhyResult } from "./report/results.js";
