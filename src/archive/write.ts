import { writeFile } from "node:fs/promises";
import type { Archive } from "./archive.js";
import { encodeZip } from "./encode-zip.js";
import { rethrow } from "./file-access.js";
import { findTarget, refuseOverlappingTargets, refusePreciousFolder, type Target } from "./output-target.js";
import { type Staging, withStaging } from "./staging.js";
import { refuseUnsafeNames, stageFolder } from "./write-folder.js";

export { emptyArchive } from "./archive.js";
export { encodeZip };

export interface Output {
  readonly path: string;
  readonly archive: Archive;
  readonly as: "zip" | "folder";
}

export interface WriteOptions {
  /** Check the targets and work out the sizes, but write nothing. */
  readonly dryRun?: boolean;
}

/** Writes all the outputs or none, and returns their sizes. */
export async function writeOutputs(
  outputs: readonly Output[],
  { dryRun = false }: WriteOptions = {},
): Promise<number[]> {
  const inputs = outputs.map(({ archive }) => archive);
  const planned = outputs.map(({ path, archive, as }) => {
    const target = findTarget(path, as === "zip" ? "file" : "folder");
    if (as === "folder") {
      refuseUnsafeNames(archive);
      refusePreciousFolder(target, archive, inputs);
    }
    return { target, archive, as };
  });
  refuseOverlappingTargets(planned.map(({ target }) => target));

  const sizes: number[] = [];
  await withStaging(async (staging) => {
    for (const { target, archive, as } of planned) {
      if (as === "zip") {
        const bytes = await encodeZip(archive);
        if (!dryRun) await stageFile(staging, target, bytes, archive.executable);
        sizes.push(bytes.length);
      } else {
        if (!dryRun && !target.isStream) await stageFolder(staging, target, archive.entries);
        sizes.push(archive.entries.reduce((sum, { size }) => sum + size, 0));
      }
    }
  });
  return sizes;
}

export async function writeFileWhole(path: string, data: Buffer | string): Promise<void> {
  const target = findTarget(path, "file");
  await withStaging((staging) =>
    stageFile(staging, target, typeof data === "string" ? Buffer.from(data) : data, false),
  );
}

async function stageFile(staging: Staging, target: Target, data: Buffer, executable: boolean): Promise<void> {
  if (target.isStream)
    await writeFile(target.real, data).catch((error) => rethrow(error, "output", { file: target.file }));
  else staging.addFile(target, data, executable);
  await staging.checkpoint();
}
