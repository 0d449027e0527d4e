// V8's compiled form of the command line's scripts. It holds only the functions that have been compiled.
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

/** Between them they take the paths that nearly every build takes. */
const SAMPLE_BUILDS = [
  {
    profiles: ["core"],
    remove: ["@java.lang.Deprecated?", "com.example.ledger.Ledger#expenses()"],
    dangling: "cascade",
  },
  { profiles: ["core"], shrink: true, relocate: { "com.example": "sample" } },
];

/** A flag must be back at its default before a cache is made, or a normal run would reject it. */
async function withFlagOff(flag, action) {
  setFlagsFromString(`--no-${flag}`);
  try {
    return await action();
  } finally {
    setFlagsFromString(`--${flag}`);
  }
}

/**
 * Takes the source and the file name of each script, by its name, and gives its cache. Reading all of the commands from
 * a cache would cost a run more than compiling the few that it needs beyond those of the sample builds.
 */
export async function codeCaches(sources, demoFolder) {
  const compile = (name) => new Script(sources[name].source, { filename: sources[name].file });
  const scripts = {
    commands: compile("commands"),
    ...(await withFlagOff("lazy", () => ({ main: compile("main"), diagnostics: compile("diagnostics") }))),
  };
  const require = createRequire(import.meta.url);
  const load = (id) => {
    if (!id.startsWith("jstrip:")) return require(id);
    const name = id.slice("jstrip:".length);
    const module = { exports: {} };
    scripts[name].runInThisContext()(load, sources[name].file, module);
    return module.exports;
  };
  await withFlagOff("flush-bytecode", async () => {
    const { build } = load("jstrip:commands");
    for (const options of SAMPLE_BUILDS) {
      const { exitCode, diagnostics } = await build({
        cwd: demoFolder,
        inputs: ["demo.jar"],
        dryRun: true,
        ...options,
      });
      // The cache only saves time, and the tests say more of such a fault.
      if (exitCode !== 0) console.warn(`a sample build failed: ${diagnostics[0]?.message}`);
    }
  });
  return Object.fromEntries(Object.entries(scripts).map(([name, script]) => [name, script.createCachedData()]));
}
