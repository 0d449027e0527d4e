import { relative, resolve, sep } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { detailLines, printable } from "../report/wording.js";
import { locate } from "./locate.js";

const commands = { error: "error", warning: "warning", note: "notice" };

/** The workflow command that makes GitHub Actions show a diagnostic beside its line. */
export function githubAnnotation(found: Diagnostic, workspace = "."): string {
  const location = found.place && locate(found.place);
  const file = location && relative(workspace, resolve(location.path)).split(sep).join("/");
  const properties = Object.entries({ title: `jstrip ${found.code}`, file, line: location?.line })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${encode(String(value), /[%:,]/g)}`);
  const message = [found.message, ...detailLines(found)].map((line) => encode(line, /%/g)).join("%0A");
  return `::${commands[found.severity]} ${properties.join(",")}::${message}`;
}

function encode(text: string, special: RegExp): string {
  return printable(text).replace(special, encodeURIComponent);
}
