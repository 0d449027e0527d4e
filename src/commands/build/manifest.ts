// A variant's manifest.
import { emptyManifest, MANIFEST_PATH, type Manifest } from "../../archive/manifest.js";
import { dotted, slashed } from "../../classfile/descriptors.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import type { Part } from "../../program/input.js";
import { isMultiRelease, ROOT_LAYER } from "../../program/layer-paths.js";
import type { BuiltVariant } from "./variant.js";

/** What is known of the archive that the manifest goes into. */
export interface Contents {
  readonly isOutermost: boolean;
  readonly hasLayers: boolean;
  /** The new name of an entry or a folder; undefined if it is gone. */
  entryName(name: string): string | undefined;
}

/** The input's own object when nothing in it changes. */
export function manifestOf(
  part: Part,
  { profile, relocation }: BuiltVariant,
  contents: Contents,
): Manifest | undefined {
  let manifest = part.manifest ?? emptyManifest();
  const unchanged = manifest;
  const set = (name: string, value: string | undefined): void =>
    void (manifest = manifest.get(name) === value ? manifest : manifest.with(name, value));
  if (profile.apiOnly) {
    manifest = emptyManifest();
    set("Automatic-Module-Name", part.manifest?.get("Automatic-Module-Name"));
  }
  for (const [name, value] of contents.isOutermost ? profile.manifest : []) set(name, value === "" ? undefined : value);
  for (const { name, value } of relocation ? manifest.mainAttributes : []) {
    const className = slashed(value.trim());
    if (relocation!.className(className) !== className) set(name, dotted(relocation!.className(className)));
  }
  const hadLayers = part.slots.some(({ layer }) => layer !== ROOT_LAYER);
  if (contents.hasLayers && !isMultiRelease(manifest)) set("Multi-Release", "true");
  if (!contents.hasLayers && (hadLayers || profile.releases.length > 0)) set("Multi-Release", undefined);
  if (manifest.sections.some(({ name }) => contents.entryName(name) !== name)) {
    manifest = manifest.mapSections((section) => {
      const name = contents.entryName(section.name);
      return name === undefined ? undefined : { ...section, name };
    });
  }
  return manifest === unchanged ? part.manifest : manifest;
}

/** An attribute such as `Bundle-Activator` names a class that something will try to load. */
export function reportLeftoverAttributes(
  part: Part,
  manifest: Manifest | undefined,
  variant: BuiltVariant,
  log: Log,
): void {
  const { layers, relocation, profile } = variant;
  if (profile.apiOnly) return;
  const isGone = (name: string): boolean =>
    layers.some(({ view }) => view.programs[0]!.classes.has(name)) &&
    !layers.some(({ results }) => results[0]!.classes.has(relocation?.className(name) ?? name));
  for (const { name, value } of manifest?.mainAttributes ?? []) {
    const gone = value.split(/[\s,;="]+/).find((word) => word.includes(".") && isGone(slashed(word)));
    if (gone !== undefined)
      log.report("leftover-name", `the manifest's ${name} spells ${gone}, which is removed`, {
        place: { file: part.archive.file, entry: MANIFEST_PATH },
        help: "make sure that nothing loads the class by this name, or set the attribute with --manifest",
      });
  }
}
