import zlib from "node:zlib";

/** For Node before 20.15, whose zlib has the checksum only in the trailer of a gzip stream. */
export function crc32ByGzip(bytes: Buffer): number {
  const gzip = zlib.gzipSync(bytes, { level: 0, chunkSize: bytes.length + 256 });
  return gzip.readUInt32LE(gzip.length - 8);
}

const checksum: (bytes: Buffer) => number = zlib.crc32 ?? crc32ByGzip;

export function crc32(bytes: Buffer): number {
  return bytes.length === 0 ? 0 : checksum(bytes);
}
