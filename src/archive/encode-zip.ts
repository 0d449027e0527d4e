import { fail } from "../diagnostics/diagnostic.js";
import type { Archive } from "./archive.js";
import { deflateInBackground, pack, type Packed } from "./compression.js";
import type { Entry, Header } from "./entry.js";
import { zip64Field } from "./extra-fields.js";
import { checkSize, LARGEST_ARCHIVE } from "./limits.js";
import { isManifestPath } from "./manifest.js";
import * as zip from "./records.js";

/** Handing a class to the thread pool costs more than deflating it on the spot, so only larger entries go there. */
const SMALLEST_IN_BACKGROUND = 128 * 1024;
/** The default size of Node's thread pool. More would only hold more entries in memory. */
const MOST_IN_BACKGROUND = 4;

const VERSION_STORED = 10;
const VERSION_DEFLATED = 20;
const VERSION_ZIP64 = 45;

interface Item {
  readonly name: Buffer;
  readonly header: Header;
  readonly packed: Packed;
}

export async function encodeZip(archive: Archive): Promise<Buffer> {
  const items = await packEntries(manifestFirst(archive.entries), archive.file);
  const { launchScript, comment } = archive;
  const isZip64 = items.length >= zip.MAX_16;
  let size = launchScript.length + (isZip64 ? zip.END64_SIZE + zip.LOCATOR_SIZE : 0) + zip.END_SIZE + comment.length;
  for (const item of items) size += localSize(item) + centralSize(item);
  checkSize("the output", size, LARGEST_ARCHIVE, { file: archive.file });

  // The JVM finds the ZIP64 end record only by an offset from the start of the file.
  const origin = archive.unadjustedOffsets && !isZip64 ? launchScript.length : 0;
  const out = new RecordWriter(size);
  out.bytes(launchScript);
  for (const item of items) writeLocal(out, item);
  const directoryAt = out.at;
  let localAt = launchScript.length - origin;
  for (const item of items) {
    writeCentral(out, item, localAt);
    localAt += localSize(item);
  }
  const end = { disk: 0, count: items.length, directorySize: out.at - directoryAt, directoryAt: directoryAt - origin };
  if (isZip64) writeEnd64(out, end);
  writeEnd(out, end, comment);
  return out.buffer;
}

/** JarInputStream sees a manifest only as the first entry, or the second after `META-INF/`. */
function manifestFirst(entries: readonly Entry[]): readonly Entry[] {
  const manifests = entries.filter(({ name }) => isManifestPath(name));
  if (manifests.length === 0) return entries;
  const front = new Set([...entries.filter(({ name }) => /^META-INF\/$/i.test(name)).slice(0, 1), ...manifests]);
  return [...front, ...entries.filter((entry) => !front.has(entry))];
}

async function packEntries(entries: readonly Entry[], file: string): Promise<Item[]> {
  const items = new Array<Item>(entries.length);
  const inBackground: (() => Promise<void>)[] = [];
  entries.forEach((entry, index) => {
    const header = entry.header();
    const copy = entry.packed();
    if (copy || header.method === zip.STORED || entry.size < SMALLEST_IN_BACKGROUND) {
      items[index] = itemOf(entry, header, copy ?? pack(entry.read(), header.method), file);
    } else {
      inBackground.push(async () => {
        items[index] = itemOf(entry, header, await deflateInBackground(entry.read()), file);
      });
    }
  });
  if (inBackground.length > 0) {
    const { default: pLimit } = await import("p-limit");
    await pLimit(MOST_IN_BACKGROUND).map(inBackground, (job) => job());
  }
  return items;
}

function itemOf(entry: Entry, header: Header, packed: Packed, file: string): Item {
  const name = header.rawName ?? Buffer.from(entry.name);
  if (packed.size >= zip.MAX_32) {
    const sizes = zip64Field(packed.size, packed.data.length);
    const [localExtra, centralExtra] = [
      Buffer.concat([sizes, header.localExtra]),
      Buffer.concat([sizes, header.centralExtra]),
    ];
    header = { ...header, localExtra, centralExtra };
  }
  if (Math.max(name.length, header.localExtra.length, header.centralExtra.length) > zip.MAX_16)
    fail("output", `the entry's name or extra fields take more than the ${zip.MAX_16} bytes that a ZIP file allows`, {
      place: { file, entry: entry.name },
    });
  return { name, header, packed };
}

