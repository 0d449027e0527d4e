import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Both this file and the bundle in dist/cli/ lie two folders below the package.
const root = fileURLToPath(new URL("../../", import.meta.url));

export const jarsFolder: string = join(root, "jars");

export const version: string = (JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as { version: string })
  .version;
