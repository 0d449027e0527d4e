// The first JAR's manifest says what the result is. The others add only what their code needs in order to run.
import { basename, posix } from "node:path";
import { emptyManifest, Manifest, MANIFEST_PATH } from "../../archive/manifest.js";
import { withoutDigests } from "../../archive/signatures.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import { groupBy } from "../../program/multimap.js";
import { LAUNCHER_METHODS } from "../../program/program.js";
import type { Source } from "./sources.js";

const FIRST_WINS = [
  ...LAUNCHER_METHODS.keys(),
  "Can-Redefine-Classes",
  "Can-Retransform-Classes",
  "Can-Set-Native-Method-Prefix",
  "Enable-Native-Access",
];
const WORD_LISTS = ["Class-Path", "Add-Exports", "Add-Opens"];

export function mergeManifests(sources: readonly Source[], layered: boolean, log: Log): Manifest {
  const sections = sources.flatMap(({ part }) => (part.manifest ? withoutDigests(part.manifest).sections : []));
  let manifest = new Manifest(
    (sources[0]!.part.manifest ?? emptyManifest()).mainAttributes,
    [...groupBy(sections, ({ name }) => name).values()].map(([first]) => first!),
  );
  for (const name of FIRST_WINS) manifest = manifest.with(name, firstValue(sources, name, log));
  const merged = new Set(sources.map(({ part }) => basename(part.archive.file)));
  for (const name of WORD_LISTS) {
    const words = new Set(sources.flatMap(({ part }) => part.manifest?.get(name)?.match(/\S+/g) ?? []));
    // A JAR that has been merged in is no longer needed beside the result.
    const kept = [...words].filter((word) => name !== "Class-Path" || !merged.has(posix.basename(word)));
    manifest = manifest.with(name, kept.join(" ") || undefined);
  }
  return manifest.with("Multi-Release", layered ? "true" : undefined);
}

function firstValue(sources: readonly Source[], name: string, log: Log): string | undefined {
  const [first, ...others] = sources.flatMap(({ part }) => {
    const value = part.manifest?.get(name);
    return value === undefined ? [] : { value, file: part.archive.file };
  });
  const rival = others.find(({ value }) => value.trim() !== first!.value.trim());
  if (first && rival) {
    log.report(
      "merge-duplicate",
      `${name} is ${first.value} in ${first.file} and ${rival.value} in ${rival.file}; the first is kept`,
      {
        place: { file: rival.file, entry: MANIFEST_PATH },
      },
    );
  }
  return first?.value;
}
