import { accessSync, constants, existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { isWithin } from "../archive/file-access.js";
import { findTarget } from "../archive/output-target.js";
import { writeFileWhole } from "../archive/write.js";
import { fail } from "../diagnostics/diagnostic.js";
import { rendererFor, type Reported } from "../report/report.js";
import { version } from "./installation.js";
import { locate } from "./locate.js";

export interface RunFiles {
  readonly inputs: readonly string[];
  /** Whatever else the run reads or writes. */
  readonly others?: readonly (string | false | undefined)[];
}

/** Refuses, before any work, the reports that could not be written, and gives the function that writes them. */
export async function prepareReports(
  paths: readonly string[],
  files: RunFiles,
): Promise<(reported: Reported) => Promise<void>> {
  const reports = await Promise.all(paths.map(async (path) => ({ path, render: await rendererFor(path) })));
  for (const path of paths) {
    refuseClash(path, files);
    refuseUnwritable(path);
  }
  return async (reported) => {
    const report = { ...reported, version, inputs: files.inputs, locate };
    for (const { path, render } of reports) await writeFileWhole(path, render(report));
  };
}

function refuseClash(path: string, { inputs, others = [] }: RunFiles): void {
  const report = identity(path);
  const clash = [...inputs, ...others].find((other) => other && identity(other) === report);
  const help = "give the report another path";
  if (clash) fail("usage", `the report ${path} would overwrite ${clash}`, { help });
  const folder = inputs.find((input) => isWithin(report, identity(input)));
  if (folder) fail("usage", `the report ${path} would be written into the input ${folder}`, { help });
}

/** The same for two paths that may be one file: through links, or where the file system ignores case. */
function identity(path: string): string {
  return (existsSync(path) ? realpathSync.native(path) : findTarget(path, "file").real).toLowerCase();
}

function refuseUnwritable(path: string): void {
  const { real, isStream } = findTarget(path, "file");
  if (isStream) return;
  let folder = dirname(real);
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    accessSync(folder, constants.W_OK);
  } catch {
    fail("output", `the report ${path} cannot be written: ${folder} is not writable`);
  }
}
