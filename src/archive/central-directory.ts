// Finds a ZIP file's table of contents and checks its records, the way that the JVM's ZipFile does.
import { fail, type Place } from "../diagnostics/diagnostic.js";
import { findField, ZIP64_FIELD } from "./extra-fields.js";
import type { ReadRange } from "./file-access.js";
import { checkSize, LARGEST_DIRECTORY } from "./limits.js";
import * as zip from "./records.js";

export interface Directory {
  readonly records: Buffer;
  /** Where the records start in the file, and so where the entries' data must end. */
  readonly start: number;
  /** What to add to a stated offset: the length of a launch script that the offsets do not count. */
  readonly shift: number;
  readonly comment: Buffer;
}

/** Two bits can stand for 258 bytes, and deflate does no better. */
const BEST_DEFLATE_RATIO = 1032;

const METHOD_NAMES: Readonly<Record<number, string>> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
};
const REPACK = "the JVM cannot read it either; pack the archive again with the jar tool";

export function findDirectory(read: ReadRange, fileSize: number, file: string): Directory {
  const place = { file };
  const cutShort = `${file} is cut short or damaged: it has no central directory`;
  const hasSignature = (at: number, signature: number): boolean =>
    at >= 0 && at + 4 <= fileSize && read(at, 4).readUInt32LE(0) === signature;
  const tailStart = Math.max(0, fileSize - zip.END_SIZE - zip.MAX_16);
  const tail = read(tailStart, fileSize - tailStart);

  // A comment may hold the signature too, so a candidate counts only if it leads to a directory.
  for (let at = tail.length - zip.END_SIZE; at >= 0; at--) {
    if (tail.readUInt32LE(at) !== zip.END_SIGNATURE) continue;
    const short = zip.parseEnd(tail.subarray(at));
    const commentEnd = at + zip.END_SIZE + short.commentLength;
    const end64At = findEnd64(read, tailStart + at);
    const end = end64At === undefined ? short : zip.parseEnd64(read(end64At, zip.END64_SIZE));
    const start = (end64At ?? tailStart + at) - end.directorySize;
    const shift = start - end.directoryAt;
    if (end.disk !== 0 && commentEnd === tail.length)
      fail("bad-archive", "the archive is split over several files", { place, help: REPACK });
    const isEmpty = end.directorySize === 0 && end.count === 0 && commentEnd === tail.length;
    if (shift < 0 || !(isEmpty || (end.directorySize > 0 && hasSignature(start, zip.CENTRAL_SIGNATURE)))) continue;
    // A file that was cut short may end with the directory of a JAR that is stored in it.
    if (shift > 0 && followsLocalHeader(read, shift)) fail("bad-archive", cutShort, { place });
    checkSize("the central directory", end.directorySize, LARGEST_DIRECTORY, place);
    return {
      records: read(start, end.directorySize),
      start,
      shift,
      comment: tail.subarray(at + zip.END_SIZE, commentEnd),
    };
  }

  if (hasSignature(0, zip.LOCAL_SIGNATURE)) fail("bad-archive", cutShort, { place });
  const isClass = fileSize >= 4 && read(0, 4).readUInt32BE(0) === 0xcafebabe;
  fail("bad-archive", `${file} is not a ZIP or JAR file${fileSize === 0 ? ": it is empty" : ""}`, {
    place,
    ...(isClass && { help: "it is a class file; give the folder or JAR that holds it" }),
  });
}

function followsLocalHeader(read: ReadRange, position: number): boolean {
  const length = Math.min(position, zip.LOCAL_SIZE + 2 * zip.MAX_16);
  const before = zip.viewOf(read(position - length, length));
  for (let at = length - zip.LOCAL_SIZE; at >= 0; at--) {
    if (before.getUint32(at, true) === zip.LOCAL_SIGNATURE && at + localHeaderSize(before, at) === length) return true;
  }
  return false;
}

/** With the name and the extra fields (APPNOTE 4.3.7). */
function localHeaderSize(local: DataView, at: number): number {
  return zip.LOCAL_SIZE + local.getUint16(at + 26, true) + local.getUint16(at + 28, true);
}

