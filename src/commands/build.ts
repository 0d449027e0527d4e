import { basename } from "node:path";
import { DeflateAhead } from "../archive/deflate-ahead.js";
import { writeOutputs, type Output } from "../archive/write.js";
import type { Profile } from "../config/profile.js";
import type { BuildResult, Variant } from "../report/results.js";
import type { Decision } from "../transform/decisions.js";
import { destinationsOf } from "./build/destinations.js";
import { pack, type Packed } from "./build/pack.js";
import { prepare } from "./build/prepare.js";
import { changesOf, packageSizes } from "./build/summary.js";
import type { BuiltVariant, Workshop } from "./build/variant.js";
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
      const decisions: Decision[] = [];
      const variant = await buildAndDeflate(workshop, profile, decisions);
      const packed: Packed[] = [];
      for (const [j, destination] of destinations[i]!.entries()) {
        packed.push(await pack(parts[j]!, variant, log, basename(destination.path)));
        outputs.push({ ...destination, archive: packed[j]!.archive });
      }
      const packages = packageSizes(
        parts,
        packed.flatMap(({ items }) => items),
      );
      summaries.push({
        ...(profile.name !== undefined && { profile: profile.name }),
        changes: changesOf(decisions, parts),
        packages,
      });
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
async function buildAndDeflate(workshop: Workshop, profile: Profile, decisions: Decision[]): Promise<BuiltVariant> {
  const changesMany = (profile.relocate.size > 0 || profile.shrink) && !profile.apiOnly;
  const bytes = changesMany ? workshop.parts.reduce((sum, { archive }) => sum + archive.bytes, 0) : 0;
  const ahead = DeflateAhead.forBytes(bytes);
  try {
    const variant = workshop.build(profile, decisions, ahead && ((content) => ahead.offer(content)));
    await ahead?.collect();
    return variant;
  } finally {
    ahead?.close();
  }
}
