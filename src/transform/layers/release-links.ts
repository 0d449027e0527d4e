import { isTooNew } from "../../classfile/class-file.js";
import type { Selector } from "../../config/selector.js";
import { Hierarchy } from "../../program/hierarchy.js";
import type { Jdk } from "../../program/jdk.js";
import { openLibraries } from "../../program/libraries.js";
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
    openLibraries(() => jdk.classes(release), classpath, release),
  );
}

/** What would fail to link there and is not ignored. A class that is too new to load never gets that far. */
export function linksOn(classes: Classes, platform: Platform, ignore: readonly Selector[]): LinkOnRelease[] {
  const { jdk, release } = platform;
  const linker = new Linker(hierarchyOn(classes, platform), jdk.classes(release), release);
  return [...classes.values()]
    .flatMap((cls) => (isTooNew(cls, release) ? [] : brokenLinksOf(linker, cls)))
    .filter((link) => !isIgnored(link, ignore, classes))
    .map((link) => ({ ...link, release }));
}
