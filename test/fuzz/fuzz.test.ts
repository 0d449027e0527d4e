// FUZZ_SECONDS makes a long run of it, and FUZZ_SEED takes other inputs.
import { expect, test } from "vitest";
import { classTargets } from "../classfile/fuzz-targets.js";
import { archiveTargets } from "./archive-targets.js";
import { buildTargets } from "./build-target.js";
import { configTargets } from "./config-targets.js";
import { fuzz, type FuzzTarget } from "./fuzzer.js";

const { FUZZ_SECONDS, FUZZ_SEED = "1" } = process.env;
const parsers = [...archiveTargets, ...classTargets, ...configTargets];

// Half of the time goes to whole builds, which are slow and reach the most code.
for (const group of [buildTargets, parsers]) {
  const seconds = FUZZ_SECONDS === undefined ? undefined : Number(FUZZ_SECONDS) / 2 / group.length;
  test.for<FuzzTarget>(group)(
    "a mutated $name gives a result or a diagnostic",
    { timeout: ((seconds ?? 0) + 240) * 1000 },
    async (target) => {
      const { outcomes, faults } = await fuzz(target, FUZZ_SEED, seconds);
      if (seconds !== undefined) console.log(target.name, JSON.stringify(outcomes));
      expect(faults.join("\n\n")).toBe("");
      expect(outcomes.result).toBeGreaterThan(0);
    },
  );
}
