import { toJsonSchema } from "@valibot/to-json-schema";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { fileSchema } from "../../src/config/schema.js";

// `npm run schema` runs this with --update, which rewrites the file.
test("the JSON Schema is generated from the definition that validates jstrip.toml", async () => {
  const { $schema, ...shape } = toJsonSchema(fileSchema());
  const json = JSON.stringify({ $schema, title: "jstrip.toml", ...shape });
  const formatted = await format(json, { ...(await resolveConfig(import.meta.filename)), parser: "json" });
  await expect(formatted).toMatchFileSnapshot("../../docs/jstrip.schema.json");
});
