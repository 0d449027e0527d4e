import { catalogue, type DiagnosticCode } from "./catalogue.js";

/** Where a message points. Each part is there when it is known. */
export interface Place {
  /** A file on disk; `outer.war!/WEB-INF/lib/a.jar` for an archive inside another. */
  readonly file?: string;
  /** An entry of that archive. */
  readonly entry?: string;
  /** The source file that the class was compiled from, such as `com/acme/App.java`. */
  readonly source?: string;
  /** A line of `source`, else of `entry`, else of `file`. */
  readonly line?: number;
}

export interface Diagnostic {
  readonly code: DiagnosticCode;
  readonly severity: "error" | "warning" | "note";
  readonly message: string;
  readonly place?: Place;
  readonly notes: readonly string[];
  /** What the user can do about it. */
  readonly help?: string;
}

export interface Details {
  readonly place?: Place;
  readonly notes?: readonly string[];
  readonly help?: string;
}

export type ExitCode = 0 | 1 | 2;

export function diagnostic(
  code: DiagnosticCode,
  message: string,
  { place, notes = [], help }: Details = {},
): Diagnostic {
  const kind = catalogue[code];
  const severity = kind.exit > 0 ? "error" : "note" in kind ? "note" : "warning";
  return { code, severity, message, ...(place && { place }), notes, ...(help && { help }) };
}

/** Ends a run. Commands catch it and return its diagnostics; any other exception is a fault of ours. */
export class Failure extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics[0]?.message);
  }
}

export function fail(code: DiagnosticCode, message: string, details?: Details): never {
  throw new Failure([diagnostic(code, message, details)]);
}

export function exitCodeOf(diagnostics: readonly Diagnostic[]): ExitCode {
  return diagnostics.reduce<ExitCode>((worst, { code }) => Math.max(worst, catalogue[code].exit) as ExitCode, 0);
}

/** Collects a run's messages, so that the user sees every problem of a stage at once, and each once. */
export class Log {
  private readonly byText = new Map<string, Diagnostic>();
  private failed = false;

  report(code: DiagnosticCode, message: string, details?: Details): void {
    this.add(diagnostic(code, message, details));
  }

  add(found: Diagnostic): void {
    this.byText.set(JSON.stringify([found.code, found.message, found.place]), found);
    this.failed ||= found.severity === "error";
  }

  /** Ends the run if an error has been reported. */
  stopOnErrors(): void {
    if (this.failed) throw new Failure(this.sorted());
  }

  /** Errors last, where a terminal shows them; otherwise by code and place, whatever the locale. */
  sorted(): Diagnostic[] {
    const rank = { note: 0, warning: 1, error: 2 };
    const where = ({ place }: Diagnostic): string => place?.source ?? place?.entry ?? place?.file ?? "";
    return [...this.byText.values()].sort(
      (a, b) =>
        rank[a.severity] - rank[b.severity] ||
        compareText(a.code, b.code) ||
        compareText(where(a), where(b)) ||
        (a.place?.line ?? 0) - (b.place?.line ?? 0) ||
        compareText(a.message, b.message),
    );
  }
}

/** Orders by UTF-16 code unit, which no locale changes. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
