// The JARs to merge, each with the layer that it becomes.
import { resolve } from "node:path";
import { fail, type Log } from "../../diagnostics/diagnostic.js";
import { readInputs, type Part } from "../../program/input.js";
import { ROOT_LAYER } from "../../program/layer-paths.js";
import type { MergeOptions } from "../options.js";

export interface Source {
  readonly part: Part;
  readonly layer: number;
  /** The release that it was given with, or 0. A multi-release input is taken as that release sees it, and upward. */
  readonly release: number;
}

const FIRST_LAYER = 9;
const LAST_LAYER = 9999;

/** The roots come first. Where every input has a release, the lowest is the root; otherwise the root's is 0. */
export async function readSources(
  inputs: MergeOptions["inputs"],
  cwd: string,
  log: Log,
): Promise<{ sources: Source[]; rootRelease: number }> {
  if (inputs.length === 0) fail("usage", "merge needs at least one JAR");
  const given = inputs.map((input) => (typeof input === "string" ? { path: input, release: 0 } : input));
  const rootRelease = Math.min(...given.map(({ release }) => release));
  for (const input of inputs) {
    if (typeof input === "string") continue;
    const { path, release } = input;
    const lowest = release === rootRelease ? 1 : FIRST_LAYER;
    if (!Number.isInteger(release) || release < lowest || release > LAST_LAYER) {
      fail("usage", `${release}=${path} cannot be a layer`, {
        help: `layers start at Java ${FIRST_LAYER}; a JAR without a release goes into the root`,
      });
    }
  }
  const parts = await readInputs(
    given.map(({ path }) => ({ path: resolve(cwd, path), label: path })),
    log,
  );
  const sources = given.map(({ release }, i) => ({
    part: parts[i]!,
    release,
    layer: release === rootRelease ? ROOT_LAYER : release,
  }));
  return { sources: sources.sort((a, b) => a.layer - b.layer), rootRelease };
}
