import { delimiter, join } from "node:path";
import { jdkTool, projectRoot } from "./java.js";

export interface Linked {
  /** How many classes the JVM verified. */
  verified: number;
  /** The first line of the error, by class name. */
  errors: Record<string, string>;
}

/** Has one JVM verify every class in the first JAR of each class path. */
export function linkAll(...classPaths: string[][]): Linked[] {
  const source = join(projectRoot, "test", "support", "LinkAll.java");
  const run = jdkTool("java", [source, ...classPaths.map((items) => items.join(delimiter))]);
  if (run.status !== 0) throw new Error(`LinkAll failed:\n${run.output}`);
  const results: Linked[] = classPaths.map(() => ({ verified: 0, errors: {} }));
  for (const line of run.stdout.split(/\r?\n/).filter(Boolean)) {
    const [index, name, error] = line.split("\t");
    if (error) results[Number(index)].errors[name] = error;
    else results[Number(index)].verified++;
  }
  return results;
}
