import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../../src/diagnostics/diagnostic.js";
import { classTargets } from "./fuzz-targets.js";

// Bytes are overwritten, not inserted: a shifted class file fails the first length check and gets no further.
const edit = fc.noBias(
  fc.record({ at: fc.nat(), byte: fc.oneof(fc.nat(255), fc.nat(20), fc.constantFrom(...Buffer.from("<>;.[LT:\xff"))) }),
);

test.each(classTargets)("a mutated $name gives a result, bad-class or limit", async ({ seeds, run }) => {
  const originals = await seeds();
  for (const seed of originals) await run(seed);
  let results = 0;
  const mutation = fc.tuple(fc.constantFrom(...originals), fc.array(edit, { minLength: 1, maxLength: 3 }));
  const property = fc.asyncProperty(mutation, async ([seed, edits]) => {
    const input = Buffer.from(seed);
    for (const { at, byte } of edits) input[input.length - 1 - (at % input.length)] = byte;
    try {
      await run(input);
      results++;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      expect(["bad-class", "limit"]).toContain(error.diagnostics[0].code);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 3000) });
  expect(results).toBeGreaterThan(0);
});
