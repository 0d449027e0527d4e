import { resolve } from "node:path";
import { compareText } from "../diagnostics/diagnostic.js";
import { readInputs } from "../program/input.js";
import type { Difference, DiffResult } from "../report/results.js";
import { contentsOf, contentDifferences } from "./diff/contents.js";
import type { DiffOptions } from "./options.js";
import { outcome } from "./outcome.js";

/** The classes, members and resources that were added, removed or changed, by meaning and not by bytes. */
export async function diff({ before, after, cwd = process.cwd() }: DiffOptions): Promise<DiffResult> {
  return outcome<{ differences: Difference[] }>({ differences: [] }, async (log) => {
    const inputs = [before, after].map((label) => ({ path: resolve(cwd, label), label }));
    const [older, newer] = (await readInputs(inputs, log)).map(contentsOf);
    return { differences: contentDifferences(older!, newer!).sort(inReadingOrder) };
  });
}

/** A layer at a time, and in each the code before the resources. */
function inReadingOrder(a: Difference, b: Difference): number {
  return (
    (a.release ?? 0) - (b.release ?? 0) ||
    Number(a.kind === "resource") - Number(b.kind === "resource") ||
    compareText(a.element, b.element) ||
    compareText(b.change, a.change)
  );
}
