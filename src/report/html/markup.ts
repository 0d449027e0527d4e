import { printable } from "../wording.js";

/** HTML that is safe as it stands. Any other value is escaped when it goes into a template. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | readonly Markup[];

export function markup(parts: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(String.raw({ raw: parts }, ...values.map(textOf)));
}

function textOf(value: Content): string {
  if (value instanceof Markup) return value.text;
  if (typeof value === "object") return value.map(textOf).join("\n");
  return printable(String(value)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Data for the page's script. Without a `<`, no name can end the element or open a comment. */
export function jsonData(data: unknown): Markup {
  const json = JSON.stringify(data, (_, value: unknown) => (typeof value === "string" ? printable(value) : value));
  return new Markup(`<script type="application/json">${json.replaceAll("<", "\\u003c")}</script>`);
}
