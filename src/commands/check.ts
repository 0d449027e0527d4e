import { resolve } from "node:path";
import { isTooNew, type ClassFile } from "../classfile/class-file.js";
import { expandClasspath } from "../config/globs.js";
import { parseSelector } from "../config/selector.js";
import { manifestClasspath } from "../program/classpath.js";
import { readInputs } from "../program/input.js";
import { viewOf } from "../program/views.js";
import type { CheckResult } from "../report/results.js";
import { reportTooNew } from "../transform/layers/class-version.js";
import { isIgnored } from "../transform/layers/ignore.js";
import { reportBrokenLinks, type LinkOnRelease } from "../transform/layers/link-report.js";
import { linksOn } from "../transform/layers/release-links.js";
import { helpFor } from "./check/help.js";
import { refuseIdleSelectors } from "./check/idle-selectors.js";
import { jdkFor, releasesToCheck } from "./check/releases.js";
import type { CheckOptions } from "./options.js";
import { outcome } from "./outcome.js";

/** Lists the references that would fail to link on a Java release, with these libraries. */
export async function check(options: CheckOptions): Promise<CheckResult> {
  const { input, cwd = process.cwd() } = options;
  return outcome<{ classesChecked: number; release?: number }>({ classesChecked: 0 }, async (log) => {
    const ignore = (options.ignore ?? []).map((text) => parseSelector(text));
    const parts = await readInputs([{ path: resolve(cwd, input), label: input }], log);
    const jdk = jdkFor(options.jdk === undefined ? undefined : resolve(cwd, options.jdk), options.release);
    const classpath = [
      ...parts.flatMap(({ archive, manifest }) => manifestClasspath(archive.path!, manifest)),
      ...expandClasspath(options.classpath ?? [], cwd),
    ];
    refuseIdleSelectors(ignore, parts, { jdk, release: options.release ?? jdk.release, classpath });

    const checked = new Set<ClassFile>();
    const links: LinkOnRelease[][] = [];
    for (const release of options.release === undefined ? releasesToCheck(parts, jdk, log) : [options.release]) {
      const { classes } = viewOf(parts, release).programs[0]!;
      const tooNew = [...classes.values()]
        .filter((user) => isTooNew(user, release) && !checked.has(user))
        .filter((user) => !isIgnored({ kind: "too-new", type: user.name, user }, ignore, classes));
      reportTooNew(tooNew, release, log);
      links.push(linksOn(classes, { jdk, release, classpath }, ignore));
      for (const cls of classes.values()) checked.add(cls);
    }
    reportBrokenLinks(links.flat(), (link) => helpFor(link, jdk), log);
    return { classesChecked: checked.size, release: options.release ?? jdk.release };
  });
}
