#!/usr/bin/env node
// CommonJS (see package.json in this folder), because starting Node's ES module loader costs every run milliseconds.
/* eslint-disable @typescript-eslint/no-require-imports */
"use strict";
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const folder = join(__dirname, "..", "dist", "cli");
const bundle = join(folder, "main.js");

if (!existsSync(bundle)) {
  console.error("jstrip is not built yet: run `npm ci` in its folder");
  process.exit(2);
}

// The build leaves V8's compiled form of the bundle beside it. V8 checks little more than the source's length, so the
// cache's name holds the bundle's hash (its first line) and the runtime that made it.
const source = readFileSync(bundle).toString(); // Quicker in Node 20 than passing an encoding.
const hash = source.slice("// ".length, source.indexOf("\n"));
const cache = join(folder, `${hash}-${process.version}-${process.platform}-${process.arch}.cache`);

// Without a cache, or with one that it rejects, V8 compiles the source as usual.
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
new Script(source, { filename: bundle, cachedData }).runInThisContext()(require, bundle);
