import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { BuildResult, DiffResult, InspectResult, MergeResult, WhyResult } from "./results.js";
import {
  changeTally,
  counted,
  detailLines,
  differenceDetail,
  differenceTally,
  growthText,
  printable,
  shortPath,
  sizeText,
} from "./wording.js";

// Results as lines for a terminal. Every line that leaves this file is `printable`, apart from its colours.

export type Palette = Readonly<Record<"bold" | "red" | "green" | "yellow" | "cyan", (text: string) => string>>;

export interface TextStyle {
  readonly verbose: boolean;
  /** Default: no colour. */
  readonly palette?: Palette;
}

const severityColours = { error: "red", warning: "yellow", note: "cyan" } as const;
const shownPerCode = 20;
const shownNotes = 10;

function paint(text: string, colour: keyof Palette, { palette }: TextStyle): string {
  return palette ? palette[colour](printable(text)) : printable(text);
}

/** The diagnostics worth reading: a long run of one code is cut short, but each dangling reference needs its own fix. */
export function abridged(diagnostics: readonly Diagnostic[], verbose: boolean): { found: Diagnostic; more: number }[] {
  const shown: { found: Diagnostic; more: number }[] = [];
  let run = 0;
  for (const found of diagnostics) {
    const last = shown.at(-1);
    run = last?.found.code === found.code ? run + 1 : 1;
    if (last && run > shownPerCode && !verbose && found.code !== "dangling") last.more++;
    else shown.push({ found: verbose ? found : withFewerNotes(found), more: 0 });
  }
  return shown;
}

/** The last note stays: a chain of reasons ends in its cause, and a list may end in a count of its own. */
function withFewerNotes(found: Diagnostic): Diagnostic {
  const { notes } = found;
  if (notes.length <= shownNotes) return found;
  const first = notes.slice(0, shownNotes - 2);
  const gap = `... ${counted(notes.length - first.length - 1, "more line")}; --verbose lists them all`;
  return { ...found, notes: [...first, gap, ...notes.slice(-1)] };
}

export function diagnosticsText(diagnostics: readonly Diagnostic[], style: TextStyle): string[] {
  return abridged(diagnostics, style.verbose).flatMap(({ found, more }) => {
    const label = paint(`${found.severity}[${found.code}]`, severityColours[found.severity], style);
    return [
      `${label}: ${paint(found.message, "bold", style)}`,
      ...detailLines(found).map((line) => `  ${printable(line)}`),
      ...(more > 0
        ? [`... and ${counted(more, `more ${found.code} ${found.severity}`)}; --verbose lists them all`]
        : []),
    ];
  });
}

export function buildText({ variants, written }: BuildResult, style: TextStyle): string[] {
  return variants.flatMap(({ profile, outputs, changes }) => [
    ...(style.verbose ? changes.map(({ element, action, reason }) => printable(`${element} ${action} ${reason}`)) : []),
    ...outputs.map((output) => {
      const verb = paint(written ? "wrote" : "would write", "green", style);
      const sizes = `${sizeText(output.bytesBefore)} -> ${sizeText(output.bytesAfter)} (${growthText(output)})`;
      const name = profile === undefined ? "" : printable(` (profile "${profile}")`);
      return `${verb} ${paint(shortPath(output.path), "bold", style)}${name}: ${sizes}`;
    }),
    ...changeTally(changes).map((line) => `  ${line}`),
  ]);
}

export function mergeText({ output }: MergeResult, style: TextStyle): string[] {
  if (!output) return [];
  const layers = output.layers.length > 0 ? `, with layers for Java ${output.layers.join(", ")}` : "";
  const contents = `${counted(output.entries, "entry")}, ${sizeText(output.bytes)}${layers}`;
  return [`${paint("wrote", "green", style)} ${paint(shortPath(output.path), "bold", style)}: ${contents}`];
}

export function whyText({ explanations }: WhyResult, style: TextStyle): string[] {
  return explanations.flatMap(({ profile, element, chain }) => [
    paint(element, "bold", style) + (profile === undefined ? "" : printable(` (profile "${profile}")`)),
    ...chain.map((link, index) => {
      const subject = index === 0 && link.element === element ? "" : `${link.element} `;
      return printable(`  ${subject}${link.action} ${link.reason}`);
    }),
  ]);
}

export function diffText({ differences }: DiffResult, style: TextStyle): string[] {
  const signs = { added: ["+", "green"], removed: ["-", "red"], changed: ["~", "yellow"] } as const;
  return differences
    .map((difference) => {
      const [sign, colour] = signs[difference.change];
      const detail = differenceDetail(difference);
      return paint(`${sign} ${difference.kind} ${difference.element}${detail && ` (${detail})`}`, colour, style);
    })
    .concat(differenceTally(differences).join("; "));
}

export function inspectText(result: InspectResult, style: TextStyle): string[] {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [paint(title, "bold", style), ...lines.map((line) => `  ${printable(line)}`)] : [];
  if (result.classes.length > 0) {
    return result.classes.flatMap(({ declaration, entry, members }) =>
      section(
        `${declaration}  // ${entry}`,
        members.flatMap(({ declaration, code }) => [declaration, ...code.map((line) => `  ${line}`)]),
      ),
    );
  }
  const { versions, layers, markers, flags, variables } = result;
  return [
    `${counted(result.classCount, "class")}, ${counted(result.resourceCount, "resource")}`,
    ...section(
      "Class versions",
      versions.map(({ major, release, classes }) => `${major} (Java ${release}): ${counted(classes, "class")}`),
    ),
    ...section(
      "Layers",
      layers.map(({ release, entries }) => `Java ${release}: ${counted(entries, "entry")}`),
    ),
    ...section(
      "Markers",
      markers.map(({ element, marker }) => `${marker} on ${element}`),
    ),
    ...section(
      "Flags",
      flags.map(({ element, variable, type }) => `${variable} sets ${type} ${element}`),
    ),
    ...section(
      "Variables",
      variables.map(({ name, example }) => `${name} (${typeof example === "string" ? "text" : typeof example})`),
    ),
  ];
}
