import { isWithin } from "../archive/file-access.js";
import { resolveLinks } from "../archive/output-target.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Part } from "../program/input.js";

/** `label` is the output as the user would write it. */
export function refuseToOverwrite(inputs: readonly Part[], path: string, label: string, help: string): void {
  const output = resolveLinks(path);
  for (const { archive } of inputs) {
    if (isWithin(archive.path!, output))
      fail("output", `the output ${label} would overwrite the input ${archive.file}`, { help });
    if (isWithin(output, archive.path!))
      fail("output", `the output ${label} is inside the input ${archive.file}`, { help: "choose another --output" });
  }
}
