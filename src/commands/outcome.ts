import { exitCodeOf, Failure, Log } from "../diagnostics/diagnostic.js";
import type { Result } from "../report/results.js";

/** Runs a command's steps, and gives `whenFailed` with the diagnostics if one of them ends the run. */
export async function outcome<T>(whenFailed: T, steps: (log: Log) => T | Promise<T>): Promise<T & Result> {
  const log = new Log();
  let value = whenFailed;
  try {
    value = await steps(log);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    for (const found of error.diagnostics) log.add(found);
  }
  const diagnostics = log.sorted();
  return { exitCode: exitCodeOf(diagnostics), diagnostics, ...value };
}

/** The last step before writing. */
export function stopUnlessClean(log: Log, strict = false): void {
  const warnings = log.sorted().filter(({ severity }) => severity === "warning").length;
  if (strict && warnings > 0) {
    log.report("strict", `${warnings} ${warnings === 1 ? "warning" : "warnings"} in a strict run`, {
      help: "mend what the warnings point out, or leave out --strict",
    });
  }
  log.stopOnErrors();
}
