import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import path from "node:path";
import { compareText, fail, type Place } from "../diagnostics/diagnostic.js";
import { type Archive, emptyArchive } from "./archive.js";
import { isClassName } from "./entry-names.js";
import { type Content, entryOf, newEntry } from "./entry.js";
import { isWithin, reading, rethrow, systemCode, withFile } from "./file-access.js";
import { type Budget, checkSize, LARGEST_ENTRY, MOST_LINKS_TO_A_FOLDER } from "./limits.js";
import { NO_BYTES } from "./records.js";

/**
 * The entry names below `root`, a real path, sorted. Links are followed, except those that lead nowhere or back to a
 * folder that encloses them. Sockets, pipes and devices are left out.
 */
export function listFolder(root: string, file: string, budget: Budget): string[] {
  const names: string[] = [];
  const linksTo = new Map<string, number>();

  const visit = (folder: string, prefix: string, enclosing: readonly string[]): void => {
    const here = prefix ? { file, entry: prefix } : { file };
    const children = reading(here, () => readdirSync(folder, { withFileTypes: true }));
    budget.addEntries(children.length, file);
    for (const child of children) {
      const name = prefix + child.name;
      const place = { file, entry: name };
      const isLink = child.isSymbolicLink();
      const kind = isLink ? followLink(path.join(folder, child.name), place) : child;
      if (kind?.isFile()) names.push(name);
      if (!kind?.isDirectory()) continue;
      let real = path.join(folder, child.name);
      if (isLink) {
        real = reading(place, () => realpathSync.native(real));
        if (enclosing.some((open) => isWithin(open, real))) continue;
        const links = (linksTo.get(real) ?? 0) + 1;
        if (links > MOST_LINKS_TO_A_FOLDER)
          fail("limit", `symbolic links lead to one folder more than ${MOST_LINKS_TO_A_FOLDER} times`, { place });
        linksTo.set(real, links);
      }
      names.push(`${name}/`);
      visit(real, `${name}/`, [...enclosing, real]);
    }
  };

  visit(root, "", [root]);
  return names.sort(compareText);
}

function followLink(link: string, place: Place): Stats | undefined {
  try {
    return statSync(link);
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(systemCode(error) ?? "")) return undefined;
    rethrow(error, "input", place);
  }
}

export function fileContent(file: string, place: Place): Content {
  const { size } = reading(place, () => statSync(file));
  const read = (): Buffer => {
    checkSize("the file", size, LARGEST_ENTRY, place);
    return withFile(file, place, (readAt) => readAt(0, size));
  };
  return { size, read, packed: () => undefined };
}

/** Files are read when they are asked for. Their times and modes are ignored: they differ between checkouts. */
export function readFolder(root: string, file: string, budget: Budget): Archive {
  const entries = listFolder(root, file, budget).map((name) => {
    if (name.endsWith("/")) return newEntry(name, NO_BYTES);
    const place = { file, entry: name };
    const content = fileContent(path.join(root, name), place);
    if (isClassName(name)) budget.addClass(content.size, place);
    return entryOf(name, content);
  });
  return { ...emptyArchive(file), kind: "folder", entries, bytes: entries.reduce((sum, { size }) => sum + size, 0) };
}
