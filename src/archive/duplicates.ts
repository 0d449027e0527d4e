import type { Log } from "../diagnostics/diagnostic.js";
import type { Archive } from "./archive.js";
import { crc32 } from "./crc32.js";
import type { Entry } from "./entry.js";

/** Keeps the last copy of each name, which is the one that the JVM's class loader finds. */
export function withoutDuplicates(archive: Archive, log: Log): Archive {
  const last = new Map<string, number>();
  archive.entries.forEach(({ name }, index) => last.set(name, index));
  if (last.size === archive.entries.length) return archive;

  const entries = archive.entries.filter((entry, index) => {
    const keptAt = last.get(entry.name) ?? index;
    if (keptAt !== index && differ(entry, archive.entries[keptAt] ?? entry))
      log.report(
        "duplicate-entry",
        `${entry.name} is there more than once, with different contents; the last is kept, as the JVM would load it`,
        {
          place: { file: archive.file, entry: entry.name },
        },
      );
    return keptAt === index;
  });
  return { ...archive, entries };
}

/** By the stated checksums, so that neither copy is inflated. */
function differ(a: Entry, b: Entry): boolean {
  const checksum = (entry: Entry): number => entry.packed()?.crc ?? crc32(entry.read());
  return a.size !== b.size || checksum(a) !== checksum(b);
}
