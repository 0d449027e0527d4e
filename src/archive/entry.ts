import type { Packed } from "./compression.js";
import { isAscii } from "./entry-names.js";
import { filterFields, NEUTRAL_FIELDS, UNICODE_FIELDS } from "./extra-fields.js";
import { DEFLATED, FLAG_DEFLATE_LEVEL, FLAG_UTF8, HOST_UNIX, NO_BYTES, STORED } from "./records.js";

/** What a ZIP file says about an entry, besides its name and content. */
export interface Header {
  readonly madeBy: number;
  readonly flags: number;
  readonly method: number;
  /** The MS-DOS date above the time. It is never converted, so no time zone touches it. */
  readonly dosTime: number;
  readonly internalAttributes: number;
  readonly externalAttributes: number;
  /** The name's bytes, where they may differ from its UTF-8. */
  readonly rawName?: Buffer | undefined;
  /** Both lack the ZIP64 field, which the writer adds where it is needed. */
  readonly localExtra: Buffer;
  readonly centralExtra: Buffer;
  readonly comment: Buffer;
}

export interface Content {
  /** Inflated. */
  readonly size: number;
  /** Checked against the stated size and CRC, and not cached. It may share the archive's memory: do not write to it. */
  read(): Buffer;
  /** The bytes to copy into a ZIP file, if the content came from one. */
  packed(): Packed | undefined;
}

export interface Entry extends Content {
  readonly name: string;
  readonly isDirectory: boolean;
  header(): Header;
  /** Entries that are read in order are inflated sooner if each waits for this first, where it gives a promise. */
  prepare?(): Promise<void> | undefined;
}

/** 1 February 1980, 00:00. Java takes 1 January, the format's first day, to mean "before 1980". */
const FIXED_TIME = ((2 << 5) | 1) << 16;
const DOS_FOLDER = 0x10;

const FILE_HEADER: Header = {
  madeBy: (HOST_UNIX << 8) | 20,
  flags: FLAG_UTF8,
  method: DEFLATED,
  dosTime: FIXED_TIME,
  internalAttributes: 0,
  externalAttributes: 0o100644 * 0x10000,
  localExtra: NO_BYTES,
  centralExtra: NO_BYTES,
  comment: NO_BYTES,
};

const FOLDER_HEADER: Header = { ...FILE_HEADER, method: STORED, externalAttributes: 0o040755 * 0x10000 + DOS_FOLDER };

class AssembledEntry implements Entry {
  readonly size: number;
  readonly isDirectory: boolean;

  constructor(
    readonly name: string,
    private readonly content: Content,
    private readonly fields: Header,
  ) {
    this.size = content.size;
    this.isDirectory = name.endsWith("/");
  }

  read(): Buffer {
    return this.content.read();
  }

  packed(): Packed | undefined {
    return this.content.packed();
  }

  header(): Header {
    return this.fields;
  }
}

class InMemory implements Content {
  readonly size: number;

  constructor(private readonly bytes: Buffer) {
    this.size = bytes.length;
  }

  read(): Buffer {
    return this.bytes;
  }

  packed(): undefined {
    return undefined;
  }
}

const isNeutral = (id: number): boolean => NEUTRAL_FIELDS.has(id);
const fitsSameName = (id: number): boolean => NEUTRAL_FIELDS.has(id) || UNICODE_FIELDS.has(id);

/** An unknown field may hold a digest or a name, so an edit keeps only the fields that are known to stay true. */
function editedHeader(header: Header, newName: string | undefined, staleFlags = 0): Header {
  const isRenamed = newName !== undefined;
  const keep = isRenamed ? isNeutral : fitsSameName;
  return {
    ...header,
    flags: (isRenamed && !isAscii(newName) ? header.flags | FLAG_UTF8 : header.flags) & ~staleFlags,
    rawName: isRenamed ? undefined : header.rawName,
    localExtra: filterFields(header.localExtra, keep),
    centralExtra: filterFields(header.centralExtra, keep),
    comment: isRenamed ? NO_BYTES : header.comment,
  };
}

export function withContent(entry: Entry, bytes: Buffer, name = entry.name): Entry {
  const header = editedHeader(entry.header(), name === entry.name ? undefined : name, FLAG_DEFLATE_LEVEL);
  return new AssembledEntry(name, new InMemory(bytes), header);
}

/** Keeps the compressed bytes. The comment goes, since it may spell the old name. */
export function withName(entry: Entry, name: string): Entry {
  return name === entry.name ? entry : new AssembledEntry(name, entry, editedHeader(entry.header(), name));
}

/** An entry with the same time and mode on every machine. */
export function entryOf(name: string, content: Content): Entry {
  return new AssembledEntry(name, content, name.endsWith("/") ? FOLDER_HEADER : FILE_HEADER);
}

/** Takes its time from `like`; its mode and method too, unless one is a folder and the other a file. */
export function newEntry(name: string, bytes: Buffer, like?: Entry): Entry {
  const plain = entryOf(name, new InMemory(bytes));
  if (!like) return plain;
  const model = editedHeader(like.header(), name);
  const header = like.isDirectory === plain.isDirectory ? model : { ...plain.header(), dosTime: model.dosTime };
  return new AssembledEntry(name, new InMemory(bytes), header);
}

export function isExecutable(entry: Entry): boolean {
  const { madeBy, externalAttributes } = entry.header();
  return madeBy >> 8 === HOST_UNIX && ((externalAttributes >>> 16) & 0o100) !== 0;
}
