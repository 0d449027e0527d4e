import { enclosingClassOf, isTooNew, type ClassFile } from "../../classfile/class-file.js";
import { classesMentionedBy } from "../../classfile/references.js";
import type { Selector } from "../../config/selector.js";
import { Hierarchy } from "../../program/hierarchy.js";
import type { Jdk } from "../../program/jdk.js";
import { splitLayer } from "../../program/layer-paths.js";
import { classesOnPath, openLibraries } from "../../program/libraries.js";
import { brokenLinksOf } from "../../program/link-check/broken-links.js";
import { Linker } from "../../program/link-check/linker.js";
import { isIgnored } from "./ignore.js";
import type { LinkOnRelease } from "./link-report.js";
import type { Classes } from "./mismatches.js";

export interface Platform {
  readonly jdk: Jdk;
  /** One that the JDK knows. */
  readonly release: number;
  readonly classpath: readonly string[];
}

export function hierarchyOn(classes: Classes, { jdk, release, classpath }: Platform): Hierarchy {
  return new Hierarchy(
    classes,
    openLibraries(() => jdk.classes(release), classesOnPath(classpath, release)),
  );
}

/** What would fail to link there and is not ignored. A class that is too new to load never gets that far. */
export function linksOn(classes: Classes, platform: Platform, ignore: readonly Selector[]): LinkOnRelease[] {
  const { jdk, release } = platform;
  const linker = new Linker(hierarchyOn(classes, platform), jdk.classes(release), release);
  return [...classes.values()]
    .flatMap((cls) => (isTooNew(cls, release) ? [] : brokenLinksOf(linker, cls)))
    .filter(({ user }) => !isLeftBehind(user, classes))
    .filter((link) => !isIgnored(link, ignore, classes))
    .map((link) => ({ ...link, release }));
}

/** A layer cannot delete the nested classes of a class that it replaces. They stay in sight, but nothing loads them. */
function isLeftBehind(cls: ClassFile, classes: Classes): boolean {
  const layerOf = ({ origin }: ClassFile): number => splitLayer(origin.entry ?? "").layer;
  const chain = new Set([cls]);
  for (const inner of chain) {
    const outer = classes.get(enclosingClassOf(inner) ?? "");
    if (outer && layerOf(outer) > layerOf(inner) && !classesMentionedBy(outer.pool).includes(inner.name)) return true;
    if (outer) chain.add(outer);
  }
  return false;
}
