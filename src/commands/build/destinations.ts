// Where each variant of each input goes.
import { statSync, type Stats } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { Profile } from "../../config/profile.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Part } from "../../program/input.js";
import type { BuildOptions } from "../options.js";
import { refuseToOverwrite } from "../overwrite.js";

export interface Destination {
  /** As the user would write it. */
  readonly label: string;
  readonly path: string;
  readonly as: "zip" | "folder";
}

const ARCHIVE_EXTENSION = /^\.(jar|war|ear|zip|aar|jmod)$/i;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** By profile, then by input. */
export function destinationsOf(
  parts: readonly Part[],
  profiles: readonly Profile[],
  options: BuildOptions,
  cwd: string,
): Destination[][] {
  const { output, inPlace } = options;
  if (inPlace && (output !== undefined || profiles.length > 1))
    fail("usage", `--in-place cannot be used with ${output === undefined ? "several profiles" : "--output"}`);
  const isOneOfMany = parts.length * profiles.length > 1;
  if (
    isOneOfMany &&
    output !== undefined &&
    ARCHIVE_EXTENSION.test(extname(output)) &&
    !statOf(resolve(cwd, output))?.isDirectory()
  ) {
    fail("usage", `there are several outputs, so --output must be a folder, not ${output}`);
  }
  return profiles.map(({ name = "stripped" }) =>
    parts.map(({ archive }): Destination => {
      const input = resolve(cwd, archive.file);
      if (inPlace) return { label: archive.file, path: input, as: archive.kind };
      const extension = archive.kind === "zip" ? extname(input) : "";
      const file = `${basename(input, extension)}-${name}${extension}`;
      const namesFolder =
        output !== undefined &&
        archive.kind === "zip" &&
        (/[/\\]$/.test(output) || statOf(resolve(cwd, output))?.isDirectory());
      const beside = basename(archive.file) === basename(input) ? dirname(archive.file) : dirname(input);
      const label =
        output === undefined ? join(beside, file) : isOneOfMany || namesFolder ? join(output, file) : output;
      const path = resolve(cwd, label);
      refuseToOverwrite(parts, path, label, "choose another --output, or pass --in-place");
      return {
        label,
        path,
        as: archive.kind === "folder" && !ARCHIVE_EXTENSION.test(extname(path)) ? "folder" : "zip",
      };
    }),
  );
}
