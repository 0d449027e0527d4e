import { resolve } from "node:path";
import { releaseOfVersion, type ClassFile } from "../classfile/class-file.js";
import { parseSelector } from "../config/selector.js";
import { allParts, layersOf, readInputs } from "../program/input.js";
import { groupBy } from "../program/multimap.js";
import type { InspectResult, Result } from "../report/results.js";
import { markingOf } from "./inspect/marking.js";
import { selectedClasses } from "./inspect/selected.js";
import type { InspectOptions } from "./options.js";
import { outcome } from "./outcome.js";

const NOTHING: Omit<InspectResult, keyof Result> = {
  classCount: 0,
  resourceCount: 0,
  versions: [],
  layers: [],
  markers: [],
  flags: [],
  variables: [],
  classes: [],
};

/** What an input holds and how it is marked; with a selector, members and their code too. */
export async function inspect({ input, selector, cwd = process.cwd() }: InspectOptions): Promise<InspectResult> {
  return outcome(NOTHING, async (log) => {
    const parsed = selector === undefined ? undefined : parseSelector(selector);
    const inputs = await readInputs([{ path: resolve(cwd, input), label: input }], log);
    const parts = allParts(inputs);
    const files = parts.flatMap(({ slots }) => slots).filter(({ entry }) => !entry.isDirectory);
    const classes = files.flatMap(({ cls }) => cls ?? []);
    const byLayer = groupBy(files, ({ layer }) => layer);
    return {
      classCount: classes.length,
      resourceCount: files.length - classes.length + parts.filter(({ manifest }) => manifest).length,
      versions: versionsOf(classes),
      layers: layersOf(inputs).map((release) => ({ release, entries: byLayer.get(release)?.length ?? 0 })),
      ...markingOf(classes),
      classes: parsed ? selectedClasses(parsed, classes, input) : [],
    };
  });
}

function versionsOf(classes: readonly ClassFile[]): InspectResult["versions"] {
  return [...groupBy(classes, ({ major }) => major)]
    .map(([major, group]) => ({ major, release: releaseOfVersion(major), classes: group.length }))
    .sort((a, b) => a.major - b.major);
}
