// Types the manual's `console` blocks into a shell, and holds what comes out against the page.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import * as java from "../support/java.js";
import { shell } from "./shell.js";

const { compile, debianJar, entriesHolding, projectRoot, readJar, runJava, tempDir, writeFiles } = java;
const inputs = tempDir();
const page = (path: string): string => readFileSync(join(projectRoot, path), "utf8");

beforeAll(async () => {
  cpSync(join(projectRoot, "jars/demo.jar"), join(inputs, "jars/demo.jar"));
  cpSync(debianJar("slf4j-api"), join(inputs, "slf4j-api.jar"), { dereference: true });
  const classpath = [...["guava", "slf4j-api", "servlet-api"].map(debianJar), join(inputs, "json-1.jar")];
  for (const name of ["json-1", "json-2", "reports", "app", "web"]) {
    const sources = java.readFolder(join(projectRoot, "test/docs/fixtures", name));
    const classes = compile(sources, { classpath, options: ["--release", "11", "-g"] });
    await java.writeJar(join(inputs, `${name}.jar`), { ...java.manifest(), ...classes });
  }
});

function blocks(text: string, language: string): string[] {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\`$`, "gm"))].map(([, body]) => body!);
}

/** Sizes depend on the versions of javac and zlib. */
function withoutSizes(text: string): string {
  return text.replace(/[\d.]+ [kM]?B\b/g, "SIZE").replace(/\((.*% (smaller|larger)|same size)\)/g, "(GROWTH)");
}

/** Gives the folder in which the commands ran. */
function follow(text: string): string {
  const cwd = tempDir();
  cpSync(inputs, cwd, { recursive: true });
  for (const config of blocks(text, "toml")) writeFiles(cwd, { "jstrip.toml": config });
  const shown = blocks(text, "console").join("");
  const commands = [...shown.matchAll(/^\$ (.*)$/gm)].map(([, command]) => command!);
  expect(commands).not.toEqual([]);
  const real = commands.map((command) => `$ ${command}\n${shell(cwd, command).output}`).join("");
  expect(withoutSizes(real)).toBe(withoutSizes(shown));
  return cwd;
}

test.each(["README.md", "docs/reshaping.md"])("%s shows real output", (path) => void follow(page(path)));

const recipes = new Map(
  page("docs/recipes.md")
    .split(/^## /m)
    .slice(1)
    .map((section) => [section.slice(0, section.indexOf("\n")), section]),
);

/** What each recipe promises, beyond its output. */
const promises: Record<string, (file: (name: string) => string) => Promise<void> | void> = {
  async Editions(file) {
    expect(entriesHolding(await readJar(file("dist/demo-core.jar")), "Forecast")).toEqual([]);
    expect(runJava([file("dist/demo-pro.jar")], "com.example.ledger.Main")).toContain("Next month");
  },
  async "Dropping logging"(file) {
    const files = await readJar(file("app-quiet.jar"));
    expect(["listing", "counted", "Debug"].flatMap((text) => entriesHolding(files, text))).toEqual([]);
    expect(runJava([file("app-quiet.jar"), file("slf4j-api.jar"), debianJar("guava")], "com.acme.App")).toBe(
      "tea, milk",
    );
  },
  "An optional library"(file) {
    expect(runJava([file("lite.jar"), file("slf4j-api.jar")], "com.acme.App")).toBe("tea, milk");
  },
  async "javax to jakarta"(file) {
    const files = await readJar(file("web-jakarta.jar"));
    expect(entriesHolding(files, "javax")).toEqual([]);
    expect(entriesHolding(files, "jakarta/servlet/http/HttpServlet")).toEqual(["com/acme/web/Hello.class"]);
  },
  "Two versions of a library in one JVM"(file) {
    const classpath = [file("json-2.jar"), file("reports-all.jar")];
    expect(runJava(classpath, "com.acme.reports.Reports")).toBe("Reports uses version 1");
  },
  async "A public API JAR"(file) {
    expect(entriesHolding(await readJar(file("app-api.jar")), "Stock")).toEqual([]);
    const client = { "Client.java": "class Client { Object items = com.acme.App.items(); }" };
    expect(Object.keys(compile(client, { classpath: [file("app-api.jar")] }))).toEqual(["Client.class"]);
  },
};

test.each([...recipes])("the recipe %s", async (title, text) => {
  expect(Object.keys(promises)).toContain(title);
  const cwd = follow(text);
  await promises[title]!((name) => join(cwd, name));
});
