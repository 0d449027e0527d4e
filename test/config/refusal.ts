import { type Diagnostic, Failure } from "../../src/diagnostics/diagnostic.js";

/** The first diagnostic of the failure that `action` must end in. */
export async function refusal(action: () => unknown): Promise<Diagnostic> {
  try {
    await action();
  } catch (error) {
    if (error instanceof Failure && error.diagnostics[0]) return error.diagnostics[0];
    throw error;
  }
  throw new Error("expected a failure, but there was none");
}
