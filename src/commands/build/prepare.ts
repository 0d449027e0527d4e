import { resolve } from "node:path";
import { loadProfiles, type Profile } from "../../config/profile.js";
import { fail, type Log } from "../../diagnostics/diagnostic.js";
import { readInputs } from "../../program/input.js";
import type { VariantOptions } from "../options.js";
import { Workshop } from "./variant.js";

/** The first steps of `build` and `why`: the profiles, then the inputs. */
export async function prepare(
  inputs: readonly string[],
  options: VariantOptions,
  log: Log,
): Promise<{ profiles: Profile[]; workshop: Workshop; cwd: string }> {
  const { cwd = process.cwd(), jdk } = options;
  if (inputs.length === 0) fail("usage", "there is no input", { help: "name a JAR or a folder of classes" });
  const profiles = await loadProfiles({ ...options, cwd });
  const parts = await readInputs(
    inputs.map((label) => ({ path: resolve(cwd, label), label })),
    log,
  );
  return { profiles, workshop: await Workshop.open(parts, jdk && resolve(cwd, jdk), log), cwd };
}
