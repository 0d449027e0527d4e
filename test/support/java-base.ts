import { join } from "node:path";
import { jdkTool, readFolder, tempDir } from "./java.js";

/** The home of the JDK that the tests run, as that JDK itself tells it. */
export function jdkHome(): string {
  return /java\.home = (.+)/.exec(jdkTool("java", ["-XshowSettings:properties", "-version"]).output)![1].trim();
}

/** The files of `java.base`, taken out of the run-time image by the JDK's own tool. */
export function javaBase(): Record<string, Buffer> {
  const folder = tempDir();
  const image = join(jdkHome(), "lib", "modules");
  const run = jdkTool("jimage", ["extract", "--dir", folder, "--include", "regex:/java\\.base/.*\\.class", image]);
  if (run.status !== 0) throw new Error(`jimage failed:\n${run.output}`);
  return readFolder(join(folder, "java.base"));
}
