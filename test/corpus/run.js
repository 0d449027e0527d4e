// Usage: npm run corpus -- <folder or JAR>...
import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import * as jstrip from "../../dist/library/index.js";
import { tryJar } from "./trials.js";

const paths = process.argv.slice(2).flatMap((path) =>
  statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .map((name) => join(path, name))
    : path,
);
// Debian links several names to each JAR.
const jars = new Set(
  paths
    .filter((path) => path.endsWith(".jar") && statSync(path, { throwIfNoEntry: false }))
    .map((path) => realpathSync(path)),
);
const totals = { jars: 0, passed: 0, refused: 0, failed: 0 };
for (const jar of jars) {
  const outcomes = await tryJar(jstrip, jar).catch((error) => [
    { trial: "all", outcome: "failed", details: [error.message] },
  ]);
  if (outcomes.length > 0) totals.jars++;
  for (const { trial, outcome, details } of outcomes) {
    totals[outcome]++;
    if (outcome !== "passed")
      console.log([`${outcome}: ${basename(jar)}, ${trial} (${details.length})`, ...details.slice(0, 3)].join("\n  "));
  }
}
console.log(
  `${totals.jars} JARs with classes: ${totals.passed} results passed, ${totals.refused} refused, ${totals.failed} failed`,
);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
