import type { Environment, Stream, Terminal } from "../../src/cli/terminal.js";

interface Recorder extends Stream {
  text: string;
}

export function fakeTerminal(env: Environment = {}, isTTY = false): Terminal & { stdout: Recorder; stderr: Recorder } {
  const recorder = (): Recorder => ({
    isTTY,
    text: "",
    write(text) {
      this.text += text;
    },
  });
  return { stdout: recorder(), stderr: recorder(), env };
}
