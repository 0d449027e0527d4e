// These classes are too new for JDK 17 to run, so this looks only at what is left in them.
import { fileURLToPath } from "node:url";
import { join } from "node:path";
import { expect, test } from "vitest";
import { entriesHolding, readFolder, readJar, tempDir, writeJar } from "../support/java.js";
import { attempt } from "../support/variant.js";

test("the arms of a pattern switch go with a flag or with their type", async () => {
  const classes = Object.entries(readFolder(fileURLToPath(new URL("patterns", import.meta.url)))).filter(([name]) =>
    name.endsWith(".class"),
  );
  const result = await attempt(await writeJar(join(tempDir(), "app.jar"), Object.fromEntries(classes)), {
    define: { "Patterns.MODE": "SAFE", "Patterns.EDITION": "core", "Patterns.PRO": false },
    remove: ["Patterns.Paid"],
  });
  expect(result.exitCode, result.said).toBe(0);
  const files = await readJar(result.path);
  const present = ["SECRET", "Paid", "large", "safe", "other", "dot", "pair"].filter(
    (text) => entriesHolding(files, text).length > 0,
  );
  expect(present).toEqual(["large", "safe", "other", "dot", "pair"]);
});
