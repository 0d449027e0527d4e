// Everything happens in a copy of the checkout, since building replaces the dist/ that other tests are running.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { annotationsJar, projectRoot, readFolder, runJava, spawn, tempDir, writeFiles } from "../support/java.js";

const checkout = tempDir();
const env = {
  // An outer `npm test` or git hook leaves variables that would point these tools back at the real checkout.
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_config_local_prefix|GIT_)/.test(name))),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
  NO_COLOR: "1",
};

function run(cwd: string, line: string): string {
  const { status, stdout, output } = spawn("bash", ["-c", line], { cwd, env });
  expect(status, `${line}\n${output}`).toBe(0);
  return stdout;
}

const firstCommand = "npm ci && npm run demo";
let printedByFirstCommand = "";

beforeAll(() => {
  const isSource = (path: string): boolean =>
    !/^(\.git|node_modules|dist|jars.demo-.*)$/.test(relative(projectRoot, path));
  cpSync(projectRoot, checkout, { recursive: true, filter: isSource });
  const identity = "-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false";
  run(checkout, `git init -q && git add -A && git ${identity} commit -q --no-verify -m copy`);
  printedByFirstCommand = run(checkout, firstCommand);
});

test("the README's first command strips the demo", () => {
  expect(readFileSync(join(projectRoot, "README.md"), "utf8")).toContain(firstCommand);
  expect(printedByFirstCommand).toContain('wrote jars/demo-core.jar (profile "core")');
  expect(runJava([join(checkout, "jars/demo-core.jar")], "com.example.ledger.Main")).toContain("Ledger Free");
  expect(run(checkout, "git status --porcelain")).toBe("");
});

const client = `import { build, type BuildResult } from "jstrip";
const result: BuildResult = await build({ inputs: ["demo.jar"], define: { pro: false }, output: "library.jar" });
console.log(result.exitCode, result.written);
// @ts-expect-error: the types are real ones.
export const wrong = () => build({ inputs: [], dangling: "ignore" });
`;

const shipped =
  /^(package\.json|README\.md|LICENSE|bin\/.*|dist\/(cli\/.*|library\/index\.js|types\/.*\.d\.ts)|docs\/jstrip\.schema\.json|jars\/jstrip-annotations(-sources)?\.jar)$/;

test.each([
  // The first command has just built what is packed.
  ["npm pack", () => join(checkout, run(checkout, "npm pack --silent --ignore-scripts").trim())],
  ["a git URL", () => `git+${pathToFileURL(checkout).href}`],
])("installed from %s, the command and the typed library work", (_, source) => {
  const project = tempDir();
  writeFiles(project, { "package.json": '{ "private": true }', "client.mts": client });
  cpSync(join(projectRoot, "jars/demo.jar"), join(project, "demo.jar"));
  run(project, `npm install "${source()}"`);
  expect(existsSync(join(project, "node_modules/.bin/jstrip"))).toBe(true);

  expect(run(project, "npx --no jstrip build -D pro=false demo.jar -o command.jar")).toContain("wrote command.jar");
  expect(runJava([join(project, "command.jar")], "com.example.ledger.Main")).toContain("Ledger Free");
  expect(readFileSync(run(project, "npx --no jstrip annotations").trim())).toEqual(readFileSync(annotationsJar));

  // Without Node's own types, which a user need not have installed.
  const tsc = join(checkout, "node_modules/typescript/bin/tsc");
  run(project, `node "${tsc}" --strict --module nodenext --target es2022 --skipDefaultLibCheck client.mts`);
  expect(run(project, "node client.mjs")).toBe("0 true\n");
  expect(readFileSync(join(project, "library.jar"))).toEqual(readFileSync(join(project, "command.jar")));

  const files = Object.keys(readFolder(join(project, "node_modules/jstrip")));
  expect(files.filter((name) => !shipped.test(name))).toEqual([]);
});

test("the lock file names no registry, so that it works with any", () => {
  expect(readFileSync(join(projectRoot, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
