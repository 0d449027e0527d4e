// PATH holds only stand-ins here, so the real apt-get is never run.
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, spawn, tempDir, writeFiles } from "../support/java.js";

function setUp(bin: string, ...args: string[]): ReturnType<typeof spawn> {
  const env = { PATH: bin, JSTRIP_JARS: bin };
  return spawn(process.execPath, [join(projectRoot, ".ci/setup.js"), ...args], { env });
}

test("without apt-get, it names each missing thing and its package", () => {
  const bin = tempDir();
  writeFiles(bin, { "h2.jar": "" });
  const { status, output } = setUp(bin);
  expect(status).toBe(1);
  expect(output).toContain(`${join(bin, "guava.jar")} (Debian's libguava-java)`);
  expect(output).toContain("JDK 17 or later, on PATH (Debian's default-jdk-headless)");
  expect(output).not.toMatch(/libh2-java|proguard/);
  expect(setUp(bin, "bench").output).toContain("proguard-cli");
});

test("with apt-get, it installs what is missing and looks again", () => {
  const bin = tempDir();
  const standIns = writeFiles(bin, {
    sudo: '#!/bin/sh\n[ "$1" = -n ] || exec "$@"\n',
    env: '#!/bin/sh\nexec /usr/bin/env "$@"\n',
    "apt-get": '#!/bin/sh\necho "$@" >> "$PATH/log"\n: > "$PATH/guava.jar"\n',
  });
  for (const path of standIns) chmodSync(path, 0o755);
  const { output } = setUp(bin);
  expect(readFileSync(join(bin, "log"), "utf8")).toMatch(/ update\n.* install .* libguava-java /);
  expect(output).toContain("(Debian's libh2-java)");
  expect(output).not.toContain("(Debian's libguava-java)");
});
