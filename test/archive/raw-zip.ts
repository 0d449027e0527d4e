// Lays out ZIP files field by field, for the shapes and the lies that no library will write.
import { constants, deflateRawSync, gzipSync } from "node:zlib";

export interface RawEntry {
  name: string | Buffer;
  content?: string | Buffer;
  method?: number;
  flags?: number;
  extra?: Buffer;
  comment?: string;
  /** These replace the true values. */
  data?: Buffer;
  size?: number;
  crc?: number;
  localAt?: number;
}

export interface RawOptions {
  /** Counted by the offsets. */
  prefix?: string;
  comment?: string | Buffer;
  zip64?: boolean;
}

const WIDE = 0xffffffff;

function fields(width: 2 | 4 | 8, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, i) =>
    width === 8 ? bytes.writeBigUInt64LE(BigInt(value), i * 8) : bytes.writeUIntLE(value, i * width, width),
  );
  return bytes;
}

export function extraField(id: number, data: Buffer | string): Buffer {
  return Buffer.concat([fields(2, id, Buffer.byteLength(data)), Buffer.from(data)]);
}

function checksum(bytes: Buffer): number {
  return bytes.length === 0 ? 0 : gzipSync(bytes).subarray(-8).readUInt32LE(0);
}

/** Deflated zeros, made without holding them. */
export function zeros(mebibytes: number): { data: Buffer; size: number } {
  const block = deflateRawSync(Buffer.alloc(2 ** 20), { finishFlush: constants.Z_FULL_FLUSH });
  return {
    data: Buffer.concat([...Array<Buffer>(mebibytes).fill(block), deflateRawSync("")]),
    size: mebibytes * 2 ** 20,
  };
}

export function rawZip(
  entries: readonly RawEntry[],
  { prefix = "", comment = "", zip64 = false }: RawOptions = {},
): Buffer {
  const locals: Buffer[] = [Buffer.from(prefix)];
  const centrals: Buffer[] = [];
  let at = Buffer.byteLength(prefix);
  for (const entry of entries) {
    const { method = 8, flags = 0, extra = Buffer.alloc(0), localAt = at } = entry;
    const name = Buffer.from(entry.name);
    const note = Buffer.from(entry.comment ?? "");
    const content = Buffer.from(entry.content ?? "");
    const {
      data = method === 8 ? deflateRawSync(content) : content,
      size = content.length,
      crc = checksum(content),
    } = entry;
    const start = Buffer.concat([fields(2, 20, flags, method), fields(4, 0x5a216b40)]);
    const sums = zip64 ? fields(4, crc, WIDE, WIDE) : fields(4, crc, data.length, size);
    const extraWith = (...wide: number[]): Buffer =>
      zip64 ? Buffer.concat([extraField(1, fields(8, ...wide)), extra]) : extra;
    const [localExtra, centralExtra] = [extraWith(size, data.length), extraWith(size, data.length, localAt)];
    const deferred = (flags & 8) !== 0;
    const local = Buffer.concat([
      ...[fields(4, 0x04034b50), start, deferred ? Buffer.alloc(12) : sums, fields(2, name.length, localExtra.length)],
      ...[name, localExtra, data, ...(deferred ? [fields(4, 0x08074b50), sums] : [])],
    ]);
    centrals.push(
      Buffer.concat([
        ...[
          fields(4, 0x02014b50),
          fields(2, 0x0314),
          start,
          sums,
          fields(2, name.length, centralExtra.length, note.length, 0, 0),
        ],
        ...[fields(4, 0o100755 * 0x10000, zip64 ? WIDE : localAt), name, centralExtra, note],
      ]),
    );
    locals.push(local);
    at += local.length;
  }
  const directory = Buffer.concat(centrals);
  const count = entries.length;
  const end64 = [
    fields(4, 0x06064b50),
    fields(8, 44),
    fields(2, 45, 45),
    fields(8, 0, count, count, directory.length, at),
  ];
  const locator = [fields(4, 0x07064b50, 0), fields(8, at + directory.length), fields(4, 1)];
  const short = zip64 ? 0xffff : count % 0x10000;
  const end = [fields(4, 0x06054b50), fields(2, 0, 0, short, short), fields(4, directory.length, zip64 ? WIDE : at)];
  return Buffer.concat([
    ...locals,
    directory,
    ...(zip64 ? [...end64, ...locator] : []),
    ...end,
    fields(2, Buffer.byteLength(comment)),
    Buffer.from(comment),
  ]);
}
