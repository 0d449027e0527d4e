import type { Entry } from "./entry.js";
import { NO_BYTES } from "./records.js";

export interface Archive {
  /** The label for messages. */
  readonly file: string;
  readonly kind: "zip" | "folder";
  /** In central directory order, duplicates included. */
  readonly entries: readonly Entry[];
  /** The size on disk. */
  readonly bytes: number;
  /** The real path that it was opened from, unless it is nested or new. */
  readonly path?: string;
  /** How many archives enclose it. */
  readonly depth: number;
  /** Whatever precedes the first entry. */
  readonly launchScript: Buffer;
  /** Whether offsets count from the end of the launch script, as `cat script app.jar` leaves them. */
  readonly unadjustedOffsets: boolean;
  readonly comment: Buffer;
  /** Whether its owner may run the file. */
  readonly executable: boolean;
}

export function emptyArchive(label: string): Archive {
  return {
    file: label,
    kind: "zip",
    entries: [],
    bytes: 0,
    depth: 0,
    launchScript: NO_BYTES,
    unadjustedOffsets: false,
    comment: NO_BYTES,
    executable: false,
  };
}
