// Where outputs go, that nothing is lost on the way, and that their bytes depend on nothing else.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, type BuildOptions } from "../../src/index.js";
import { entriesHolding, readFolder, readJar, runJava, spawn, tempDir, writeFiles } from "../support/java.js";
import { bundleBuild, compileApp, FREE, MAIN, under, zipOf } from "./support.js";

const app = { ...MAIN, ...compileApp() };
const jar = zipOf(app);
const program = bundleBuild();

function project(): string {
  const cwd = tempDir();
  writeFiles(cwd, { "in/app-1.0.jar": jar, "in/app.war": jar, "old/app.war": jar, ...under("classes/", app) });
  return cwd;
}

test.each<[Partial<BuildOptions>, string[]]>([
  [{}, ["in/app-1.0-stripped.jar"]],
  [{ profiles: ["a", "b"] }, ["in/app-1.0-a.jar", "in/app-1.0-b.jar"]],
  [{ output: "new/deep/x.jar" }, ["new/deep/x.jar"]],
  [{ output: "old" }, ["old/app-1.0-stripped.jar"]],
  [{ output: "new/" }, ["new/app-1.0-stripped.jar"]],
  [{ inputs: ["in/app.war", "classes/"], profiles: ["a"], output: "new" }, ["new/app-a.war", "new/classes-a/"]],
  [{ inputs: ["classes"] }, ["classes-stripped/"]],
  [{ inputs: ["classes"], output: "x.jar" }, ["x.jar"]],
  [{ dryRun: true, output: "new/x.jar" }, []],
])("%j writes %j", async (options, outputs) => {
  const cwd = project();
  const before = readFolder(cwd);
  expect(await build({ cwd, inputs: ["in/app-1.0.jar"], ...FREE, ...options })).toMatchObject({ exitCode: 0 });
  const after = readFolder(cwd);
  const added = Object.keys(after).filter((name) => !before[name]?.equals(after[name]));
  expect([...new Set(added.map((name) => name.replace(/(?<=classes-\w+\/).*/, "")))]).toEqual(outputs);
});

test.each<[Partial<BuildOptions>, string]>([
  [{ output: "in/../in/app.war" }, "would overwrite the input"],
  [{ output: "link/app.war" }, "would overwrite the input"],
  [{ inputs: ["classes"], output: "." }, "would overwrite the input"],
  [{ inputs: ["classes"], output: "classes/x.jar" }, "is inside the input"],
  [{ inputs: ["classes"], output: "old" }, "would be replaced whole"],
  [{ inputs: ["in/app.war", "old/app.war"], output: "new" }, "two outputs have this path"],
  [{ profiles: ["a", "b"], output: "x.jar" }, "must be a folder"],
  [{ profiles: ["a", "b"], inPlace: true }, "cannot be used with several profiles"],
  [{ profiles: ["../../a"] }, "cannot be a profile's name"],
  [{ output: "old/app.war/x.jar" }, "cannot write"],
  [{ inputs: ["missing.jar"] }, "cannot read missing.jar"],
])("%j is refused: %s", async (options, message) => {
  const cwd = project();
  const before = readFolder(cwd);
  symlinkSync(join(cwd, "in"), join(cwd, "link"), "junction");
  expect(await build({ cwd, inputs: ["in/app.war"], ...FREE, ...options })).toMatchObject({
    exitCode: 2,
    diagnostics: [{ message: expect.stringContaining(message) }],
  });
  expect(Object.entries(readFolder(cwd)).filter(([name]) => !name.startsWith("link/"))).toEqual(Object.entries(before));
});

test("--in-place replaces a JAR and a folder", async () => {
  const cwd = project();
  expect(await build({ cwd, inputs: ["in/app.war", "classes"], inPlace: true, ...FREE })).toMatchObject({
    exitCode: 0,
  });
  expect(entriesHolding(await readJar(join(cwd, "in/app.war")), "SECRET")).toEqual([]);
  expect(readdirSync(join(cwd, "classes")).sort()).toEqual(["META-INF", "app", "lib"]);
  expect(runJava([join(cwd, "classes")])).toBe("free");
});

test("a failure in the last profile leaves the older outputs of all", async () => {
  const cwd = project();
  const config = 'define = { pro = false }\n[profile.a]\n[profile.z]\nremove = ["lib.Tool"]\n';
  writeFiles(cwd, { "jstrip.toml": config, "in/app-a.war": "older a", "in/app-z.war": "older z" });
  const before = readFolder(cwd);
  expect(await build({ cwd, inputs: ["in/app.war"], allProfiles: true })).toMatchObject({
    exitCode: 1,
    written: false,
  });
  expect(readFolder(cwd)).toEqual(before);
});

test.each(["SIGINT", "SIGTERM", "SIGKILL"])("%s while writing leaves the older outputs whole", (signal) => {
  const cwd = project();
  const profiles = [..."abcdefgh"];
  const older = Object.fromEntries(profiles.map((name) => [`app-${name}.war`, Buffer.from("older")]));
  writeFiles(join(cwd, "out"), older);
  const options = { inputs: ["in/app.war"], profiles, output: "out", signal, ...FREE };
  expect(spawnSync(process.execPath, [program, JSON.stringify(options)], { cwd }).signal).toBe(signal);
  expect(readFolder(join(cwd, "out"))).toMatchObject(older);
  expect(readdirSync(join(cwd, "out"))).toHaveLength(profiles.length + (signal === "SIGKILL" ? 1 : 0));
});

test("the bytes do not depend on time zone, locale, threads, file times or the order of files", () => {
  const files = Object.entries({ ...app, "I.txt": "", "i2.txt": "", "ä.txt": "", "z.txt": "" });
  const [first, second] = [
    { files, env: { TZ: "UTC", LC_ALL: "C.UTF-8", UV_THREADPOOL_SIZE: "1" } },
    { files: files.toReversed(), env: { TZ: "Pacific/Kiritimati", LC_ALL: "tr_TR.UTF-8", UV_THREADPOOL_SIZE: "8" } },
  ].map(({ files, env }, i) => {
    const cwd = tempDir();
    for (const path of writeFiles(join(cwd, "classes"), Object.fromEntries(files))) utimesSync(path, i * 1e9, i * 1e9);
    const options = { inputs: ["classes"], output: "x.jar", relocate: { lib: "I" }, manifest: { TITLE: "I" }, ...FREE };
    expect(
      spawn(process.execPath, [program, JSON.stringify(options)], { cwd, env: { ...process.env, ...env } }).status,
    ).toBe(0);
    return readFileSync(join(cwd, "x.jar"));
  });
  expect(first).toEqual(second);
});
