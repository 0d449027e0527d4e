import { isUtf8 } from "node:buffer";
import { parse, TomlError } from "smol-toml";
import { fail } from "../diagnostics/diagnostic.js";
import { tomlTokens } from "./toml-lines.js";

export type TomlTable = Readonly<Record<string, unknown>>;

const maxNesting = 32;
const maxDottedKey = 256;
const saveAsUtf8 = "save the file as UTF-8";

/** Reads a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark, any line ends. */
export function decodeToml(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  const decoded = new TextDecoder(encoding).decode(bytes);
  // eslint-disable-next-line no-control-regex -- `copy` on Windows ends a file with Ctrl-Z.
  const text = decoded.replace(/^\ufeff+|\x1a$/g, "").replace(/\r\r?\n|\r/g, "\n");
  if (text.includes("\0")) {
    fail("config", `${file} is not text in UTF-8 or UTF-16`, { place: { file }, help: saveAsUtf8 });
  }
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    // Nothing says which code page it is. That does not matter in a comment; anywhere else a guess could be wrong.
    const unreadable = tomlTokens(text).find((token) => token.text.includes("\ufffd"));
    if (unreadable) {
      fail("config", `${unreadable.text} is not UTF-8; the file may be in Windows-1252 or another code page`, {
        place: { file, line: unreadable.line },
        help: saveAsUtf8,
      });
    }
  }
  return text;
}

function encodingOf([first, second]: Buffer): string {
  // A TOML file starts with an ASCII character, so a zero byte gives UTF-16 away where the mark is missing.
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

export function parseToml(text: string, file: string): TomlTable {
  refuseDeepKeys(text, file);
  try {
    return parse(text, { integersAsBigInt: true, maxDepth: maxNesting });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const problem = error.message.replace(/^Invalid TOML document: |\n[^]*/g, "");
    const line = text.split("\n")[error.line - 1]?.trim() ?? "";
    return fail("config", `${file} is not valid TOML: ${problem}`, {
      place: { file, line: error.line },
      notes: line === "" ? [] : [line.slice(0, 200)],
      help: helpFor(problem, line),
    });
  }
}

/** The parser limits brackets, but a dotted key nests tables too. */
function refuseDeepKeys(text: string, file: string): void {
  let dots = 0;
  for (const token of tomlTokens(text)) {
    if (token.text === ".") dots++;
    else if ("\n=,]".includes(token.text)) dots = 0;
    if (dots >= maxDottedKey) {
      fail("limit", `a key has more than ${maxDottedKey} parts`, { place: { file, line: token.line } });
    }
  }
}

function helpFor(problem: string, line: string): string | undefined {
  if (problem.includes("escape")) return "write a Windows path with forward slashes, or in 'single quotes'";
  if (/[\u2018\u2019\u201c\u201d]/.test(line)) return "replace the curly quotes with straight ones";
  if (/[^\S \t]|[\u200b\ufeff]/.test(line)) return "replace the no-break or invisible space with a plain one";
  return /=\s*\[?\s*[^\s\d"'[{]/.test(line) ? "put text in quotes" : undefined;
}
