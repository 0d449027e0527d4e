import fs from "node:fs";
import path from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import type { Archive } from "./archive.js";
import { type Entry, isExecutable } from "./entry.js";
import { rethrow, systemCode } from "./file-access.js";
import type { Target } from "./output-target.js";
import type { Staging } from "./staging.js";

const ENTRIES_BETWEEN_CHECKPOINTS = 128;

/** The rules are the same on every system, so that a build which works on one is safe on all. */
function whyUnsafe({ name, isDirectory }: Entry): string | undefined {
  // Some tools write an entry for the root itself.
  if (name === "/") return undefined;
  if (name.startsWith("/")) return "is an absolute path";
  if (/^[a-z]:/i.test(name)) return "starts with a drive letter";
  if (name.includes("\\")) return "holds a backslash";
  if (name.includes("\0")) return "holds a NUL character";
  const parts = name.split("/");
  if (parts.includes("..")) return "holds ..";
  if (!isDirectory && ["", "."].includes(parts.at(-1) ?? "")) return "names no file";
  // There, a colon names a hidden stream of another file.
  if (process.platform === "win32" && name.includes(":")) return "holds a colon";
  return undefined;
}

export function refuseUnsafeNames({ file, entries }: Archive): void {
  for (const entry of entries) {
    const cause = whyUnsafe(entry);
    if (cause)
      fail("output", `the entry ${entry.name} cannot be written to a folder: its name ${cause}`, {
        place: { file, entry: entry.name },
        help: "write a JAR instead, or drop the entry with --remove-resources",
      });
  }
}

/** An entry that is a symbolic link becomes a plain file, so no later entry can be written through it. */
export async function stageFolder(staging: Staging, target: Target, entries: readonly Entry[]): Promise<void> {
  const root = staging.addFolder(target);
  const made = new Set([root]);
  for (const [index, entry] of entries.entries()) {
    if (index % ENTRIES_BETWEEN_CHECKPOINTS === 0) await staging.checkpoint();
    const destination = path.join(root, entry.name);
    const folder = entry.isDirectory ? destination : path.dirname(destination);
    try {
      if (!made.has(folder)) fs.mkdirSync(folder, { recursive: true });
      made.add(folder);
      // Exclusive creation leaves it to the file system to say which names are the same.
      if (!entry.isDirectory)
        fs.writeFileSync(destination, entry.read(), { flag: "wx", mode: isExecutable(entry) ? 0o777 : 0o666 });
    } catch (error) {
      const place = { file: target.file, entry: entry.name };
      if (!["EEXIST", "ENOTDIR", "EISDIR"].includes(systemCode(error) ?? "")) rethrow(error, "output", place);
      const rival = findRival(entry, entries.slice(0, index));
      fail("output", `the entry ${entry.name} collides with ${rival ?? "another entry"} on this file system`, {
        place,
        help: "write a JAR instead",
      });
    }
  }
}

function findRival(entry: Entry, earlier: readonly Entry[]): string | undefined {
  const folded = ({ name, isDirectory }: Entry): string => name.normalize().toLowerCase() + (isDirectory ? "" : "/");
  const own = folded(entry);
  return earlier.find((other) => folded(other).startsWith(own) || (!other.isDirectory && own.startsWith(folded(other))))
    ?.name;
}
