#!/usr/bin/env node
// CommonJS (see package.json in this folder), because starting Node's ES module loader costs every run milliseconds.
/* eslint-disable @typescript-eslint/no-require-imports */
"use strict";
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const folder = join(__dirname, "..", "dist", "cli");
const loaded = new Map();
/** Node's modules that take milliseconds to load and that few runs use. Each is loaded at its first use. */
const SELDOM_USED = /^node:(child_process|crypto|fs\/promises|module|os|worker_threads)$/;

/** `require`, for the bundles too. They are called `jstrip:main` and so on. */
function load(id) {
  if (SELDOM_USED.test(id)) return new Proxy({}, { get: (_, name) => require(id)[name] });
  if (!id.startsWith("jstrip:")) return require(id);
  if (loaded.has(id)) return loaded.get(id).exports;
  // The build leaves V8's compiled form of a bundle beside it. V8 checks little more than the source's length, so the
  // cache's name holds the bundle's hash (its first line) and the runtime that made it.
  const filename = join(folder, `${id.slice("jstrip:".length)}.js`);
  const source = readFileSync(filename).toString(); // Quicker in Node 20 than passing an encoding.
  const hash = source.slice("// ".length, source.indexOf("\n"));
  const cache = join(folder, `${hash}-${process.version}-${process.platform}-${process.arch}.cache`);
  // Without a cache, or with one that it rejects, V8 compiles the source as usual.
  const script = new Script(source, { filename, cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
  loaded.set(id, { exports: {} });
  script.runInThisContext()(load, filename, loaded.get(id));
  if (id === "jstrip:commands") tuneForShortRuns();
  return loaded.get(id).exports;
}

/**
 * V8's optimiser is set up for programs that run for minutes, and in a build it takes more time than it saves. This
 * has it pick fewer functions and spend less on each. It comes after the commands have loaded, since it voids every
 * code cache, those of Node's own modules too.
 */
function tuneForShortRuns() {
  // Thousands of class files are cheaper as slices of a few buffers than as one allocation each.
  Buffer.poolSize = 128 * 1024;
  // Other versions name these flags differently, and print a complaint about one that they do not know.
  if (process.versions.v8.startsWith("11."))
    require("node:v8").setFlagsFromString(
      "--max-inlined-bytecode-size=40 --max-inlined-bytecode-size-cumulative=80 --interrupt-budget=300000 " +
        // Nearly all that survives its youth is needed to the end, so a full collection finds little.
        "--heap-growing-percent=600",
    );
}

if (!existsSync(join(folder, "main.js"))) {
  console.error("jstrip is not built yet: run `npm ci` in its folder");
  process.exit(2);
}
load("jstrip:main");
