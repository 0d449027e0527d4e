// Pairs the files of two archives.
import type { Entry } from "../../archive/entry.js";
import { MANIFEST_PATH, type Manifest } from "../../archive/manifest.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { dotted } from "../../classfile/descriptors.js";
import { compareText } from "../../diagnostics/diagnostic.js";
import type { Part } from "../../program/input.js";
import { ROOT_LAYER } from "../../program/layer-paths.js";
import type { Difference } from "../../report/results.js";
import { sameContent } from "../same-content.js";
import { classDifferences } from "./classes.js";

/** A class, a resource, a manifest, or with none of these a nested JAR, whose own files are listed beside it. */
interface Item {
  readonly element: string;
  readonly layer: number;
  readonly cls?: ClassFile;
  readonly entry?: Entry;
  readonly manifest?: Manifest;
}

export type Contents = ReadonlyMap<string, Item>;

/** A class goes by its name alone, so that it keeps its partner when a nested JAR's name gains a version. */
export function contentsOf(input: Part): Contents {
  const items = new Map<string, Item>();
  const keyOf = ({ cls, layer, element }: Item): string => `${cls ? "class" : "file"} ${layer} ${element}`;
  const add = (item: Item): void => void items.set(keyOf(item), item);
  const addPart = ({ manifest, slots, nested }: Part, prefix: string): void => {
    if (manifest) add({ element: prefix + MANIFEST_PATH, layer: ROOT_LAYER, manifest });
    for (const { entry, root, layer, path, cls } of slots) {
      const named = cls && path === `${cls.name}.class` && { element: dotted(cls.name), layer, cls };
      if (named && !items.has(keyOf(named))) add(named);
      else if (!entry.isDirectory) add({ element: prefix + root + path, layer, ...(cls ? { cls } : { entry }) });
    }
    for (const [{ name }, part] of [...nested].sort(([a], [b]) => compareText(a.name, b.name))) {
      add({ element: prefix + name, layer: ROOT_LAYER });
      addPart(part, `${prefix}${name}!/`);
    }
  };
  addPart(input, "");
  return items;
}

export function contentDifferences(before: Contents, after: Contents): Difference[] {
  return [...new Map([...before, ...after])].flatMap(([key, { element, layer, cls }]) => {
    const [older, newer] = [before.get(key), after.get(key)];
    const differences: Difference[] =
      older && newer
        ? itemDifferences(older, newer)
        : [{ kind: cls ? "class" : "resource", element, change: older ? "removed" : "added", aspects: [] }];
    return layer === ROOT_LAYER ? differences : differences.map((difference) => ({ ...difference, release: layer }));
  });
}

function itemDifferences(older: Item, newer: Item): Difference[] {
  const { element } = newer;
  if (older.cls && newer.cls) return classDifferences(older.cls, newer.cls, element);
  let aspects: string[] = [];
  if (older.manifest && newer.manifest) aspects = manifestAspects(older.manifest, newer.manifest);
  else if (older.entry && newer.entry && !sameContent(older.entry, newer.entry)) aspects = ["content"];
  return aspects.length > 0 ? [{ kind: "resource", element, change: "changed", aspects }] : [];
}

/** The main attributes that differ, whatever their order and wrapping. */
function manifestAspects(older: Manifest, newer: Manifest): string[] {
  const attributes = [...older.mainAttributes, ...newer.mainAttributes];
  const names = new Map(attributes.map(({ name }) => [name.toLowerCase(), name]));
  const differing = [...names.values()].filter((name) => older.get(name) !== newer.get(name));
  const sectionLines = ({ sections }: Manifest): string =>
    sections
      .flatMap((section) =>
        section.attributes.map(({ name, value }) => `${section.name}\0${name.toLowerCase()}\0${value}`),
      )
      .sort()
      .join("\n");
  return sectionLines(older) === sectionLines(newer) ? differing : [...differing, "sections"];
}
