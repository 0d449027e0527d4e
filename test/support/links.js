// The JVM's verdict on whole JARs. Plain JavaScript, since the corpus script runs it without the test runner.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const tool = (name) => (process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", name) : name);

/** Compiled once for each version of its sources. */
function compiledJudge() {
  const sources = [here("Links.java"), here("Shape.java")];
  const cache = here("../../node_modules/.cache/jstrip");
  const folder = join(
    cache,
    createHash("sha256")
      .update(Buffer.concat(sources.map((file) => readFileSync(file))))
      .digest("hex")
      .slice(0, 16),
  );
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const staging = mkdtempSync(join(cache, "compiling"));
  execFileSync(tool("javac"), ["--release", "17", "-d", staging, ...sources]);
  try {
    renameSync(staging, folder);
  } catch (error) {
    // Another test process got there first.
    rmSync(staging, { recursive: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/** For each class path, all that fails to verify or resolve in its first JAR. One JVM judges them all. */
export function linkProblemsOfEach(classPaths) {
  const options = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djava.awt.headless=true", "-cp", compiledJudge()];
  const printed = execFileSync(tool("java"), [...options, "Links", ...classPaths.map((jars) => jars.join(delimiter))], {
    encoding: "utf8",
    maxBuffer: 1 << 30,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const problems = classPaths.map(() => []);
  for (const [, index, problem] of printed.matchAll(/^(\d+)\t(.*)$/gm)) problems[Number(index)].push(problem);
  return problems;
}

export function linkProblems(jar, libraries = []) {
  return linkProblemsOfEach([[jar, ...libraries]])[0];
}

/** Which of several absent libraries the JVM trips over first may change, and loaders print their address. */
function essence(problem) {
  return problem
    .replace(/: (NoClassDefFoundError|TypeNotPresentException): .*/, ": lacks a class")
    .replace(/@(0x)?[0-9a-f]+/g, "");
}

export function newProblems(before, after) {
  const known = new Set(before.map(essence));
  return after.filter((problem) => !known.has(essence(problem)));
}
