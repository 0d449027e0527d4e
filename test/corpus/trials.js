// Puts one JAR through each kind of transformation, and has the JVM judge the results.
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { linkProblemsOfEach, newProblems } from "../support/links.js";

const PLAIN_NAME = /^[\w.$]+$/;
const NO_ROOTS = Object.fromEntries(
  ["Main-Class", "Premain-Class", "Agent-Class", "Launcher-Agent-Class"].map((name) => [name, ""]),
);
/** What cannot be done is rightly refused. Any other failure is a fault. */
const FAIR_REFUSALS = new Set(["cannot-remove"]);

/** About one name in `n`, and the same ones on every run. */
function sample(names, n) {
  const hash = (name) =>
    [...name].reduce((sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 0x01000193), 0x811c9dc5) >>> 8;
  const chosen = names.filter((name) => hash(name) % n === 0).slice(0, 150);
  return chosen.length > 0 ? chosen : names.slice(0, 1);
}

/** Picks what to remove from the JAR's own declarations and calls. */
async function trialsFor(jstrip, jar) {
  const { classes, exitCode, diagnostics } = await jstrip.inspect({ input: jar, selector: "**?" });
  if (exitCode !== 0) throw new Error(diagnostics.at(-1).message);
  const own = classes.filter(({ entry }) => !entry.startsWith("META-INF/"));
  const nameOf = ({ entry }) => entry.slice(0, -".class".length).replaceAll("/", ".");
  const names = own.map(nameOf).filter((name) => PLAIN_NAME.test(name));
  if (names.length === 0) return {};
  const members = own.flatMap((cls) =>
    cls.members.flatMap(
      ({ declaration }) =>
        /(?<= )(\w+)(?=\(|;?$| =)/
          .exec(declaration)
          ?.slice(1)
          .map((name) => `${nameOf(cls)}#${name}`) ?? [],
    ),
  );
  const counts = new Map();
  for (const line of own.flatMap((cls) => cls.members.flatMap(({ code }) => code))) {
    const call = /invoke\w+ +([\w.$]+#\w+)\(/.exec(line)?.[1];
    if (call) counts.set(call, (counts.get(call) ?? 0) + 1);
  }
  const common = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, 8);
  const optional = (selectors) => selectors.map((selector) => `${selector}?`);
  const remove = optional([
    ...sample(names, 23),
    ...sample(
      members.filter((member) => PLAIN_NAME.test(member.split("#")[0])),
      41,
    ),
  ]);
  const roots = new Set(
    names
      .filter((name) => name.includes(".") && !name.startsWith("java."))
      .map((name) => name.slice(0, name.lastIndexOf(".")).split(".").slice(0, 3).join(".")),
  );
  return {
    calls: { removeCalls: optional(common) },
    stub: { stub: optional(sample(names, 3)) },
    throw: { remove, dangling: "throw" },
    cascade: { remove, dangling: "cascade" },
    // Its libraries still use the old names, so it is judged without them.
    relocate: {
      relocate: Object.fromEntries([...roots].map((name) => [name, `shaded.${name}`])),
      manifest: { "Class-Path": "" },
    },
  };
}

/** A removed interface hands its own on to its heirs, also one that the input already lacked and that kept them from loading. */
function wasLacked(problem, before) {
  const [, user, missing] = /^(.*): (names the missing class .*)$/.exec(problem) ?? [];
  return (
    before.some((each) => each.startsWith(`${user}: NoClassDefFoundError`)) &&
    before.some((each) => each.endsWith(`: ${missing}`))
  );
}

/** `jstrip` is the library. Gives each trial's outcome: `passed`, `refused` or `failed`, with the details. */
export async function tryJar(jstrip, path) {
  const folder = mkdtempSync(join(tmpdir(), "jstrip-corpus-"));
  const inFolder = (name) => (mkdirSync(join(folder, name)), join(folder, name, basename(path)));
  try {
    const input = inFolder("input");
    copyFileSync(path, input);
    const trials = await trialsFor(jstrip, input);
    const build = (settings, output) =>
      jstrip.build({ config: false, inputs: [input], output, manifest: NO_ROOTS, ...settings });
    // A rule can take in a package of the JDK, such as org.w3c.dom. The warning names the rule that exempts it.
    const buildAsAdvised = async (settings, output) => {
      const result = await build(settings, output);
      const advised = result.diagnostics.flatMap(({ code, help }) =>
        code === "relocated-jdk" ? [/(\S+)=(\S+)$/.exec(help).slice(1)] : [],
      );
      if (advised.length === 0) return result;
      return build({ ...settings, relocate: { ...settings.relocate, ...Object.fromEntries(advised) } }, output);
    };
    const outcomes = [];
    const built = [];
    for (const [trial, settings] of Object.entries(trials)) {
      const output = inFolder(trial);
      const errors = await buildAsAdvised(settings, output).then(
        ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "error"),
        (error) => [{ code: "exception", message: error.stack, notes: [] }],
      );
      const details = errors.map(({ code, message, notes }) => [`${code}: ${message}`, ...notes].join("; "));
      if (errors.length === 0) built.push({ trial, output });
      else
        outcomes.push({
          trial,
          settings,
          outcome: errors.every(({ code }) => FAIR_REFUSALS.has(code)) ? "refused" : "failed",
          details,
        });
    }
    if (built.length === 0) return outcomes;
    const alone = inFolder("alone");
    await build({ manifest: { "Class-Path": "" } }, alone);
    const [before, beforeAlone, ...after] = linkProblemsOfEach([
      [input],
      [alone],
      ...built.map(({ output }) => [output]),
    ]);
    const unshaded = (problems) => problems.map((problem) => problem.replace(/shaded[./]/g, ""));
    built.forEach(({ trial }, i) => {
      const details =
        trial === "relocate"
          ? newProblems(unshaded(beforeAlone), unshaded(after[i]))
          : newProblems(before, after[i]).filter((problem) => !wasLacked(problem, before));
      outcomes.push({ trial, settings: trials[trial], outcome: details.length === 0 ? "passed" : "failed", details });
    });
    return outcomes;
  } finally {
    if (!process.env.JSTRIP_KEEP) rmSync(folder, { recursive: true, force: true });
  }
}
