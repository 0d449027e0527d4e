// Reading files, and the system's errors as diagnostics.
import { closeSync, openSync, readSync } from "node:fs";
import path from "node:path";
import { fail, type Place } from "../diagnostics/diagnostic.js";

/** The most that one read or write is asked for: systems refuse 2 GiB. */
export const LARGEST_TRANSFER = 2 ** 30;

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EPERM: "the operation is not permitted",
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
  EROFS: "the file system is read-only",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  EBUSY: "it is in use",
};

/** Such as `ENOENT`; undefined for an error that is not the operating system's. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Throws a system error as a diagnostic, and any other as it is. */
export function rethrow(error: unknown, code: "input" | "output", place: Place): never {
  const found = systemCode(error);
  if (found === undefined) throw error;
  const name = place.entry ?? place.file;
  fail(code, `cannot ${code === "input" ? "read" : "write"} ${name}: ${CAUSES[found] ?? (error as Error).message}`, {
    place,
  });
}

export function reading<T>(place: Place, action: () => T): T {
  try {
    return action();
  } catch (error) {
    rethrow(error, "input", place);
  }
}

export function writing<T>(place: Place, action: () => T): T {
  try {
    return action();
  } catch (error) {
    rethrow(error, "output", place);
  }
}

/** Exactly `length` bytes from `start`. */
export type ReadRange = (start: number, length: number) => Buffer;

export function withFile<T>(file: string, place: Place, action: (read: ReadRange) => T): T {
  return reading(place, () => {
    const descriptor = openSync(file, "r");
    try {
      return action((start, length) => {
        const bytes = Buffer.allocUnsafe(length);
        for (let done = 0; done < length;) {
          const piece = bytes.subarray(done, done + LARGEST_TRANSFER);
          const count = readSync(descriptor, piece, 0, piece.length, start + done);
          if (count === 0) fail("input", "the file changed while it was being read", { place });
          done += count;
        }
        return bytes;
      });
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Whether `inner` is `outer` or lies below it. Both are real paths. */
export function isWithin(inner: string, outer: string): boolean {
  const route = path.relative(outer, inner);
  return route !== ".." && !route.startsWith(`..${path.sep}`) && !path.isAbsolute(route);
}
