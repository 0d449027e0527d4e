import type { Jdk } from "../../program/jdk.js";
import { widenedBufferCall } from "../../transform/layers/buffers.js";
import type { LinkOnRelease } from "../../transform/layers/link-report.js";

/** The likeliest cure for a broken link. */
export function helpFor({ kind, type, member, release }: LinkOnRelease, jdk: Jdk): string {
  if (member && widenedBufferCall({ ...member, kind: "method" }, release))
    return `compile with javac --release ${release}, or let jstrip --releases ${release} mend the call`;
  if (type.startsWith("java/") || jdk.classes()(type))
    return `use only what Java ${release} has, catch the error, or pass over the use with --ignore`;
  if (kind === "missing-class") return "add its JAR with --classpath, or pass over an optional library with --ignore";
  if (kind === "too-new") return `use a version of that library that runs on Java ${release}`;
  return "compile against the version that will be there at run time, or pass over the use with --ignore";
}
