import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Place } from "../diagnostics/diagnostic.js";
import type { Location } from "../report/report.js";

const sourceRoots = ["src/main/java", "src/main/kotlin", "src/main/scala", "src/main/groovy", "src"];

/** The file that a CI service should pin a message to. A class knows only its source's path below the source root. */
export function locate({ file, entry, source, line }: Place): Location | undefined {
  if (source !== undefined) {
    const path = sourceRoots.map((root) => join(root, source)).find((candidate) => existsSync(candidate));
    return { path: path ?? source, line };
  }
  if (file === undefined) return undefined;
  const [outermost = file] = file.split("!/");
  return entry === undefined && outermost === file ? { path: file, line } : { path: outermost };
}
