// The JDK's `lib/modules`: a header, a perfect hash table of paths, their locations, a string table, then the files.
// The package's main entry does not export its types.
import { Parser } from "binary-parser/dist/binary_parser.js";
import { closeSync, openSync, readSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { dotted, packageOf } from "../classfile/descriptors.js";

const MAGIC = 0xcafedada;
const HEADER_SIZE = 28;
const HASH_MULTIPLIER = 0x01000193;
const COMPRESSION_HEADER_SIZE = 29;
const Field = { module: 1, parent: 2, base: 3, extension: 4, offset: 5, compressedSize: 6, size: 7 } as const;

interface Header {
  readonly magic: number;
  readonly tableLength: number;
  readonly locationsSize: number;
  readonly stringsSize: number;
}

function readAt(file: string, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const descriptor = openSync(file, "r");
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

export class JdkImage {
  private readonly index: Buffer;
  private readonly littleEndian: boolean;
  private readonly tableLength: number;
  private readonly locations: number;
  private readonly strings: number;

  /** Throws a plain error when the file is not an image; the caller says which JDK it is. */
  constructor(private readonly file: string) {
    const start = readAt(file, 0, HEADER_SIZE);
    this.littleEndian = start.readUInt32LE(0) === MAGIC;
    const header: Header = new Parser()
      .endianness(this.littleEndian ? "little" : "big")
      .uint32("magic")
      .seek(12)
      .uint32("tableLength")
      .uint32("locationsSize")
      .uint32("stringsSize")
      .parse(start);
    if (header.magic !== MAGIC) throw new Error("it is not a run-time image");
    this.tableLength = header.tableLength;
    this.locations = HEADER_SIZE + 8 * header.tableLength;
    this.strings = this.locations + header.locationsSize;
    this.index = readAt(file, 0, this.strings + header.stringsSize);
  }

  readClass(name: string): Buffer | undefined {
    const modules = this.read(`/packages/${dotted(packageOf(name))}`);
    for (let at = 0; modules && at < modules.length; at += 8) {
      const bytes = this.read(`/${this.string(this.int(modules, at + 4))}/${name}.class`);
      if (bytes) return bytes;
    }
    return undefined;
  }

  private read(path: string): Buffer | undefined {
    const redirect = this.int(this.index, HEADER_SIZE + 4 * this.bucket(path, HASH_MULTIPLIER));
    if (redirect === 0) return undefined;
    const slot = redirect < 0 ? -1 - redirect : this.bucket(path, redirect);
    const location = this.location(this.int(this.index, HEADER_SIZE + 4 * (this.tableLength + slot)));
    if (this.pathOf(location) !== path) return undefined;
    const compressedSize = location[Field.compressedSize]!;
    const bytes = readAt(
      this.file,
      this.index.length + location[Field.offset]!,
      compressedSize || location[Field.size]!,
    );
    return compressedSize ? inflateSync(bytes.subarray(COMPRESSION_HEADER_SIZE)) : bytes;
  }

  private bucket(path: string, seed: number): number {
    let hash = seed;
    for (const byte of Buffer.from(path)) hash = Math.imul(hash, HASH_MULTIPLIER) ^ byte;
    return (hash & 0x7fffffff) % this.tableLength;
  }

  /** Each field is a byte of kind and length, then a big-endian value. */
  private location(offset: number): number[] {
    const fields = new Array<number>(8).fill(0);
    for (let at = this.locations + offset; this.index[at]! >> 3 !== 0;) {
      const head = this.index[at++]!;
      for (let n = (head & 7) + 1; n > 0; n--) fields[head >> 3] = fields[head >> 3]! * 256 + this.index[at++]!;
    }
    return fields;
  }

  private pathOf(location: readonly number[]): string {
    const [module, parent, base, extension] = [Field.module, Field.parent, Field.base, Field.extension].map((field) =>
      this.string(location[field]!),
    );
    return `${module && `/${module}/`}${parent && `${parent}/`}${base}${extension && `.${extension}`}`;
  }

  private string(offset: number): string {
    const start = this.strings + offset;
    return this.index.toString("utf8", start, this.index.indexOf(0, start));
  }

  private int(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readInt32LE(at) : bytes.readInt32BE(at);
  }
}
