import { releaseOfVersion, type ClassFile } from "../../classfile/class-file.js";
import { dotted } from "../../classfile/descriptors.js";
import { compareText, type Log } from "../../diagnostics/diagnostic.js";
import { groupBy } from "../../program/multimap.js";

const NAMES_SHOWN = 3;

/** One message for each archive, however many classes it has: they all need the same cure. */
export function reportTooNew(classes: readonly ClassFile[], release: number, log: Log): void {
  for (const group of groupBy(classes, ({ origin }) => origin.file).values()) {
    group.sort((a, b) => b.major - a.major || compareText(a.name, b.name));
    const [first, ...others] = group as [ClassFile, ...ClassFile[]];
    const unshown = others.length - NAMES_SHOWN;
    const names = others.slice(0, NAMES_SHOWN).map(({ name }) => dotted(name));
    log.report(
      "class-version",
      `${dotted(first.name)} has class version ${first.major} (Java ${releaseOfVersion(first.major)}), which is too new for Java ${release}`,
      {
        place: first.origin,
        notes:
          others.length > 0 ? [`also too new: ${names.join(", ")}${unshown > 0 ? ` and ${unshown} more` : ""}`] : [],
        help: `compile with javac --release ${release}, or with -source ${release} -target ${release} to use newer API in higher layers`,
      },
    );
  }
}
