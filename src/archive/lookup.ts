// Libraries of which few entries are ever read: the classpath and the JDK's ct.sym.
import path from "node:path";
import { checkedRecord, dataStart, findDirectory, recordEnd, scanRecords } from "./central-directory.js";
import { unpack } from "./compression.js";
import { decodeName, isAscii, isClassName } from "./entry-names.js";
import { withFile } from "./file-access.js";
import { Budget, checkSize, LARGEST_CLASS, LARGEST_ENTRY } from "./limits.js";
import { fileContent, listFolder } from "./read-folder.js";
import * as zip from "./records.js";

/** Most libraries are asked for their manifest and little else, which a search finds sooner than an index is built. */
const FEW_LOOKUPS = 4;

export interface ArchiveIndex {
  /** Each name once, folders included. */
  names(): Iterable<string>;
  has(name: string): boolean;
  /** Of duplicates, the one that the JVM would load. */
  read(name: string): Buffer | undefined;
}

function checkEntrySize(size: number, file: string, entry: string): void {
  if (isClassName(entry)) checkSize("the class", size, LARGEST_CLASS, { file, entry });
  else checkSize("the entry", size, LARGEST_ENTRY, { file, entry });
}

/** Reads the central directory alone. Each read opens the file anew, so there is nothing to close. */
export function indexZip(real: string, fileSize: number, file: string): ArchiveIndex {
  const directory = withFile(real, { file }, (read) => findDirectory(read, fileSize, file));
  let starts: Map<string, number> | undefined;

  const recordStarts = (): Map<string, number> => {
    if (starts) return starts;
    const found = new Map<string, number>();
    const budget = new Budget();
    // Slices of one string cost far less than decoding each name from the buffer.
    const text = directory.records.toString("latin1");
    scanRecords(directory, file, (start, nameStart, nameEnd) => {
      budget.addEntries(1, file);
      found.set(decodeName(text.slice(nameStart, nameEnd)), start);
    });
    return (starts = found);
  };

  let lookups = 0;
  const startOf = (name: string): number | undefined => {
    if (starts || ++lookups > FEW_LOOKUPS || !isAscii(name)) return recordStarts().get(name);
    const { records } = directory;
    const isName = (from: number, to: number): boolean =>
      to - from === name.length &&
      records[to - 1] === name.charCodeAt(name.length - 1) &&
      records.toString("latin1", from, to) === name;
    let found: number | undefined;
    scanRecords(directory, file, (start, nameStart, nameEnd) => void (isName(nameStart, nameEnd) && (found = start)));
    return found;
  };

  const readEntry = (entry: string): Buffer | undefined => {
    const start = startOf(entry);
    if (start === undefined) return undefined;
    const place = { file, entry };
    const bytes = directory.records.subarray(start, recordEnd(zip.viewOf(directory.records), start));
    const record = checkedRecord(zip.parseCentralRecords(bytes)[0] as zip.CentralRecord, bytes, place);
    checkEntrySize(Math.max(record.size, record.packedSize), file, entry);
    const data = withFile(real, place, (read) => {
      const localAt = directory.shift + record.localAt;
      const local = localAt < directory.start ? read(localAt, zip.LOCAL_SIZE) : zip.NO_BYTES;
      return read(dataStart(zip.viewOf(local), 0, record, directory, place), record.packedSize);
    });
    return unpack({ method: record.method, data, crc: record.crc, size: record.size }, place);
  };

  return { names: () => recordStarts().keys(), has: (name) => startOf(name) !== undefined, read: readEntry };
}

/** Looks names up in a listing, so that their case counts on every file system and none leads out of the folder. */
export function indexFolder(root: string, file: string): ArchiveIndex {
  let listing: Set<string> | undefined;
  const names = (): Set<string> => (listing ??= new Set(listFolder(root, file, new Budget())));

  const read = (entry: string): Buffer | undefined => {
    if (!names().has(entry)) return undefined;
    if (entry.endsWith("/")) return zip.NO_BYTES;
    const content = fileContent(path.join(root, entry), { file, entry });
    checkEntrySize(content.size, file, entry);
    return content.read();
  };

  return { names, has: (name) => names().has(name), read };
}
