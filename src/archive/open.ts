import { realpathSync, type Stats, statSync } from "node:fs";
import { fail } from "../diagnostics/diagnostic.js";
import type { Archive } from "./archive.js";
import type { Entry } from "./entry.js";
import { reading, withFile } from "./file-access.js";
import { type Budget, checkSize, DEEPEST_NESTING, LARGEST_ARCHIVE } from "./limits.js";
import { type ArchiveIndex, indexFolder, indexZip } from "./lookup.js";
import { readFolder } from "./read-folder.js";
import { readZip } from "./read-zip.js";

export type { Archive, ArchiveIndex };

function locate(path: string, file: string): { real: string; stats: Stats } {
  return reading({ file }, () => {
    const stats = statSync(path);
    if (!stats.isFile() && !stats.isDirectory())
      fail("input", `cannot read ${file}: it is neither a regular file nor a folder`, { place: { file } });
    return { real: realpathSync.native(path), stats };
  });
}

/** Opens a ZIP file or a folder. */
export function openArchive(path: string, budget: Budget, label: string = path): Archive {
  const { real, stats } = locate(path, label);
  if (stats.isDirectory()) return { ...readFolder(real, label, budget), path: real };
  checkSize("the archive", stats.size, LARGEST_ARCHIVE, { file: label });
  const bytes = withFile(real, { file: label }, (read) => read(0, stats.size));
  return { ...readZip(bytes, label, budget), path: real, executable: (stats.mode & 0o100) !== 0 };
}

export function openNested(parent: Archive, entry: Entry, budget: Budget): Archive {
  if (parent.depth >= DEEPEST_NESTING)
    fail("limit", `archives are nested more than ${DEEPEST_NESTING} deep`, {
      place: { file: parent.file, entry: entry.name },
    });
  return { ...readZip(entry.read(), `${parent.file}!/${entry.name}`, budget), depth: parent.depth + 1 };
}

/** Opens a ZIP file or a folder to look up a few of its entries. */
export function openIndex(path: string): ArchiveIndex {
  const { real, stats } = locate(path, path);
  return stats.isDirectory() ? indexFolder(real, path) : indexZip(real, stats.size, path);
}
