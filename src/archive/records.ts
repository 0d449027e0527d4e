// The fixed records of a ZIP file. Section numbers are those of PKWARE's APPNOTE.TXT.

// The package's main export hides its types from NodeNext resolution; this path has them.
import { Parser } from "binary-parser/dist/binary_parser.js";

export const LOCAL_SIGNATURE = 0x04034b50;
export const CENTRAL_SIGNATURE = 0x02014b50;
export const END_SIGNATURE = 0x06054b50;
export const END64_SIGNATURE = 0x06064b50;
export const LOCATOR_SIGNATURE = 0x07064b50;

export const LOCAL_SIZE = 30;
export const CENTRAL_SIZE = 46;
export const END_SIZE = 22;
export const END64_SIZE = 56;
export const LOCATOR_SIZE = 20;

/** In a field of their width, these also mean "see the ZIP64 record". */
export const MAX_16 = 0xffff;
export const MAX_32 = 0xffffffff;

export const STORED = 0;
export const DEFLATED = 8;

export const FLAG_ENCRYPTED = 0x0001;
export const FLAG_DEFLATE_LEVEL = 0x0006;
export const FLAG_UTF8 = 0x0800;

export const HOST_UNIX = 3;

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** 4.3.12. The name, the extra fields and the comment follow each other from `nameAt`. */
export interface CentralRecord {
  readonly madeBy: number;
  readonly flags: number;
  readonly method: number;
  readonly dosTime: number;
  readonly crc: number;
  readonly packedSize: number;
  readonly size: number;
  readonly nameLength: number;
  readonly extraLength: number;
  readonly commentLength: number;
  readonly internalAttributes: number;
  readonly externalAttributes: number;
  readonly localAt: number;
  readonly nameAt: number;
}

/** 4.3.16, and the same fields of the ZIP64 record, 4.3.14. */
export interface EndRecord {
  readonly disk: number;
  readonly count: number;
  readonly directorySize: number;
  readonly directoryAt: number;
}

const littleEndian = (): Parser => new Parser().endianness("little");

// One call parses a whole directory: a call for each record costs several times as much.
const centralRecords = littleEndian().array("records", {
  readUntil: "eof",
  type: littleEndian()
    .seek(4)
    .uint16("madeBy")
    .seek(2)
    .uint16("flags")
    .uint16("method")
    .uint32("dosTime")
    .uint32("crc")
    .uint32("packedSize")
    .uint32("size")
    .uint16("nameLength")
    .uint16("extraLength")
    .uint16("commentLength")
    .seek(2)
    .uint16("internalAttributes")
    .uint32("externalAttributes")
    .uint32("localAt")
    .saveOffset("nameAt")
    .seek(function (this: CentralRecord) {
      return this.nameLength + this.extraLength + this.commentLength;
    }),
});

const endRecord = littleEndian()
  .seek(4)
  .uint16("disk")
  .seek(4)
  .uint16("count")
  .uint32("directorySize")
  .uint32("directoryAt")
  .uint16("commentLength");

const end64Record = littleEndian()
  .seek(16)
  .uint32("disk")
  .seek(12)
  .uint64("count", { formatter: Number })
  .uint64("directorySize", { formatter: Number })
  .uint64("directoryAt", { formatter: Number });

/** `bytes` must be whole records. */
export function parseCentralRecords(bytes: Buffer): CentralRecord[] {
  return (centralRecords.parse(bytes) as { records: CentralRecord[] }).records;
}

export function parseEnd(bytes: Buffer): EndRecord & { readonly commentLength: number } {
  return endRecord.parse(bytes);
}

export function parseEnd64(bytes: Buffer): EndRecord {
  return end64Record.parse(bytes);
}

/** A DataView's accessors are built in, so unlike a Buffer's they are quick before the JIT has warmed up. */
export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
