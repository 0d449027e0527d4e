import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Failure } from "../../src/diagnostics/diagnostic.js";
import { configTargets } from "./fuzz-targets.js";

describe.each(configTargets)("the $name parser", ({ seeds, run }) => {
  test("accepts its seeds", async () => {
    for (const seed of await seeds()) expect(() => run(seed)).not.toThrow();
  });

  test("answers damaged text with a result or a diagnostic", async () => {
    const punctuation = fc.constantFrom(...Buffer.from("\"'[]{}().,=#*\\\n0"));
    const edit = fc.tuple(fc.nat(), fc.nat(3), fc.array(fc.oneof(punctuation, fc.nat(255)), { maxLength: 3 }));
    const property = fc.property(
      fc.constantFrom(...(await seeds())),
      fc.array(edit, { maxLength: 4 }),
      (seed, edits) => {
        const bytes = [...seed];
        for (const [at, cut, inserted] of edits) bytes.splice(at % (bytes.length + 1), cut, ...inserted);
        try {
          run(Buffer.from(bytes));
        } catch (error) {
          expect(error).toBeInstanceOf(Failure);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
