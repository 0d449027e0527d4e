import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { writeFileWhole } from "../archive/write.js";
import type { Result } from "../report/results.js";
import type { CommonOptions } from "./options.js";
import { outcome } from "./outcome.js";

export interface AnnotationsOptions extends CommonOptions {
  /** The folder that holds the shipped JARs. */
  readonly jars: string;
  readonly version: string;
  /** The root of a Maven repository to write them to. */
  readonly output?: string;
}

export interface AnnotationsResult extends Result {
  /** The annotations JAR. */
  readonly path?: string;
}

export const mavenGroup = "jstrip";
export const mavenArtifact = "jstrip-annotations";

export function annotations({
  jars,
  version,
  output,
  cwd = process.cwd(),
}: AnnotationsOptions): Promise<AnnotationsResult> {
  return outcome<{ path?: string }>({}, async () => {
    const shipped = join(jars, mavenArtifact);
    if (output === undefined) return { path: `${shipped}.jar` };
    const stem = resolve(cwd, output, mavenGroup, mavenArtifact, version, `${mavenArtifact}-${version}`);
    await writeWithChecksum(`${stem}.jar`, await readFile(`${shipped}.jar`));
    await writeWithChecksum(`${stem}-sources.jar`, await readFile(`${shipped}-sources.jar`));
    await writeWithChecksum(`${stem}.pom`, Buffer.from(pom(version)));
    return { path: `${stem}.jar` };
  });
}

/** Maven warns about a file in a repository that has no SHA-1 beside it. */
async function writeWithChecksum(path: string, data: Buffer): Promise<void> {
  await writeFileWhole(path, data);
  await writeFileWhole(`${path}.sha1`, Buffer.from(createHash("sha1").update(data).digest("hex")));
}

function pom(version: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>${mavenGroup}</groupId>
  <artifactId>${mavenArtifact}</artifactId>
  <version>${version}</version>
  <name>jstrip annotations</name>
  <description>Marks code for jstrip. Needed only at compile time.</description>
  <licenses>
    <license>
      <name>MIT</name>
    </license>
  </licenses>
</project>
`;
}
