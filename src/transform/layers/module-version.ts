// javac compiles module-info apart from Java 8 classes, and often for its own release, which an older JVM refuses.
import { isTooNew, releaseOfVersion } from "../../classfile/class-file.js";
import { readClass } from "../../classfile/class-reader.js";
import type { Program } from "../../program/program.js";

const FIRST_WITH_MODULES = 9;
const MAJOR_VERSION_AT = 6;

/** A descriptor holds no code, so it can take the version of the oldest release that reads it. */
export function withReadableModules(programs: readonly Program[], releases: readonly number[]): Program[] {
  return programs.map((program) => {
    const modules = program.modules.map((module) => {
      const readers = releases.filter(
        (release, i) =>
          release >= FIRST_WITH_MODULES && programs[i]!.modules.some(({ origin }) => origin === module.origin),
      );
      const oldest = Math.min(...readers);
      if (!isTooNew(module, oldest)) return module;
      const bytes = Buffer.from(module.pool.bytes);
      bytes.writeUInt16BE(module.major - (releaseOfVersion(module.major) - oldest), MAJOR_VERSION_AT);
      return readClass(bytes, module.origin);
    });
    return { ...program, modules };
  });
}
