import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { run } from "../../src/cli/run.js";
import { profileKeys } from "../../src/config/schema.js";
import { built, checked, failed } from "../report/samples.js";
import { fakeTerminal } from "./fake-terminal.js";

// The commands are replaced, to see exactly which options a command line gives them.
const { build, check, merge } = vi.hoisted(() => ({ build: vi.fn(), check: vi.fn(), merge: vi.fn() }));
vi.mock("../../src/commands/build.js", () => ({ build }));
vi.mock("../../src/commands/check.js", () => ({ check }));
vi.mock("../../src/commands/merge.js", () => ({ merge }));

const folder = mkdtempSync(join(tmpdir(), "jstrip-arguments-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeEach(() => void build.mockReset().mockResolvedValue(built()));

async function jstrip(...args: string[]): Promise<{ exitCode: number; stdout: string; stderr: string }> {
  const terminal = fakeTerminal();
  return { exitCode: await run(args, terminal), stdout: terminal.stdout.text, stderr: terminal.stderr.text };
}

test("build is the default command, and its flags are the library's options", async () => {
  const { exitCode } = await jstrip(
    ...[
      "-p",
      "check",
      "-p",
      "b",
      "a.jar",
      "-Dpro",
      "-D",
      "code=007",
      "-D",
      "n=3",
      "b.jar",
      "--no-shrink",
      "--in-place",
    ],
    ...["--remove", "a.B#c(int, long)", "--remove", "@a.B(x=1)", "--remove-calls", "a.L#d", "--releases", "8, 11"],
    ...["--redirect", "@a.B(x=1)=a.C#d", "--manifest", "A=b=c", "--manifest", "B=", "--relocate", "a=b"],
    ...["--classpath", `x.jar${delimiter}lib/*`, "--classpath", "y.jar", "--jdk", "home", "--no-config"],
  );
  expect(exitCode).toBe(0);
  expect(build).toHaveBeenCalledExactlyOnceWith({
    inputs: ["a.jar", "b.jar"],
    profiles: ["check", "b"],
    define: { pro: true, code: "007", n: 3n },
    shrink: false,
    inPlace: true,
    remove: ["a.B#c(int, long)", "@a.B(x=1)"],
    removeCalls: ["a.L#d"],
    releases: [8, 11],
    redirect: { "@a.B(x=1)": "a.C#d" },
    manifest: { A: "b=c", B: "" },
    relocate: { a: "b" },
    classpath: ["x.jar", "lib/*", "y.jar"],
    jdk: "home",
    config: false,
  });
});

test("a flag that is not given overrides nothing", async () => {
  await jstrip("a.jar");
  expect(build).toHaveBeenCalledExactlyOnceWith({ inputs: ["a.jar"] });
});

test("every profile key has a flag", async () => {
  const { stdout } = await jstrip("build", "--help");
  expect(Object.keys(profileKeys).filter((key) => !stdout.includes(`--${key} `))).toEqual([]);
});

test("check and merge get their options", async () => {
  check.mockResolvedValue(checked);
  expect((await jstrip("-q", "check", "a.jar", "--release", "8", "--ignore", "x.**")).exitCode).toBe(1);
  expect(check).toHaveBeenCalledWith({ input: "a.jar", release: 8, ignore: ["x.**"] });
  merge.mockResolvedValue({ exitCode: 0, diagnostics: [] });
  await jstrip("merge", "a=1.jar", "11=b.jar", "-o", "c.jar");
  expect(merge).toHaveBeenCalledWith({ inputs: ["a=1.jar", { path: "b.jar", release: 11 }], output: "c.jar" });
});

test.each([
  ["", /^Usage: jstrip/],
  ["--remov x a.jar", /^error\[usage\]: unknown option '--remov'\n {2}help: did you mean --remove\?\n$/],
  ["chek a.jar", /did you mean check\?/],
  ["-p core", /missing required argument 'input'/],
  ["merge a.jar", /--output.*\n.*jstrip help merge/],
  ["--releases 1.8 a.jar", /whole number/],
  ["--dangling maybe a.jar", /error, cascade, throw/],
  ["--relocate a a.jar", /two parts/],
  ["-D =3 a.jar", /names no variable/],
  ["-q -v a.jar", /cannot be used with/],
  ["a.jar --report r.txt", /no known extension/],
  ["a.jar -o out.json --report ./OUT.json", /would overwrite out.json/],
  ["src --report src/r.json", /into the input src/],
  ["a.jar --report package.json/r.json", /cannot/],
])("jstrip %s is bad usage, and nothing runs", async (line, message) => {
  const { exitCode, stdout, stderr } = await jstrip(...line.split(" ").filter(Boolean));
  expect({ exitCode, stdout, stderr }).toEqual({ exitCode: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(build).not.toHaveBeenCalled();
});

test("a report that is a link to the input is refused", async () => {
  writeFileSync(join(folder, "a.jar"), "");
  symlinkSync(join(folder, "a.jar"), join(folder, "link.json"));
  expect((await jstrip(join(folder, "a.jar"), "--report", join(folder, "link.json"))).stderr).toContain(
    "would overwrite",
  );
});

test("reports are written when the run fails", async () => {
  build.mockResolvedValue(failed);
  const [json, markdown] = [join(folder, "new", "r.json"), join(folder, "r.md")];
  const { exitCode, stderr } = await jstrip("a.jar", "--report", json, "--report", markdown);
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/\n1 error; nothing was written\n$/);
  expect(JSON.parse(readFileSync(json, "utf8"))).toMatchObject({ exitCode: 1, diagnostics: [{ code: "dangling" }] });
  expect(readFileSync(markdown, "utf8")).toContain("error[dangling]");
});

test("--quiet drops the summary", async () => {
  expect(await jstrip("a.jar", "--quiet")).toEqual({ exitCode: 0, stdout: "", stderr: "" });
});

test("an unexpected exception is an internal error, with its stack", async () => {
  build.mockRejectedValue(new TypeError("oops"));
  const { exitCode, stderr } = await jstrip("a.jar");
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/^error\[internal\]: internal error: TypeError: oops\n {2}at .*arguments\.test\.ts/);
});
