import picocolors from "picocolors";
import type { Palette } from "../report/text.js";
import { printable } from "../report/wording.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** The part of `process.stdout` and `process.stderr` that is used. */
export interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export interface Terminal {
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Environment;
}

/** Decided for each stream, since one of them may be a pipe while the other is not. */
export function paletteFor(stream: Stream, { NO_COLOR, FORCE_COLOR, TERM }: Environment): Palette | undefined {
  const wanted = FORCE_COLOR ? !["0", "false"].includes(FORCE_COLOR) : stream.isTTY && TERM !== "dumb";
  return wanted && !NO_COLOR ? picocolors.createColors(true) : undefined;
}

/** CI runners obey a line that starts with `::` or holds `##[`. A name from an input must not get to write one. */
export function writeLines(stream: Stream, lines: readonly string[]): void {
  if (lines.length === 0) return;
  const defused = lines.map((line) => line.replace(/^(\s*)::/, "$1\\u003a:").replace(/(##\w{0,8})\[/g, "$1\\u005b"));
  stream.write(`${defused.join("\n")}\n`);
}

const quietMilliseconds = 1000;
const clearLine = "\r\x1b[K";

/** Runs `work`, and once it has taken a second, shows its current step on a terminal. */
export async function withProgress<T>(
  { stderr, env }: Terminal,
  work: (onProgress?: (step: string) => void) => Promise<T>,
): Promise<T> {
  if (!stderr.isTTY || env.TERM === "dumb") return work();
  const start = Date.now();
  let current = "working";
  let shown = false;
  const show = (): void => {
    stderr.write(clearLine + `${printable(current)}...`.slice(0, (stderr.columns || 80) - 1));
    shown = true;
  };
  const timer = setTimeout(show, quietMilliseconds);
  try {
    // The work may block the event loop and with it the timer, so each step looks at the clock too.
    return await work((step) => {
      current = step;
      if (Date.now() - start >= quietMilliseconds) show();
    });
  } finally {
    clearTimeout(timer);
    if (shown) stderr.write(clearLine);
  }
}
