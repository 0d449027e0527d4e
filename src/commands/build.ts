import { basename } from "node:path";
import type { Archive } from "../archive/archive.js";
import { DeflateAhead } from "../archive/deflate-ahead.js";
import { writeOutputs, type Output } from "../archive/write.js";
import type { Profile } from "../config/profile.js";
import type { Log } from "../diagnostics/diagnostic.js";
import type { Part } from "../program/input.js";
import type { BuildResult, Variant } from "../report/results.js";
import type { Decision } from "../transform/decisions.js";
import { destinationsOf } from "./build/destinations.js";
import { pack, type Packed } from "./build/pack.js";
import { prepare } from "./build/prepare.js";
import { changesOf, packageSizes } from "./build/summary.js";
import type { Workshop } from "./build/variant.js";
import type { BuildOptions } from "./options.js";
import { outcome, stopUnlessClean } from "./outcome.js";

/** Makes a variant of the inputs for each profile, and writes them all or none. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  const { onProgress, dryRun = false } = options;
  return outcome<Pick<BuildResult, "variants" | "written">>({ variants: [], written: false }, async (log) => {
    onProgress?.("reading");
    const { profiles, workshop, cwd } = await prepare(options.inputs, options, log);
    const { parts } = workshop;
    const destinations = destinationsOf(parts, profiles, options, cwd);

    const outputs: Output[] = [];
    const summaries: Omit<Variant, "outputs">[] = [];
    for (const [i, profile] of profiles.entries()) {
      onProgress?.(profile.name === undefined ? "transforming" : `transforming ${profile.name}`);
      const ahead = deflaterFor(profile, parts);
      try {
        const { archives, summary } = await buildOne(workshop, profile, destinations[i]!, log, ahead);
        outputs.push(...destinations[i]!.map((destination, j) => ({ ...destination, archive: archives[j]! })));
        summaries.push(summary);
        await ahead?.collect();
      } finally {
        ahead?.close();
      }
    }
    stopUnlessClean(log, options.strict);

    onProgress?.("writing");
    const sizes = await writeOutputs(outputs, { dryRun });
    const variants = summaries.map((summary, i) => ({
      ...summary,
      outputs: parts.map(({ archive }, j) => ({
        input: archive.file,
        path: destinations[i]![j]!.label,
        bytesBefore: archive.bytes,
        bytesAfter: sizes[i * parts.length + j]!,
      })),
    }));
    return { variants, written: !dryRun };
  });
}

/** Relocating and shrinking change many classes, so another thread deflates them as they come. */
function deflaterFor({ relocate, shrink, apiOnly }: Profile, parts: readonly Part[]): DeflateAhead | undefined {
  const changesMany = (relocate.size > 0 || shrink) && !apiOnly;
  return DeflateAhead.forBytes(changesMany ? parts.reduce((sum, { archive }) => sum + archive.bytes, 0) : 0);
}

async function buildOne(
  workshop: Workshop,
  profile: Profile,
  destinations: readonly { readonly path: string }[],
  log: Log,
  ahead: DeflateAhead | undefined,
): Promise<{ archives: Archive[]; summary: Omit<Variant, "outputs"> }> {
  const { parts } = workshop;
  const decisions: Decision[] = [];
  const variant = workshop.build(profile, decisions, ahead && ((content) => ahead.offer(content)));
  ahead?.flush();
  // Packing encodes the nested JARs. Without any, it can run while the other thread finishes.
  if (parts.some(({ nested }) => nested.size > 0)) await ahead?.collect();
  const packed: Packed[] = [];
  for (const [i, { path }] of destinations.entries()) packed.push(await pack(parts[i]!, variant, log, basename(path)));
  const summary = {
    ...(profile.name !== undefined && { profile: profile.name }),
    changes: changesOf(decisions, parts),
    packages: packageSizes(
      parts,
      packed.flatMap(({ items }) => items),
    ),
  };
  return { archives: packed.map(({ archive }) => archive), summary };
}
