import { fail } from "../diagnostics/diagnostic.js";
import type { Archive } from "./archive.js";
import { deflateInBackground, pack, type Packed } from "./compression.js";
import type { Entry, Header } from "./entry.js";
import { zip64Field } from "./extra-fields.js";
import { isManifestPath } from "./manifest.js";
import { RecordWriter, type Sink } from "./record-writer.js";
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
  const pieces: Buffer[] = [];
  (await zipWriter(archive))((piece) => pieces.push(Buffer.from(piece)));
  return Buffer.concat(pieces);
}

/** Does what can be done on other threads. The function that it gives writes the file, and returns its size. */
export async function zipWriter(archive: Archive): Promise<(sink: Sink) => number> {
  const deflated = await deflateLargeEntries(archive.entries);
  return (sink) => writeZip(archive, deflated, sink);
}

function writeZip(archive: Archive, deflated: ReadonlyMap<Entry, Packed>, sink: Sink): number {
  const { file, entries, launchScript, comment } = archive;
  const isZip64 = entries.length >= zip.MAX_16;
  // The JVM finds the ZIP64 end record only by an offset from the start of the file.
  const origin = archive.unadjustedOffsets && !isZip64 ? launchScript.length : 0;
  const out = new RecordWriter(sink, file);
  const records: Buffer[] = [];
  const directory = new RecordWriter((piece) => records.push(Buffer.from(piece)), file);

  out.bytes(launchScript);
  for (const entry of manifestFirst(entries)) {
    const header = entry.header();
    const packed = entry.packed() ?? deflated.get(entry) ?? pack(entry.read(), header.method);
    const item = itemOf(entry, header, packed, file);
    writeCentral(directory, item, out.length - origin);
    writeLocal(out, item);
  }
  const end = { disk: 0, count: entries.length, directorySize: directory.length, directoryAt: out.length - origin };
  directory.flush();
  for (const piece of records) out.bytes(piece);
  if (isZip64) writeEnd64(out, end);
  writeEnd(out, end, comment);
  out.flush();
  return out.length;
}

/** JarInputStream sees a manifest only as the first entry, or the second after `META-INF/`. */
function manifestFirst(entries: readonly Entry[]): readonly Entry[] {
  const manifests = entries.filter(({ name }) => isManifestPath(name));
  if (manifests.length === 0) return entries;
  const front = new Set([...entries.filter(({ name }) => /^META-INF\/$/i.test(name)).slice(0, 1), ...manifests]);
  return [...front, ...entries.filter((entry) => !front.has(entry))];
}

async function deflateLargeEntries(entries: readonly Entry[]): Promise<Map<Entry, Packed>> {
  const large = entries.filter(
    (entry) => entry.size >= SMALLEST_IN_BACKGROUND && !entry.packed() && entry.header().method === zip.DEFLATED,
  );
  if (large.length === 0) return new Map();
  const { default: pLimit } = await import("p-limit");
  const deflate = async (entry: Entry): Promise<[Entry, Packed]> => [entry, await deflateInBackground(entry.read())];
  return new Map(await pLimit(MOST_IN_BACKGROUND).map(large, deflate));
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
  const start = out.length;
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
