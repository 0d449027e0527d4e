import { promisify } from "node:util";
import zlib from "node:zlib";
import { fail, type Place } from "../diagnostics/diagnostic.js";
import { crc32 } from "./crc32.js";
import { DEFLATED, STORED, viewOf } from "./records.js";

/** An entry's content as a ZIP file holds it. */
export interface Packed {
  readonly method: number;
  readonly data: Buffer;
  /** The checksum and the size are those of the inflated bytes. */
  readonly crc: number;
  readonly size: number;
}

export const DEFLATE_LEVEL = 6;
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0]);
const GZIP_TRAILER_SIZE = 8;

/** One buffer of the right size, which spares zlib a 16 KiB chunk and a copy. Output past `size` stops it. */
function roomFor(size: number): zlib.ZlibOptions {
  return { chunkSize: Math.max(zlib.constants.Z_MIN_CHUNK, size + 1), maxOutputLength: Math.max(1, size) };
}

function isOverflow(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
}

function damaged(cause: string, place: Place): never {
  fail("bad-archive", `the entry is damaged: ${cause}`, { place });
}

export function unpack({ method, data, crc, size }: Packed, place: Place): Buffer {
  let bytes = data;
  try {
    if (method === DEFLATED) bytes = zlib.inflateRawSync(data, roomFor(size));
  } catch (error) {
    damaged(
      isOverflow(error) ? `it holds more than the ${size} bytes that it states` : (error as Error).message,
      place,
    );
  }
  if (bytes.length !== size) damaged(`it holds ${bytes.length} bytes but states ${size}`, place);
  if (crc32(bytes) !== crc) damaged("its checksum does not match", place);
  return bytes;
}

/**
 * Inflates several deflated entries in one zlib call, by dressing them as the members of one gzip file: Node sets up a
 * whole stream for each call, which costs as much as inflating a class. Undefined if any of them is damaged.
 */
export function unpackTogether(members: readonly Packed[]): Buffer[] | undefined {
  const { gzip, room } = asOneGzip(members);
  try {
    return split(zlib.gunzipSync(gzip, roomFor(totalSize(members))), members);
  } catch {
    return undefined;
  } finally {
    spareRooms.push(room);
  }
}

/** The same, on zlib's thread pool. */
export function unpackInBackground(members: readonly Packed[]): Promise<Buffer[] | undefined> {
  const { gzip, room } = asOneGzip(members);
  return new Promise((done) =>
    zlib.gunzip(gzip, roomFor(totalSize(members)), (error, joined) => {
      spareRooms.push(room);
      done(error ? undefined : split(joined, members));
    }),
  );
}

function totalSize(members: readonly Packed[]): number {
  return members.reduce((sum, { size }) => sum + size, 0);
}

/** Those that zlib is done with. Memory that has been touched before is much cheaper than new. */
const spareRooms: Buffer[] = [];

function asOneGzip(members: readonly Packed[]): { gzip: Buffer; room: Buffer } {
  const framing = GZIP_HEADER.length + GZIP_TRAILER_SIZE;
  const size = members.reduce((sum, { data }) => sum + data.length + framing, 0);
  const spare = spareRooms.pop();
  const room = spare && spare.length >= size ? spare : Buffer.allocUnsafeSlow(2 * size);
  const gzip = room.subarray(0, size);
  const view = viewOf(gzip);
  let at = 0;
  for (const { data, crc, size } of members) {
    gzip.set(GZIP_HEADER, at);
    gzip.set(data, at + GZIP_HEADER.length);
    at += data.length + framing;
    view.setUint32(at - 8, crc, true);
    view.setUint32(at - 4, size, true);
  }
  return { gzip, room };
}

function split(joined: Buffer, members: readonly Packed[]): Buffer[] | undefined {
  if (joined.length !== totalSize(members)) return undefined;
  let end = 0;
  const parts = members.map(({ size }) => joined.subarray(end, (end += size)));
  // zlib has checked the trailers that it met, but damaged data could have put others in its way.
  return parts.every((part, i) => crc32(part) === members[i]?.crc) ? parts : undefined;
}

function deflateOptions(bytes: Buffer): zlib.ZlibOptions {
  return { level: DEFLATE_LEVEL, chunkSize: Math.min(bytes.length + 64, 2 ** 20) };
}

const deflatedAhead = new WeakMap<Buffer, Packed>();

/** `gzip` holds these bytes at `DEFLATE_LEVEL`. Its trailer spares working out the checksum. */
export function rememberDeflated(bytes: Buffer, gzip: Buffer): void {
  const end = gzip.length - GZIP_TRAILER_SIZE;
  const data = gzip.subarray(GZIP_HEADER.length, end);
  deflatedAhead.set(bytes, { method: DEFLATED, data, crc: gzip.readUInt32LE(end), size: bytes.length });
}

export function pack(bytes: Buffer, method: number): Packed {
  const known = method === STORED ? undefined : deflatedAhead.get(bytes);
  if (known) return known;
  const data = method === STORED ? bytes : zlib.deflateRawSync(bytes, deflateOptions(bytes));
  return { method, data, crc: crc32(bytes), size: bytes.length };
}

/** The same bytes as `pack` gives, made on zlib's thread pool. */
export async function deflateInBackground(bytes: Buffer): Promise<Packed> {
  const data = await promisify(zlib.deflateRaw)(bytes, deflateOptions(bytes));
  return { method: DEFLATED, data, crc: crc32(bytes), size: bytes.length };
}
