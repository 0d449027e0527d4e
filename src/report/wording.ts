import { isAbsolute, relative, sep } from "node:path";
import type { Diagnostic, Place } from "../diagnostics/diagnostic.js";
import type { Change, ChangeAction, CheckResult, Difference, ElementKind, Output } from "./results.js";

// Phrases that every format shares. They are plain text: each format escapes them in its own way.

/** Spells out the characters that could move a cursor, break a line or reorder the text around them. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function counted(count: number, noun: string): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  return `${digits} ${count === 1 ? noun : noun.replace(/y$/, "ie").replace(/s$/, "se") + "s"}`;
}

export function sizeText(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_950 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;
}

/** Such as "34% smaller". */
export function growthText({ bytesBefore, bytesAfter }: Pick<Output, "bytesBefore" | "bytesAfter">): string {
  if (bytesAfter === bytesBefore) return "same size";
  if (bytesBefore === 0) return "new";
  if (bytesAfter === 0) return "gone";
  const percent = Math.floor((Math.abs(bytesAfter - bytesBefore) / bytesBefore) * 100);
  return `${percent === 0 ? "under 1" : percent}% ${bytesAfter < bytesBefore ? "smaller" : "larger"}`;
}

/** Relative where the path lies in the working folder. */
export function shortPath(path: string): string {
  if (!isAbsolute(path)) return path;
  const inside = relative(process.cwd(), path);
  return inside === "" || inside.split(sep)[0] === ".." ? path : inside;
}

export function placeText({ file, entry, source, line }: Place): string {
  const where = source ?? [file && shortPath(file), entry].filter(Boolean).join("!/");
  return where !== "" && line !== undefined ? `${where}:${line}` : where;
}

/** What stands under a diagnostic's message, a line each. */
export function detailLines({ place, notes, help }: Diagnostic): string[] {
  const where = place && placeText(place);
  return [...(where ? [`at ${where}`] : []), ...notes, ...(help ? [`help: ${help}`] : [])];
}

const kindOrder: readonly ElementKind[] = ["package", "class", "method", "field", "resource"];

/** Such as "removed 3 classes, 1 field", a line for each verb. */
function tally<T extends { readonly kind: ElementKind }>(items: readonly T[], verbOf: (item: T) => string): string[] {
  const counts = new Map<string, Partial<Record<ElementKind, number>>>([["removed", {}]]);
  for (const item of items) {
    const byKind = counts.get(verbOf(item)) ?? {};
    byKind[item.kind] = (byKind[item.kind] ?? 0) + 1;
    counts.set(verbOf(item), byKind);
  }
  return [...counts].flatMap(([verb, byKind]) => {
    const parts = kindOrder.flatMap((kind) => (byKind[kind] ? [counted(byKind[kind], kind)] : []));
    return parts.length > 0 ? [`${verb} ${parts.join(", ")}`] : [];
  });
}

const pastTense: Partial<Record<ChangeAction, string>> = { rewritten: "rewrote", hidden: "hid" };

export function changeTally(changes: readonly Change[]): string[] {
  if (changes.length === 0) return ["no class or resource changed"];
  return tally(changes, ({ action, external }) => (pastTense[action] ?? action) + (external ? " references to" : ""));
}

export function differenceTally(differences: readonly Difference[]): string[] {
  return differences.length > 0 ? tally(differences, ({ change }) => change) : ["no differences"];
}

/** Such as "code, modifiers; Java 11 layer"; empty if there is nothing to add. */
export function differenceDetail({ aspects, release }: Difference): string {
  return [aspects.join(", "), release !== undefined && `Java ${release} layer`].filter(Boolean).join("; ");
}

/** Such as "2 errors, 1 warning"; empty without any. */
export function diagnosticTally(diagnostics: readonly Diagnostic[]): string {
  return ["error", "warning", "note"]
    .map((severity) => [diagnostics.filter((found) => found.severity === severity).length, severity] as const)
    .flatMap(([count, severity]) => (count > 0 ? [counted(count, severity)] : []))
    .join(", ");
}

export function checkVerdict({ classesChecked, release, diagnostics, exitCode }: CheckResult): string {
  const found = diagnosticTally(diagnostics);
  if (exitCode === 2) return `nothing was checked: ${found}`;
  const against = release === undefined ? "" : ` against Java ${release}`;
  return `checked ${counted(classesChecked, "class")}${against}: ${found || "everything links"}`;
}