function findEnd64(read: ReadRange, endAt: number): number | undefined {
  const locatorAt = endAt - zip.LOCATOR_SIZE;
  const latest = locatorAt - zip.END64_SIZE;
  if (latest < 0) return undefined;
  const locator = read(locatorAt, zip.LOCATOR_SIZE);
  if (locator.readUInt32LE(0) !== zip.LOCATOR_SIGNATURE) return undefined;
  // A launch script may have made the stated offset wrong; the record is then just before its locator.
  return [Number(locator.readBigUInt64LE(8)), latest].find(
    (at) => at <= latest && read(at, 4).readUInt32LE(0) === zip.END64_SIGNATURE,
  );
}

/**
 * Visits each record's extent and name without making an object, and returns their number. The stated number is not
 * used: tools without ZIP64 let it wrap at 65,536, and the JVM puts up with that.
 */
export function scanRecords(
  { records }: Directory,
  file: string,
  visit?: (start: number, nameStart: number, nameEnd: number) => void,
): number {
  const view = zip.viewOf(records);
  let count = 0;
  let at = 0;
  while (at + zip.CENTRAL_SIZE <= records.length && view.getUint32(at, true) === zip.CENTRAL_SIGNATURE) {
    const end = recordEnd(view, at);
    if (end > records.length) break;
    visit?.(at, at + zip.CENTRAL_SIZE, at + zip.CENTRAL_SIZE + view.getUint16(at + 28, true));
    count++;
    at = end;
  }
  if (at < records.length)
    fail("bad-archive", `the central directory is damaged at record ${count + 1}`, { place: { file } });
  return count;
}

export function recordEnd(records: DataView, at: number): number {
  const variable =
    records.getUint16(at + 28, true) + records.getUint16(at + 30, true) + records.getUint16(at + 32, true);
  return at + zip.CENTRAL_SIZE + variable;
}

/** The record with its ZIP64 values filled in, once it is known to be readable. `bytes` is what it was parsed from. */
export function checkedRecord(stated: zip.CentralRecord, bytes: Buffer, place: Place): zip.CentralRecord {
  const isWide = stated.size === zip.MAX_32 || stated.packedSize === zip.MAX_32 || stated.localAt === zip.MAX_32;
  const record = isWide ? widened(stated, bytes, place) : stated;
  const { flags, method, size, packedSize } = record;
  if (flags & zip.FLAG_ENCRYPTED) fail("bad-archive", "the entry is encrypted", { place, help: REPACK });
  if (method !== zip.STORED && method !== zip.DEFLATED) {
    const name = METHOD_NAMES[method] ?? `method ${method}`;
    fail("bad-archive", `the entry is compressed with ${name}, not stored or deflated`, { place, help: REPACK });
  }
  if (method === zip.STORED ? size !== packedSize : size > packedSize * BEST_DEFLATE_RATIO)
    fail("bad-archive", `the entry is damaged: its ${packedSize} bytes cannot hold the ${size} that it states`, {
      place,
    });
  // Some tools call an empty entry deflated and write no data at all, which ZipInputStream refuses.
  return packedSize === 0 && method === zip.DEFLATED ? { ...record, method: zip.STORED } : record;
}

/** APPNOTE 4.5.3: the field holds only the values that did not fit, in this order. */
function widened(record: zip.CentralRecord, bytes: Buffer, place: Place): zip.CentralRecord {
  const extraAt = record.nameAt + record.nameLength;
  const field = findField(bytes.subarray(extraAt, extraAt + record.extraLength), ZIP64_FIELD) ?? zip.NO_BYTES;
  let at = 0;
  const widen = (value: number): number => {
    if (value !== zip.MAX_32) return value;
    if (at + 8 > field.length) fail("bad-archive", "the entry is damaged: its ZIP64 sizes are missing", { place });
    at += 8;
    return Number(field.readBigUInt64LE(at - 8));
  };
  return { ...record, size: widen(record.size), packedSize: widen(record.packedSize), localAt: widen(record.localAt) };
}

/** Where an entry's data starts. `local` has the local header at `at`, unless the file ends before that. */
export function dataStart(
  local: DataView,
  at: number,
  record: zip.CentralRecord,
  directory: Directory,
  place: Place,
): number {
  if (at + zip.LOCAL_SIZE > local.byteLength || local.getUint32(at, true) !== zip.LOCAL_SIGNATURE)
    fail("bad-archive", "the entry is damaged: its local header is missing", { place });
  const start = directory.shift + record.localAt + localHeaderSize(local, at);
  if (start + record.packedSize > directory.start)
    fail("bad-archive", "the entry is damaged: its data runs past the end of the archive", { place });
  return start;
}
