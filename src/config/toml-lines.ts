import { parse } from "smol-toml";

/** The keys and list indexes that lead to a value. */
export type KeyPath = readonly (string | number)[];

export interface TomlToken {
  readonly text: string;
  readonly line: number;
}

const tokenPattern =
  /#[^\n]*|"""(?:[^\\]|\\[^])*?"{3,5}|'''[^]*?'{3,5}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[^\s#"'[\]{},.=]+|[^ \t]/g;

/** Strings, words, punctuation and line ends, without comments. */
export function tomlTokens(source: string): TomlToken[] {
  const tokens: TomlToken[] = [];
  let line = 1;
  for (const [text] of source.matchAll(tokenPattern)) {
    if (!text.startsWith("#")) tokens.push({ text, line });
    line += text.split("\n").length - 1;
  }
  return tokens;
}

/**
 * Finds the line of each key and list item of a valid TOML document, which the parser does not tell. A key is found
 * by its dotted spelling, however it was quoted. A path that is not there gives its nearest ancestor's line.
 */
export function lineFinder(source: string): (path: KeyPath) => number | undefined {
  const lines = new Map<string, number>();
  const tokens = tomlTokens(source);
  let position = 0;
  const peek = (): string | undefined => tokens[position]?.text;
  const skip = (...texts: string[]): void => {
    while (texts.includes(peek() ?? "")) position++;
  };
  const note = (path: string): void => {
    if (!lines.has(path)) lines.set(path, tokens[position]?.line ?? 1);
  };

  const key = (parent: string, end: string): string => {
    let path = parent;
    for (let text = peek(); text !== undefined && text !== end; position++, text = peek()) {
      if (text !== ".") note((path += `.${unquote(text)}`));
    }
    skip(end);
    return path;
  };
  const items = (end: string, item: (index: number) => void): void => {
    position++;
    for (let index = 0; skip("\n", ","), position < tokens.length && peek() !== end; index++) item(index);
    position++;
  };
  const value = (path: string): void => {
    note(path);
    if (peek() === "[") items("]", (index) => value(`${path}.${index}`));
    else if (peek() === "{") items("}", () => value(key(path, "=")));
    else
      do position++;
      while (!["\n", ",", "]", "}"].includes(peek() ?? "\n"));
  };

  for (let table = ""; skip("\n"), position < tokens.length;) {
    if (peek() === "[") {
      skip("[");
      table = key("", "]");
    } else value(key(table, "="));
  }
  const find = (path: KeyPath): number | undefined =>
    path.length === 0 ? undefined : (lines.get(`.${path.join(".")}`) ?? find(path.slice(0, -1)));
  return find;
}

function unquote(key: string): string {
  if (key.startsWith('"') && key.includes("\\")) return String(parse(`key = ${key}`).key);
  return /^["']/.test(key) ? key.slice(1, -1) : key;
}
