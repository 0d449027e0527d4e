// Stacks the layers, so that each stores only what differs from those below.
import type { ClassFile } from "../../classfile/class-file.js";
import { isLoadable, layersOf } from "../../program/input.js";
import { ROOT_LAYER } from "../../program/layer-paths.js";
import { classesOfLayer } from "../../program/layering.js";
import { groupBy } from "../../program/multimap.js";
import { isModuleInfo, viewOf } from "../../program/views.js";
import { mismatchesOf, type Layer } from "../../transform/layers/api.js";
import { sameContent } from "../same-content.js";
import type { MergedFile } from "./collect.js";
import type { Source } from "./sources.js";

/** `views` is what each release sees: its own files, and whatever they do not hide. */
export function stackLayers(
  files: readonly MergedFile[],
  rootRelease: number,
): { stored: MergedFile[]; views: Layer[] } {
  const byLayer = groupBy(files, ({ layer }) => layer);
  const visible = new Map<string, MergedFile>();
  const stored: MergedFile[][] = [];
  const views: Layer[] = [];
  for (const layer of [...new Set([ROOT_LAYER, ...byLayer.keys()])].sort((a, b) => a - b)) {
    const offered = byLayer.get(layer) ?? [];
    const needed = layer === ROOT_LAYER ? offered : neededOnTop([...visible.values()], offered);
    for (const file of needed) visible.set(file.root + file.path, file);
    stored.push(needed.map((file) => ({ ...file, layer })));
    const classes = classesIn([...visible.values()]);
    const modules = [...classes.values()].filter(isModuleInfo);
    for (const { name } of modules) classes.delete(name);
    views.push({ release: layer === ROOT_LAYER ? rootRelease : layer, classes, modules });
  }
  return { stored: stored.flat(), views };
}

function neededOnTop(below: readonly MergedFile[], offered: readonly MergedFile[]): MergedFile[] {
  const classes = classesOfLayer(classesIn(below), classesIn([...below, ...offered]));
  const lower = new Map(below.map((file) => [file.root + file.path, file]));
  const differs = ({ root, path, entry }: MergedFile): boolean => {
    const hidden = lower.get(root + path);
    return !hidden || !sameContent(hidden.entry, entry);
  };
  return [
    ...offered.filter((file) => (isLoadable(file) ? classes.has(file.cls!) : differs(file))),
    // An enclosing class that only a lower layer brings.
    ...below.filter(({ cls }) => cls && classes.has(cls)),
  ];
}

/** The last of a name counts. */
function classesIn(files: readonly MergedFile[]): Map<string, ClassFile> {
  return new Map(files.filter(isLoadable).map(({ cls }) => [cls!.name, cls!]));
}

/** The mismatches that multi-release inputs bring along. */
export function ownMismatches(sources: readonly Source[]): Set<string> {
  const keys = sources.flatMap(({ part }) => {
    const layers = layersOf([part]);
    const releases = layers.length > 0 ? [ROOT_LAYER, ...layers] : [];
    return [...mismatchesOf(releases.map((release) => ({ release, ...viewOf([part], release).programs[0]! })))];
  });
  return new Set(keys);
}
