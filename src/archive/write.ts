import { writeFile } from "node:fs/promises";
import type { Archive } from "./archive.js";
import { encodeZip, zipWriter } from "./encode-zip.js";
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
        sizes.push(dryRun ? (await zipWriter(archive))(() => {}) : await stageZip(staging, target, archive));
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
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  await withStaging(async (staging) => {
    if (target.isStream) await writeToStream(target, bytes);
    else staging.addFile(target, (sink) => sink(bytes), false);
  });
}

/** Returns its size. */
async function stageZip(staging: Staging, target: Target, archive: Archive): Promise<number> {
  let size = 0;
  if (target.isStream) {
    // What has gone into a pipe cannot be taken back, so the file must be whole first.
    const bytes = await encodeZip(archive);
    await writeToStream(target, bytes);
    size = bytes.length;
  } else {
    const write = await zipWriter(archive);
    staging.addFile(target, (sink) => (size = write(sink)), archive.executable);
  }
  await staging.checkpoint();
  return size;
}

async function writeToStream({ real, file }: Target, data: Buffer): Promise<void> {
  await writeFile(real, data).catch((error) => rethrow(error, "output", { file }));
}
