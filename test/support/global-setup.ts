// Makes the folder that holds all temporary files of a run, and in it an archive that starts javac a third sooner.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

export default function setup(project: TestProject) {
  const scratch = mkdtempSync(join(tmpdir(), "jstrip-test-"));
  project.provide("scratch", scratch);
  writeFileSync(join(scratch, "Warm.java"), 'class Warm { Runnable run = () -> System.out.println(this + ""); }');
  // If this fails, javac starts as usual, and the tests that need it say what is wrong.
  spawnSync(
    process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "javac") : "javac",
    ["-J-XX:+UseSerialGC", "-J-XX:ArchiveClassesAtExit=javac.jsa", "--release", "17", "-g", "Warm.java"],
    { cwd: scratch },
  );
  return () => void (process.env.JSTRIP_KEEP || rmSync(scratch, { recursive: true, force: true }));
}
