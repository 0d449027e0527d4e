// The surroundings in which a reader types the manual's commands. They run dist/, which `npm test` builds first.
import { symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { projectRoot, spawn, tempDir } from "../support/java.js";

const bin = tempDir();
symlinkSync(join(projectRoot, "bin", "jstrip.js"), join(bin, "jstrip"));
const jdk = process.env.JAVA_HOME ? [join(process.env.JAVA_HOME, "bin")] : [];
const PATH = [bin, ...jdk, process.env.PATH].join(delimiter);

/** Runs a command line with `jstrip` on PATH. Both streams come back as one, in the order that a terminal shows. */
export function shell(cwd: string, line: string, env: Record<string, string> = {}): ReturnType<typeof spawn> {
  return spawn("bash", ["-c", `exec 2>&1; ${line}`], {
    cwd,
    env: { ...process.env, PATH, NO_COLOR: "1", GITHUB_ACTIONS: "", ...env },
  });
}
