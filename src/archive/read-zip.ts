import { fail, type Place } from "../diagnostics/diagnostic.js";
import { type Archive, emptyArchive } from "./archive.js";
import { checkedRecord, dataStart, type Directory, findDirectory, scanRecords } from "./central-directory.js";
import { type Packed, unpack } from "./compression.js";
import { decodeName, isAscii, isClassName } from "./entry-names.js";
import type { Entry, Header } from "./entry.js";
import { filterFields, ZIP64_FIELD } from "./extra-fields.js";
import { type Budget, checkSize, LARGEST_ENTRY } from "./limits.js";
import { ReadAhead } from "./read-ahead.js";
import * as zip from "./records.js";

/** What the entries of one archive share. */
interface Source {
  readonly file: string;
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly directory: Directory;
  readonly budget: Budget;
  readonly readAhead: ReadAhead;
}

function slice(bytes: Buffer, start: number, length: number): Buffer {
  return length === 0 ? zip.NO_BYTES : bytes.subarray(start, start + length);
}

/** Holds offsets only; its buffers are cut when they are asked for. */
class ZipEntry implements Entry {
  readonly size: number;
  readonly isDirectory: boolean;
  /** The extent of the local header and the data in the file. */
  readonly start: number;
  readonly end: number;
  private readonly record: zip.CentralRecord;
  private readonly ticket: number | undefined;
  private counted: boolean;

  constructor(
    readonly name: string,
    stated: zip.CentralRecord,
    private readonly source: Source,
  ) {
    const { directory, view, budget, readAhead } = source;
    const place = this.place();
    const isClass = isClassName(name);
    const record = (this.record = checkedRecord(stated, directory.records, place));
    this.size = record.size;
    this.isDirectory = name.endsWith("/");
    this.start = directory.shift + record.localAt;
    this.end = dataStart(view, this.start, record, directory, place) + record.packedSize;
    if (isClass) budget.addClass(record.size, place);
    this.counted = isClass;
    this.ticket = isClass && record.method === zip.DEFLATED ? readAhead.enrol(this) : undefined;
  }

  prepare(): Promise<void> | undefined {
    return this.ticket === undefined ? undefined : this.source.readAhead.prepare(this.ticket);
  }

  read(): Buffer {
    // Once only, however many profiles read it. A stored entry takes no new memory.
    if (!this.counted && this.record.method === zip.DEFLATED) {
      checkSize("the entry", this.size, LARGEST_ENTRY, this.place());
      this.source.budget.addInflated(this.size, this.place());
      this.counted = true;
    }
    const ready = this.ticket === undefined ? undefined : this.source.readAhead.take(this.ticket);
    return ready ?? unpack(this.packed(), this.place());
  }

  packed(): Packed {
    const { method, crc, size, packedSize } = this.record;
    return { method, data: slice(this.source.bytes, this.end - packedSize, packedSize), crc, size };
  }

  header(): Header {
    const { record, source } = this;
    const { records } = source.directory;
    const extraAt = record.nameAt + record.nameLength;
    const localExtraLength = source.view.getUint16(this.start + 28, true);
    const localExtraAt = this.end - record.packedSize - localExtraLength;
    return {
      madeBy: record.madeBy,
      flags: record.flags,
      method: record.method,
      dosTime: record.dosTime,
      internalAttributes: record.internalAttributes,
      externalAttributes: record.externalAttributes,
      rawName: isAscii(this.name) ? undefined : slice(records, record.nameAt, record.nameLength),
      localExtra: filterFields(slice(source.bytes, localExtraAt, localExtraLength), isNotZip64),
      centralExtra: filterFields(slice(records, extraAt, record.extraLength), isNotZip64),
      comment: slice(records, extraAt + record.extraLength, record.commentLength),
    };
  }

  private place(): Place {
    return { file: this.source.file, entry: this.name };
  }
}

function isNotZip64(id: number): boolean {
  return id !== ZIP64_FIELD;
}

/** Opens a ZIP file that is in memory. Nothing is inflated. */
export function readZip(bytes: Buffer, file: string, budget: Budget): Archive {
  const directory = findDirectory((start, length) => slice(bytes, start, length), bytes.length, file);
  budget.addEntries(scanRecords(directory, file), file);
  const source = { file, bytes, view: zip.viewOf(bytes), directory, budget, readAhead: new ReadAhead() };
  // Slices of one string cost far less than decoding each name from the buffer.
  const text = directory.records.toString("latin1");
  const entries = zip.parseCentralRecords(directory.records).map((record) => {
    const name = text.slice(record.nameAt, record.nameAt + record.nameLength);
    return new ZipEntry(decodeName(name), record, source);
  });
  const inFileOrder = entries.toSorted((a, b) => a.start - b.start);
  refuseOverlaps(inFileOrder, file);
  return {
    ...emptyArchive(file),
    entries,
    bytes: bytes.length,
    launchScript: launchScriptOf(slice(bytes, 0, inFileOrder[0]?.start ?? directory.start)),
    unadjustedOffsets: directory.shift > 0,
    comment: directory.comment,
  };
}

/** Entries that share their data make a small file inflate, or even copy, to any size. */
function refuseOverlaps(inFileOrder: readonly ZipEntry[], file: string): void {
  let before: ZipEntry | undefined;
  for (const entry of inFileOrder) {
    if (before && entry.start < before.end)
      fail("bad-archive", `the entry overlaps ${before.name}, as in a ZIP bomb`, {
        place: { file, entry: entry.name },
      });
    before = entry;
  }
}

/** ZIP records in front are entries that were dropped from the directory alone. Copying them would ship their code. */
function launchScriptOf(prefix: Buffer): Buffer {
  return prefix.toString("latin1", 0, 2) === "PK" ? zip.NO_BYTES : prefix;
}
