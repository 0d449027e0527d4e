import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../../src/diagnostics/diagnostic.js";
import { archiveTargets } from "./fuzz-targets.js";

const edit = fc.record({
  at: fc.noBias(fc.nat()),
  cut: fc.constantFrom(undefined, undefined, undefined, 0, 1, 20),
  bytes: fc.oneof(
    fc.array(fc.nat(255), { minLength: 1, maxLength: 2 }),
    fc.constantFrom([0], [10], [32], [0, 0, 0, 0], [255, 255], [255, 255, 255, 255], [0x50, 0x4b, 5, 6]),
  ),
});

test.each(archiveTargets)("a mutated $name gives a result or a diagnostic", async ({ seeds, run }) => {
  const originals = await seeds();
  for (const seed of originals) await run(seed);
  const outcomes = new Set<string>();
  const mutation = fc.tuple(fc.constantFrom(...originals), fc.array(edit, { minLength: 1, maxLength: 3 }));
  const property = fc.asyncProperty(mutation, async ([seed, edits]) => {
    const input = edits.reduce((bytes, { at, cut, bytes: patch }) => {
      const start = at % (bytes.length + 1);
      return Buffer.concat([
        bytes.subarray(0, start),
        Buffer.from(patch),
        bytes.subarray(start + (cut ?? patch.length)),
      ]);
    }, seed);
    try {
      await run(input);
      outcomes.add("result");
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      outcomes.add("diagnostic");
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 3000) });
  expect(outcomes).toEqual(new Set(["result", "diagnostic"]));
});
