import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, readJar, spawn, tempDir, writeFiles } from "../support/java.js";

const action = readFileSync(join(projectRoot, "action.yml"), "utf8");
const scripts = [...action.matchAll(/^ +run: (.*)$/gm)].map(([, script]) => script!);

/** Does what a runner does with the action's last step. */
function runAction(inputs: Record<string, string>): { status: number | null; output: string; cwd: string } {
  const cwd = tempDir();
  cpSync(join(projectRoot, "jars/demo.jar"), join(cwd, "my app.jar"));
  writeFiles(cwd, { "editions.toml": readFileSync(join(projectRoot, "jars/jstrip.toml")) });
  const given: Record<string, string> = { input: "my app.jar", config: "editions.toml", summary: "true", ...inputs };
  const passed = [...action.matchAll(/^ +(\w+): \$\{\{ inputs\.(\w+) \}\}$/gm)];
  const env = {
    ...process.env,
    ...Object.fromEntries(passed.map(([, variable, input]) => [variable, given[input!] ?? ""])),
    GITHUB_ACTIONS: "true",
    GITHUB_ACTION_PATH: projectRoot,
    GITHUB_STEP_SUMMARY: join(cwd, "summary"),
  };
  return { ...spawn("bash", ["-c", scripts.at(-1)!], { cwd, env }), cwd };
}

test("no input is pasted into a script", () => {
  expect(scripts).toHaveLength(2);
  expect(scripts.join("\n")).not.toContain("${{");
});

test("it builds each profile, and adds the job summary", () => {
  const { status, output, cwd } = runAction({ profile: "core\n\npro\n", output: "out" });
  expect(status, output).toBe(0);
  expect(readdirSync(join(cwd, "out")).sort()).toEqual(["my app-core.jar", "my app-pro.jar"]);
  expect(readFileSync(join(cwd, "summary"), "utf8")).toContain("### Profile core");
});

test("an argument arrives as it was typed", async () => {
  const text = '$(echo a) $HOME "b" *; \\n';
  const { cwd } = runAction({ profile: "core", arguments: `--manifest\nNote=${text}`, summary: "false" });
  expect(String((await readJar(join(cwd, "my app-core.jar")))["META-INF/MANIFEST.MF"])).toContain(`Note: ${text}\r\n`);
  expect(readdirSync(cwd)).not.toContain("summary");
});

test("a dangling reference fails the step, with an annotation and a summary", () => {
  const { status, output, cwd } = runAction({ profile: "pro", arguments: "--remove=**.Forecast" });
  expect(status).toBe(1);
  expect(output).toMatch(/^::error title=jstrip dangling,/m);
  expect(readFileSync(join(cwd, "summary"), "utf8")).toContain("error[dangling]");
});
