// Holds the reference pages against the code, and against each other.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Command } from "commander";
import { expect, test } from "vitest";
import { declareCommands } from "../../src/cli/command-line.js";
import { Presenter } from "../../src/cli/presenter.js";
import { catalogue } from "../../src/diagnostics/catalogue.js";
import { projectRoot } from "../support/java.js";

const read = (path: string): string => readFileSync(join(projectRoot, path), "utf8");
const pages = readdirSync(join(projectRoot, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

test("every diagnostic code is listed under its exit code, with a cause and a fix", () => {
  const listed = read("docs/diagnostics.md")
    .split(/^## /m)
    .flatMap((section) => {
      const exit = /^Exit code (\d)/.exec(section)?.[1] ?? 0;
      return [...section.matchAll(/^\| `([\w-]+)` \| [^|]+ \| [^|]+ \|$/gm)].map(([, code]) => `${code} ${exit}`);
    });
  const known = Object.entries(catalogue).map(([code, { exit }]) => `${code} ${exit}`);
  expect(listed.sort()).toEqual(known.sort());
});

test("every command and option is documented", () => {
  const program = new Command();
  declareCommands(program, new Presenter(process, () => ({})));
  const text = read("docs/commands.md") + read("docs/configuration.md");
  const words = program.commands.flatMap((command) => [command.name(), ...command.options.map(({ long }) => long)]);
  expect(words.filter((word) => !new RegExp(`[ \`[]${word}(?![\\w-])`).test(text))).toEqual([]);
});

test("the README lists every page", () => {
  expect(pages.filter((path) => !read("README.md").includes(`](${path}) |`))).toEqual([]);
});

function anchorsOf(path: string): string[] {
  const titles = [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) => title!.toLowerCase());
  return titles.map((title) => title.replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

test("every link leads somewhere", () => {
  const broken = ["README.md", ...pages].flatMap((path) =>
    [...read(path).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(path), file) : path;
      const isThere = existsSync(join(projectRoot, target)) && (!anchor || anchorsOf(target).includes(anchor));
      return isThere ? [] : [`${path}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
