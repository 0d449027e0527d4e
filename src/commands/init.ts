import { writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { stringify } from "smol-toml";
import { defaultConfigName } from "../config/profile.js";
import { fail, Failure } from "../diagnostics/diagnostic.js";
import type { InspectResult, Result } from "../report/results.js";
import { inspect } from "./inspect.js";
import type { CommonOptions } from "./options.js";
import { outcome } from "./outcome.js";

export interface InitOptions extends CommonOptions {
  /** The file is seeded with the variables that this reads. */
  readonly input?: string;
}

export interface InitResult extends Result {
  readonly path?: string;
}

type Variables = InspectResult["variables"];

/** Writes a commented `jstrip.toml`, unless there is one. */
export function init({ input, cwd = process.cwd() }: InitOptions): Promise<InitResult> {
  return outcome<{ path?: string }>({}, async () => {
    const inspected = input === undefined ? undefined : await inspect({ input, cwd });
    if (inspected?.exitCode) throw new Failure(inspected.diagnostics);
    const path = resolve(cwd, defaultConfigName);
    await writeNew(path, configText(inspected?.variables ?? [], inspected ? releasesOf(inspected) : []));
    return { path };
  });
}

async function writeNew(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text, { flag: "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EEXIST") fail("output", `${defaultConfigName} cannot be written (${code})`);
    fail("output", `${defaultConfigName} is already there`, { help: "edit it, or move it away to start afresh" });
  }
}

/** Those that the input was compiled for, so that its variants run wherever it does. */
function releasesOf({ versions, layers }: InspectResult): number[] {
  const compiledFor = versions.map(({ release }) => release);
  const root = layers.length > 0 ? Math.min(...compiledFor) : Math.max(...compiledFor);
  return [root, ...layers.map(({ release }) => release).filter((release) => release > root)];
}

function configText(variables: Variables, releases: readonly number[]): string {
  const own = variables.filter(({ name }) => name !== "profile" && name !== "release");
  const switches = own.filter(({ example }) => typeof example === "boolean");
  const lines = (chosen: Variables, valueOf: (example: unknown) => unknown): string =>
    chosen
      .map(({ name, example }) => stringify({ [name.replace(/\p{Cs}/gu, "\ufffd")]: valueOf(example) }).trim())
      .join("\n");
  const readsRelease = variables.some(({ name }) => name === "release");
  return `# Each [profile.NAME] makes one variant of a JAR:
#   jstrip --profile core app.jar    writes app-core.jar
#   jstrip --all-profiles app.jar    writes them all
# A key above the first table holds for every profile. Paths are relative to this file.

# Libraries to resolve against.
# classpath = ["lib/*.jar"]

# The values of the variable "release". Several make a multi-release JAR.
${readsRelease ? `releases = [${releases.join(", ")}]` : "# releases = [8, 17]"}

# The variables that @When, @Flag and @Replaces read.${own.length > 0 ? " These values are examples: check each one." : ""}
[define]
${lines(own, (example) => (typeof example === "boolean" ? true : example)) || "# pro = true"}

[profile.full]

[profile.core]
# remove = ["com.acme.billing.**", "@com.acme.Experimental"]
# remove-calls = ["org.slf4j.Logger#debug"]
# remove-resources = ["docs/**"]
# Live code that uses something removed is an "error", or goes too ("cascade"), or throws ("throw").
# dangling = "error"

[profile.core.define]
${lines(switches, () => false) || "# pro = false"}
`;
}
