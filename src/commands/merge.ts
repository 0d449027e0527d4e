import { resolve } from "node:path";
import { emptyArchive, writeOutputs } from "../archive/write.js";
import { ROOT_LAYER } from "../program/layer-paths.js";
import type { MergeResult } from "../report/results.js";
import { checkLayers } from "../transform/layers/api.js";
import { collectFiles } from "./merge/collect.js";
import { entriesOf } from "./merge/entries.js";
import { joinDuplicates } from "./merge/join.js";
import { ownMismatches, stackLayers } from "./merge/layers.js";
import { mergeManifests } from "./merge/manifests.js";
import { mendModules } from "./merge/modules.js";
import { readSources } from "./merge/sources.js";
import type { MergeOptions } from "./options.js";
import { outcome, stopUnlessClean } from "./outcome.js";
import { refuseToOverwrite } from "./overwrite.js";

/** Joins JARs into one. Those given with a release become the layers of a multi-release JAR. */
export async function merge({ inputs, output, strict, cwd = process.cwd() }: MergeOptions): Promise<MergeResult> {
  return outcome<Pick<MergeResult, "output">>({}, async (log) => {
    const { sources, rootRelease } = await readSources(inputs, cwd, log);
    const path = resolve(cwd, output);
    refuseToOverwrite(
      sources.map(({ part }) => part),
      path,
      output,
      "choose another --output",
    );

    const files = joinDuplicates(mendModules(collectFiles(sources, log), log), log);
    log.stopOnErrors();
    const { stored, views } = stackLayers(files, rootRelease);
    checkLayers(views, ownMismatches(sources), log);

    const layers = [...new Set(stored.map(({ layer }) => layer))].filter((layer) => layer !== ROOT_LAYER);
    const entries = entriesOf(mergeManifests(sources, layers.length > 0, log), stored, log);
    stopUnlessClean(log, strict);
    const { launchScript, unadjustedOffsets, executable } = sources[0]!.part.archive;
    const archive = { ...emptyArchive(output), entries, launchScript, unadjustedOffsets, executable };
    const [bytes] = await writeOutputs([{ path, archive, as: "zip" }]);
    return { output: { path, bytes: bytes!, entries: entries.length, layers } };
  });
}
