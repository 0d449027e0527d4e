// Builds dist/: the command line, the library and, unless --no-types is given, the library's type declarations.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { codeCaches } from "./code-cache.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  write: false,
  logLevel: "warning",
};

/** A jstrip that starts meanwhile sees the old file or the new one, never half of one. */
function replaceFile(path, data) {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, data);
  renameSync(temporary, path);
}

const COMMANDS = ["build", "check", "merge", "why", "inspect", "diff", "init", "annotations"];

/**
 * The command line's scripts, each with the modules that the others reach it through. Reading the commands takes
 * longer than `--version` may, so they are apart. Both sides must share one class of `Failure`.
 */
const SCRIPTS = {
  main: ["src/cli/main.ts"],
  commands: [...COMMANDS.map((name) => `src/commands/${name}.ts`), "src/cli/report-files.ts"],
  diagnostics: ["src/diagnostics/diagnostic.ts"],
};

/**
 * A script that evaluates to a function, which bin/jstrip.js compiles and calls. The dependencies are inside, since
 * finding and reading their files would take longer than a small build. `import()` still defers a module's start.
 */
async function bundleScript(name) {
  const scriptOf = (path) =>
    Object.keys(SCRIPTS).find((each) => SCRIPTS[each].some((module) => join(root, module) === path));
  const otherScripts = {
    name: "other-scripts",
    setup: (plugin) =>
      plugin.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
        const script = scriptOf(resolve(resolveDir, path.replace(/js$/, "ts")));
        return script && script !== name ? { path: `jstrip:${script}`, external: true } : undefined;
      }),
  };
  const { outputFiles, metafile } = await build({
    ...common,
    stdin: { contents: SCRIPTS[name].map((module) => `export * from "./${module}";`).join("\n"), resolveDir: root },
    plugins: [otherScripts],
    format: "cjs",
    mainFields: ["module", "main"],
    metafile: true,
    // Names stay, for the stack trace of an internal error.
    minifyWhitespace: true,
    lineLimit: 200,
    // Such a script has no loader for `import()` of Node's own modules; this makes it `require`.
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "importMetaUrl" },
    banner: {
      js: '(function (require, filename, module) {\n"use strict";\nconst importMetaUrl = require("node:url").pathToFileURL(filename).href;',
    },
    footer: { js: "})" },
  });
  const hash = createHash("sha256").update(outputFiles[0].contents).digest("hex").slice(0, 16);
  const source = `// ${hash}\n${outputFiles[0].text}`;
  const file = join(dist, "cli", `${name}.js`);
  return { name, hash, source, file, inputs: Object.keys(metafile.inputs) };
}

async function bundleCommandLine() {
  const scripts = await Promise.all(Object.keys(SCRIPTS).map(bundleScript));
  const folder = join(dist, "cli");
  const caches = await codeCaches(
    Object.fromEntries(scripts.map((script) => [script.name, script])),
    join(root, "jars"),
  );
  for (const { name, hash, source, file } of scripts) {
    replaceFile(join(folder, `${hash}-${process.version}-${process.platform}-${process.arch}.cache`), caches[name]);
    replaceFile(file, source);
  }
  replaceFile(join(folder, "THIRD-PARTY-NOTICES.txt"), licenceNotices(scripts.flatMap(({ inputs }) => inputs)));
  for (const name of readdirSync(folder)) {
    if (name.endsWith(".cache") && !scripts.some(({ hash }) => name.startsWith(hash)))
      rmSync(join(folder, name), { force: true });
  }
}

function licenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((relativeFolder) => {
    const folder = join(root, relativeFolder);
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (files.length === 0) throw new Error(`${name} has no licence file to ship with the bundle`);
    const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  return `${["The scripts here hold code from these packages.", ...notices].join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}

async function bundleLibrary() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ["src/index.ts"],
    format: "esm",
    packages: "external",
  });
  replaceFile(join(dist, "library", "index.js"), outputFiles[0].contents);
}

/** Writes only the declarations that the library's entry leads to. */
async function declareTypes() {
  const { default: ts } = await import("typescript");
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const outDir = join(dist, "types");
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram([join(root, "src", "index.ts")], {
    ...options,
    declaration: true,
    emitDeclarationOnly: true,
    outDir,
  });
  rmSync(outDir, { recursive: true, force: true });
  const sources = new Set([join(root, "src", "index.ts")]);
  for (const source of sources) {
    const file = program.getSourceFile(source);
    if (!file) throw new Error(`${source} is missing`);
    const { emitSkipped } = program.emit(file, (path, text) => {
      replaceFile(path, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith(".")) sources.add(resolve(dirname(source), fileName.replace(/\.js$/, ".ts")));
      }
    });
    if (emitSkipped) throw new Error(`${source} has no valid declarations; run npm run typecheck`);
  }
}

await Promise.all([bundleCommandLine(), bundleLibrary()]);
if (!process.argv.includes("--no-types")) await declareTypes();
