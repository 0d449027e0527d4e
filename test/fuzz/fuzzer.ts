// Feeds a target damaged copies of its seeds, and collects whatever is neither a result nor a diagnostic.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { DiagnosticCode } from "../../src/diagnostics/catalogue.js";
import { Failure } from "../../src/diagnostics/diagnostic.js";
import { mutate, pick, seeded } from "./mutate.js";
import { Watchdog } from "./watchdog.js";

export interface FuzzTarget {
  readonly name: string;
  seeds(): Promise<Buffer[]>;
  /** May throw only `Failure`. */
  run(input: Buffer): void | Promise<void>;
  /** The only codes that it may fail with. Default: any. */
  readonly refusals?: readonly DiagnosticCode[];
  /** How many inputs a brief run takes, where they are slow. */
  readonly briefRuns?: number;
}

export interface Findings {
  /** How often each code ended a run, and `result` for none. */
  readonly outcomes: Record<string, number>;
  /** One for each place that threw, with the file that holds its input. */
  readonly faults: string[];
}

const BRIEF_RUNS = 3000;
const SAVED = fileURLToPath(new URL("../../node_modules/.cache/jstrip/fuzz", import.meta.url));

/** Without `seconds`, it takes a fixed number of inputs, so that the verdict does not depend on the machine. */
export async function fuzz(target: FuzzTarget, seed: string, seconds?: number): Promise<Findings> {
  const seeds = await target.seeds();
  for (const original of seeds) await target.run(original);
  const random = seeded(`${seed} ${target.name}`);
  const end = performance.now() + (seconds ?? 0) * 1000;
  const goesOn = (runs: number): boolean =>
    seconds === undefined ? runs < (target.briefRuns ?? BRIEF_RUNS) : performance.now() < end;
  const fileFor = (label: string | number): string =>
    join(SAVED, `${target.name.replaceAll(" ", "-")}-${seed}-${label}`);

  mkdirSync(SAVED, { recursive: true });
  const outcomes: Record<string, number> = {};
  const faults = new Map<string, string>();
  const watchdog = new Watchdog(fileFor("stuck"));
  for (let runs = 0; goesOn(runs); runs++) {
    const input = mutate(pick(seeds, random), random);
    watchdog.begin(input);
    const outcome = await outcomeOf(target, input);
    if (typeof outcome === "string") outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    else if (!faults.has(outcome.place)) {
      writeFileSync(fileFor(runs), input);
      faults.set(outcome.place, `${fileFor(runs)}: ${outcome.trace}`);
    }
  }
  await watchdog.stop();
  return { outcomes, faults: [...faults.values()] };
}

async function outcomeOf(target: FuzzTarget, input: Buffer): Promise<string | { place: string; trace: string }> {
  try {
    await target.run(input);
    return "result";
  } catch (error) {
    const code = error instanceof Failure ? error.diagnostics[0].code : undefined;
    if (code && (target.refusals?.includes(code) ?? true)) return code;
    const trace = (error instanceof Error && error.stack) || String(error);
    return { place: code ?? /\n +at .*/.exec(trace)?.[0] ?? trace, trace };
  }
}
