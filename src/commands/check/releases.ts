// Which JDK a check reads, and for which releases.
import { isTooNew } from "../../classfile/class-file.js";
import { fail, type Log } from "../../diagnostics/diagnostic.js";
import { layersOf, type Part } from "../../program/input.js";
import { findJdk, type Jdk } from "../../program/jdk.js";
import { ROOT_LAYER } from "../../program/layer-paths.js";
import { viewOf } from "../../program/views.js";

export function jdkFor(home: string | undefined, release: number | undefined): Jdk {
  if (release !== undefined && !(Number.isInteger(release) && release > 0))
    fail("usage", `${release} is not a Java release`, { help: "give a whole number, such as 8 or 17" });
  const jdk = findJdk(home, release);
  if (jdk) return jdk;
  const other = findJdk(home);
  if (!other) {
    fail("jdk", "check needs a JDK, and none is at JAVA_HOME or on PATH", {
      help: "install one, or pass --jdk with its home; it is read, never started",
    });
  }
  const [oldest] = other.releases;
  const known = oldest === other.release ? `only Java ${oldest}` : `Java ${oldest} to ${other.release}`;
  return fail("jdk", `no JDK at hand knows Java ${release}`, {
    notes: [`${other.home} knows ${known}`],
    help: `pass --jdk with the home of a JDK whose javac takes --release ${release}`,
  });
}

/** The JDK's own release, and for a multi-release input one for each layer and one below them all for the root. */
export function releasesToCheck(parts: readonly Part[], jdk: Jdk, log: Log): number[] {
  const layers = layersOf(parts);
  if (layers.length === 0) return [jdk.release];
  for (const layer of layers.filter((release) => release > jdk.release)) {
    log.report("unchecked-release", `the layer for Java ${layer} is not checked: the JDK is Java ${jdk.release}`, {
      help: `pass --jdk with the home of JDK ${layer} or later`,
    });
  }
  // Nobody asked for these releases, so one that could not even load the root is passed over.
  const root = [...viewOf(parts, ROOT_LAYER).programs[0]!.classes.values()];
  const older = [layers[0]! - 1, ...layers].filter(
    (release) => release < jdk.release && jdk.knows(release) && !root.some((cls) => isTooNew(cls, release)),
  );
  return [...older, jdk.release];
}
