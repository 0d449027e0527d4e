import type { ExitCode } from "../diagnostics/diagnostic.js";
import type { Result } from "../report/results.js";
import { abridged, diagnosticsText, type TextStyle } from "../report/text.js";
import { githubAnnotation } from "./github.js";
import { paletteFor, type Stream, type Terminal, withProgress, writeLines } from "./terminal.js";

export interface Verbosity {
  readonly quiet?: boolean;
  readonly verbose?: boolean;
}

type Lines = (style: TextStyle) => readonly string[];

/** Decides what of a result is shown, and where: diagnostics on standard error, the rest on standard output. */
export class Presenter {
  /** The worst of the results shown. */
  exitCode: ExitCode = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly verbosity: () => Verbosity,
  ) {}

  diagnostics({ diagnostics, exitCode }: Result): void {
    const { stderr, env } = this.terminal;
    const style = this.styleFor(stderr);
    // In a strict run the warnings are the reason for the failure.
    const errorsOnly = this.verbosity().quiet && !diagnostics.some(({ code }) => code === "strict");
    const shown = diagnostics.filter(({ severity }) => !errorsOnly || severity === "error");
    writeLines(stderr, diagnosticsText(shown, style));
    if (env.GITHUB_ACTIONS && env.GITHUB_ACTIONS !== "false") {
      for (const { found } of abridged(shown, style.verbose)) {
        stderr.write(`${githubAnnotation(found, env.GITHUB_WORKSPACE)}\n`);
      }
    }
    if (exitCode > this.exitCode) this.exitCode = exitCode;
  }

  /** What the user asked to see, which `--quiet` leaves. */
  answer(lines: Lines): void {
    writeLines(this.terminal.stdout, lines(this.styleFor(this.terminal.stdout)));
  }

  /** An account of work done, which `--quiet` drops. */
  summary(lines: Lines): void {
    if (!this.verbosity().quiet) this.answer(lines);
  }

  /** A last line under the errors. */
  epilogue(line: string): void {
    if (!this.verbosity().quiet) writeLines(this.terminal.stderr, [line]);
  }

  progress<T>(work: (onProgress?: (step: string) => void) => Promise<T>): Promise<T> {
    return this.verbosity().quiet ? work() : withProgress(this.terminal, work);
  }

  private styleFor(stream: Stream): TextStyle {
    return { verbose: this.verbosity().verbose ?? false, palette: paletteFor(stream, this.terminal.env) };
  }
}
