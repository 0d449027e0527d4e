// Runs the bundle in dist/, which `npm test` builds first.
import { spawn as start } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadProfiles } from "../../src/config/profile.js";
import { annotationsJar, projectRoot, spawn, tempDir } from "../support/java.js";

const bin = join(projectRoot, "bin", "jstrip.js");
const demo = join(projectRoot, "jars", "demo.jar");
const { version } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8")) as { version: string };
const env = { ...process.env, NO_COLOR: "1", GITHUB_ACTIONS: "" };

const jstrip = (cwd: string, ...args: string[]): ReturnType<typeof spawn> =>
  spawn(process.execPath, [bin, ...args], { cwd, env });

test("--version works with a code cache that V8 rejects", () => {
  const copy = tempDir();
  for (const part of ["bin", "dist/cli", "package.json"])
    cpSync(join(projectRoot, part), join(copy, part), { recursive: true });
  const caches = readdirSync(join(copy, "dist/cli")).filter((name) => name.endsWith(".cache"));
  expect(caches).not.toEqual([]);
  for (const name of caches) writeFileSync(join(copy, "dist/cli", name), "not a cache".repeat(100));
  expect(spawn(process.execPath, [join(copy, "bin/jstrip.js"), "--version"]).output).toBe(`${version}\n`);
});

test.each([
  [["--help"], 0],
  [["--no-such-option"], 2],
])("a closed pipe leaves the exit code of %j at %i", async (args, exitCode) => {
  const child = start(process.execPath, [bin, ...args], { env });
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, "exit")).toEqual([exitCode, null]);
});

test("annotations prints the JAR's path, or writes a Maven repository", () => {
  const cwd = tempDir();
  expect(jstrip(cwd, "annotations").output).toBe(`${annotationsJar}\n`);
  expect(jstrip(cwd, "annotations", "-o", "repo").output).toContain(`jstrip:jstrip-annotations:${version}`);
  const stem = join(cwd, "repo/jstrip/jstrip-annotations", version, `jstrip-annotations-${version}`);
  expect(readFileSync(`${stem}.jar`)).toEqual(readFileSync(annotationsJar));
  expect(readFileSync(`${stem}.pom`, "utf8")).toContain(`<version>${version}</version>`);
  expect(existsSync(`${stem}-sources.jar`)).toBe(true);
});

test("init writes a file that loads, with its examples switched on too, and never overwrites it", async () => {
  const cwd = tempDir();
  const path = join(cwd, "jstrip.toml");
  expect(jstrip(cwd, "init").status).toBe(0);
  expect(await loadProfiles({ cwd, allProfiles: true })).toMatchObject([{ name: "full" }, { name: "core" }]);
  const edited = readFileSync(path, "utf8").replace(/^# (?=[\w-]+ = )/gm, "");
  writeFileSync(path, edited);
  expect(await loadProfiles({ cwd, profiles: ["core"] })).toMatchObject([{ removeResources: ["docs/**"] }]);
  expect(jstrip(cwd, "init")).toMatchObject({ status: 2, output: expect.stringContaining("already there") });
  expect(readFileSync(path, "utf8")).toBe(edited);
});

test("init seeds a file that builds its input", () => {
  const cwd = tempDir();
  expect(jstrip(cwd, "init", demo).status).toBe(0);
  expect(readFileSync(join(cwd, "jstrip.toml"), "utf8")).toContain("\nreleases = [8]\n");
  const { status, output } = jstrip(cwd, "-p", "core", demo, "-o", "core.jar");
  expect({ status, output }).toEqual({ status: 0, output: expect.stringMatching(/^wrote core.jar.*\n {2}removed /) });
});

test("a dry run writes its reports and nothing else", () => {
  const cwd = tempDir();
  const reports = ["r.html", "r.json", "r.md", "r.sarif"];
  const flags = reports.flatMap((name) => ["--report", name]);
  expect(jstrip(cwd, "-D", "pro=false", demo, "-o", "out.jar", "--dry-run", ...flags).output).toMatch(/^would write/);
  expect(readdirSync(cwd).sort()).toEqual(reports);
});

test("inspect, why, check and diff answer, with exit code 0", () => {
  const cwd = tempDir();
  const answer = (text: string): object => ({ status: 0, stdout: expect.stringContaining(text) });
  expect(jstrip(cwd, "inspect", demo)).toMatchObject(answer("pro (boolean)"));
  expect(jstrip(cwd, "inspect", demo, "a.B?")).toMatchObject(answer("a.B? matches nothing"));
  expect(jstrip(cwd, "why", demo, "**.Forecast", "-D", "pro=false")).toMatchObject(answer('@When("pro")'));
  expect(jstrip(cwd, "-D", "pro=false", demo, "-o", "core.jar").status).toBe(0);
  expect(jstrip(cwd, "check", "core.jar")).toMatchObject(answer("everything links"));
  expect(jstrip(cwd, "diff", demo, "core.jar")).toMatchObject(answer("- class com.example.ledger.pro.Forecast"));
});

test("an output under a folder that its file system will not make is exit 2, not a hang", () => {
  const args = [bin, "-D", "pro=false", demo, "-o", "/proc/jstrip/out.jar"];
  const { status, output } = spawn(process.execPath, args, { env, timeout: 60_000, killSignal: "SIGKILL" });
  expect(output).toContain("error[output]: cannot write /proc/jstrip/out.jar");
  expect(status).toBe(2);
});
