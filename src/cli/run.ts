import { Command, CommanderError } from "commander";
import { type Diagnostic, diagnostic, type ExitCode, exitCodeOf, Failure } from "../diagnostics/diagnostic.js";
import { declareCommands } from "./command-line.js";
import { Presenter, type Verbosity } from "./presenter.js";
import type { Terminal } from "./terminal.js";

/** Runs one command line. Whatever goes wrong becomes a message and an exit code. */
export async function run(args: readonly string[], terminal: Terminal): Promise<ExitCode> {
  const program = new Command().exitOverride().configureOutput({
    writeOut: (text) => terminal.stdout.write(text),
    writeErr: (text) => terminal.stderr.write(text),
    // Shown below instead, in the form of every other message.
    outputError: () => {},
  });
  const show = new Presenter(terminal, () => program.opts<Verbosity>());
  declareCommands(program, show);
  try {
    if (args.length === 0) program.help({ error: true });
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError && /^commander\.(help|version)/.test(error.code)) return error.exitCode ? 2 : 0;
    const command = program.commands.map((each) => each.name()).find((name) => name === program.args[0]) ?? "build";
    const diagnostics = diagnosticsOf(error, command);
    show.diagnostics({ diagnostics, exitCode: exitCodeOf(diagnostics) });
  }
  return show.exitCode;
}

function diagnosticsOf(error: unknown, command: string): readonly Diagnostic[] {
  if (error instanceof Failure) return error.diagnostics;
  if (error instanceof CommanderError) {
    const [message = "", suggestion] = error.message.replace(/^error: /, "").split(/\n\(Did you mean (.*)\)$/);
    const help = suggestion ? `did you mean ${suggestion}` : `jstrip help ${command} lists the arguments and options`;
    return [diagnostic("usage", message, { help })];
  }
  const stack = error instanceof Error ? (error.stack ?? "").split("\n") : [];
  return [
    diagnostic("internal", `internal error: ${String(error)}`, {
      notes: stack.filter((line) => /^\s+at /.test(line)).map((line) => line.trim()),
      help: "this is a fault in jstrip; please report it with this message and, if you can, the input",
    }),
  ];
}