function localSize({ name, header, packed }: Item): number {
  return zip.LOCAL_SIZE + name.length + header.localExtra.length + packed.data.length;
}

function centralSize({ name, header }: Item): number {
  return zip.CENTRAL_SIZE + name.length + header.centralExtra.length + header.comment.length;
}

/** The fields that both headers have. The sizes are known by now, so no entry gets a data descriptor. */
function writeShared(out: RecordWriter, { name, header, packed }: Item): void {
  const isZip64 = packed.size >= zip.MAX_32;
  out.u16(isZip64 ? VERSION_ZIP64 : packed.method === zip.STORED ? VERSION_STORED : VERSION_DEFLATED);
  out.u16(header.flags & (zip.FLAG_UTF8 | zip.FLAG_DEFLATE_LEVEL));
  out.u16(packed.method);
  out.u32(header.dosTime);
  out.u32(packed.crc);
  out.u32(isZip64 ? zip.MAX_32 : packed.data.length);
  out.u32(isZip64 ? zip.MAX_32 : packed.size);
  out.u16(name.length);
}

/** APPNOTE 4.3.7 */
function writeLocal(out: RecordWriter, item: Item): void {
  out.u32(zip.LOCAL_SIGNATURE);
  writeShared(out, item);
  out.u16(item.header.localExtra.length);
  out.bytes(item.name);
  out.bytes(item.header.localExtra);
  out.bytes(item.packed.data);
}

/** APPNOTE 4.3.12 */
function writeCentral(out: RecordWriter, item: Item, localAt: number): void {
  const { header } = item;
  out.u32(zip.CENTRAL_SIGNATURE);
  out.u16(header.madeBy);
  writeShared(out, item);
  out.u16(header.centralExtra.length);
  out.u16(header.comment.length);
  out.u16(0); // the entry's disk
  out.u16(header.internalAttributes);
  out.u32(header.externalAttributes);
  out.u32(localAt);
  out.bytes(item.name);
  out.bytes(header.centralExtra);
  out.bytes(header.comment);
}

/** APPNOTE 4.3.14 and 4.3.15 */
function writeEnd64(out: RecordWriter, end: zip.EndRecord): void {
  const start = out.at;
  out.u32(zip.END64_SIGNATURE);
  out.u64(zip.END64_SIZE - 12); // what follows this field
  out.u16(VERSION_ZIP64); // made by
  out.u16(VERSION_ZIP64); // needed
  out.u32(end.disk);
  out.u32(end.disk); // the directory's disk
  out.u64(end.count); // on this disk
  out.u64(end.count);
  out.u64(end.directorySize);
  out.u64(end.directoryAt);

  out.u32(zip.LOCATOR_SIGNATURE);
  out.u32(end.disk);
  out.u64(start);
  out.u32(1); // the number of disks
}

/** APPNOTE 4.3.16 */
function writeEnd(out: RecordWriter, end: zip.EndRecord, comment: Buffer): void {
  const count = Math.min(end.count, zip.MAX_16);
  out.u32(zip.END_SIGNATURE);
  out.u16(end.disk);
  out.u16(end.disk); // the directory's disk
  out.u16(count); // on this disk
  out.u16(count);
  out.u32(end.directorySize);
  out.u32(end.directoryAt);
  out.u16(comment.length);
  out.bytes(comment);
}

class RecordWriter {
  readonly buffer: Buffer;
  private readonly view: DataView;
  at = 0;

  constructor(size: number) {
    this.buffer = Buffer.alloc(size);
    this.view = zip.viewOf(this.buffer);
  }

  u16(value: number): void {
    this.view.setUint16(this.at, value, true);
    this.at += 2;
  }

  u32(value: number): void {
    this.view.setUint32(this.at, value, true);
    this.at += 4;
  }

  u64(value: number): void {
    this.view.setBigUint64(this.at, BigInt(value), true);
    this.at += 8;
  }

  bytes(value: Buffer): void {
    if (value.length > 0) this.buffer.set(value, this.at);
    this.at += value.length;
  }
}
