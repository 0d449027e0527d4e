import { run } from "./run.js";

let outputLost = false;
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", ({ code }: NodeJS.ErrnoException) => {
    // A reader that has seen enough (`| head`) is no failure. A full disk behind a redirection is.
    if (code === "EPIPE" || code === "EOF" || code === "ECONNRESET" || outputLost) return;
    outputLost = true;
    process.exitCode ||= 2;
    process.stderr.write(`error[output]: standard output cannot be written (${code})\n`);
  });
}

// The exit code is set, not forced, so that a slow pipe still gets all the text.
void run(process.argv.slice(2), process).then((exitCode) => {
  process.exitCode = exitCode || process.exitCode;
  // Once it has, leaving at once spares taking the heap apart.
  process.once("beforeExit", () => process.exit());
});
