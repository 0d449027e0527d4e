import { afterEach, expect, test, vi } from "vitest";
import { Presenter, type Verbosity } from "../../src/cli/presenter.js";
import { type Environment, withProgress } from "../../src/cli/terminal.js";
import { type Diagnostic, diagnostic } from "../../src/diagnostics/diagnostic.js";
import { dangling } from "../report/samples.js";
import { fakeTerminal } from "./fake-terminal.js";

function shown(diagnostics: Diagnostic[], env: Environment = {}, isTTY = false, verbosity: Verbosity = {}): string {
  const terminal = fakeTerminal(env, isTTY);
  new Presenter(terminal, () => verbosity).diagnostics({ diagnostics, exitCode: 1 });
  return terminal.stderr.text;
}

afterEach(() => void vi.useRealTimers());

test.each<[Environment, boolean, boolean]>([
  [{}, true, true],
  [{ CI: "true" }, false, false],
  [{ NO_COLOR: "1" }, true, false],
  [{ TERM: "dumb" }, true, false],
  [{ FORCE_COLOR: "1" }, false, true],
  [{ FORCE_COLOR: "0" }, true, false],
])("with %j and a terminal %s, colour is %s", (env, isTTY, coloured) => {
  expect(shown([dangling], env, isTTY).includes("\x1b[")).toBe(coloured);
});

test("--quiet drops warnings, unless they are why the run failed", () => {
  const warning = diagnostic("unused-variable", "nothing reads x");
  expect(shown([warning, dangling], {}, false, { quiet: true })).toMatch(/^error\[dangling\]/);
  expect(shown([warning, diagnostic("strict", "1 warning")], {}, false, { quiet: true })).toContain("nothing reads x");
});

test("GitHub gets an annotation with the source line", () => {
  expect(shown([dangling])).not.toContain("::");
  expect(shown([dangling], { GITHUB_ACTIONS: "true" })).toContain(
    "\n::error title=jstrip dangling,file=com/acme/App.java,line=42::com.acme.App#run() uses",
  );
});

test("a name cannot start a workflow command", () => {
  const found = diagnostic("leftover-name", "100%0A\n::notice::a", {
    place: { file: "a,line=1::b.jar" },
    notes: ["::notice::b", "x ##[group]c"],
  });
  const lines = shown([found], { GITHUB_ACTIONS: "true" }).trimEnd().split("\n");
  expect(lines.slice(0, -1).filter((line) => /^\s*::|##\[/.test(line))).toEqual([]);
  expect(lines.at(-1)).toMatch(/^::warning title=jstrip leftover-name,file=a%2Cline=1%3A%3Ab.jar::100%250A\\u000a::/);
});

test.each([
  [true, "\r\x1b[Kwriting...\r\x1b[K"],
  [false, ""],
])("on a terminal %s, progress shows once work passes a second", async (isTTY, expected) => {
  vi.useFakeTimers();
  const terminal = fakeTerminal({}, isTTY);
  await withProgress(terminal, async (onProgress) => {
    onProgress?.("reading");
    // The clock moves and no timer fires, as when work blocks the event loop.
    vi.setSystemTime(Date.now() + 1000);
    onProgress?.("writing");
  });
  expect(terminal.stderr.text).toBe(expected);
});
