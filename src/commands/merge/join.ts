// What becomes of files that ask for the same place.
import { withContent } from "../../archive/entry.js";
import { LARGEST_TEXT } from "../../archive/limits.js";
import { sameMeaning } from "../../classfile/class-writer.js";
import { dotted } from "../../classfile/descriptors.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import { groupBy } from "../../program/multimap.js";
import { providersIn, serviceOf } from "../../program/services.js";
import { sameContent } from "../same-content.js";
import type { MergedFile } from "./collect.js";

/** At the top or under META-INF, and plain text: `license.key`, or a package's `notice.txt`, is a program's data. */
const LEGAL_TEXT =
  /^(?:META-INF\/(?:.*\/)?)?[^/.]*(?:licen[cs]e|notice|copying|copyright)[^/.]*(?:\.\d+)*(?:\.(?:txt|md|markdown|rst))?$/i;
const KOTLIN_MODULE = /^(META-INF\/[^/]*)(\.kotlin_module)$/;

const placeOf = ({ root, layer, path }: MergedFile): string => `${layer}/${root}${path}`;
const jarOf = ({ source }: MergedFile): string => source.part.archive.file;

export function joinDuplicates(files: readonly MergedFile[], log: Log): MergedFile[] {
  const groups = groupBy(files, placeOf);
  const taken = new Set(groups.keys());
  return [...groups.values()].flatMap((group) => {
    const versions = group.filter((file, i) => group.findIndex((other) => isSame(file, other)) === i);
    const [first, ...others] = versions as [MergedFile, ...MergedFile[]];
    if (others.length === 0) return first;
    if (KOTLIN_MODULE.test(first.path)) return [first, ...others.map((file) => besideNamesake(file, taken))];
    const joined = joinedText(versions);
    if (joined) return { ...first, entry: withContent(first.entry, joined) };
    reportRivals(first, others, log);
    return first;
  });
}

function isSame(a: MergedFile, b: MergedFile): boolean {
  return a === b || (a.cls && b.cls ? sameMeaning(a.cls, b.cls) : sameContent(a.entry, b.entry));
}

/** Kotlin's compiler finds top-level declarations in every module file, whatever its name. */
function besideNamesake(file: MergedFile, taken: Set<string>): MergedFile {
  for (let number = 2; ; number++) {
    const renamed = { ...file, path: file.path.replace(KOTLIN_MODULE, `$1-${number}$2`) };
    if (taken.has(placeOf(renamed))) continue;
    taken.add(placeOf(renamed));
    return renamed;
  }
}

function joinedText(versions: readonly MergedFile[]): Buffer | undefined {
  if (versions.some(({ entry, cls }) => cls || entry.size > LARGEST_TEXT)) return undefined;
  const { path } = versions[0]!;
  if (serviceOf(path) !== undefined) {
    const providers = new Set(versions.flatMap(({ entry }) => providersIn(entry.read())));
    return Buffer.from([...providers].map((name) => `${dotted(name)}\n`).join(""));
  }
  if (!LEGAL_TEXT.test(path)) return undefined;
  const texts = versions.map(({ entry }) => entry.read().toString("latin1"));
  return Buffer.from(texts.map((text) => (text.endsWith("\n") ? text : `${text}\n`)).join("\n"), "latin1");
}

function reportRivals(first: MergedFile, others: readonly MergedFile[], log: Log): void {
  const jars = `${[first, ...others.slice(0, -1)].map(jarOf).join(", ")} and ${jarOf(others.at(-1)!)}`;
  const place = { file: jarOf(others[0]!), entry: others[0]!.entry.name };
  if (!first.cls)
    return log.report("merge-duplicate", `${first.path} differs between ${jars}; the first is kept`, { place });
  log.report("merge-conflict", `${jars} hold different classes named ${dotted(first.cls.name)}`, {
    place,
    help: "move one aside with jstrip --relocate, or give the JAR for a newer Java as a layer, such as 11=newer.jar",
  });
}
