import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

// Highest first. A folder may import only from the rows below its own.
const layers = [
  ["cli"],
  ["commands"],
  ["report"],
  ["transform"],
  ["kotlin"],
  ["config"],
  ["program"],
  ["classfile", "archive"],
  ["diagnostics"],
];
const alsoForbidden = {
  transform: ["archive"],
  kotlin: ["archive"],
  config: ["archive"],
  report: ["classfile", "archive"],
  cli: ["classfile"],
};

const importDirection = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const forbidden = [...layers.slice(0, depth + 1).flat(), ...(alsoForbidden[folder] ?? [])].filter(
      (f) => f !== folder,
    );
    const patterns = forbidden.map((f) => ({ regex: `^(\\.\\./)+${f}/`, message: `${folder}/ may not import ${f}/.` }));
    if (folder !== "cli")
      patterns.push({ regex: "^(\\.\\./)+index\\.js$", message: "Only cli/ may import the library's index." });
    return { files: [`src/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
  }),
);

export default tseslint.config(
  { ignores: ["dist/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/cli/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["exit", "stdout", "stderr"].map((property) => ({ object: "process", property })),
      ],
    },
  },
  importDirection,
);
