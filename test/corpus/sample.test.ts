import { expect, test } from "vitest";
import * as jstrip from "../../dist/library/index.js";
import { debianJar } from "../support/java.js";
import { tryJar } from "./trials.js";

// One for each compiler: javac, Groovy, Scala, Kotlin and Clojure. `npm run corpus` tries a whole folder.
test.each(["log4j-api", "../groovy/lib/groovy-json", "scala-actors", "kotlin-scripting-common", "spec.alpha"])(
  "%s links after each kind of transformation",
  async (name) => {
    const outcomes = await tryJar(jstrip, debianJar(name));
    expect(outcomes.filter(({ outcome }) => outcome === "failed")).toEqual([]);
    expect(outcomes.filter(({ outcome }) => outcome === "passed").length).toBeGreaterThan(2);
  },
);
