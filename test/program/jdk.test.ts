import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { findJdk } from "../../src/program/jdk.js";
import { javaBase, jdkHome } from "../support/java-base.js";
import { tempDir, writeFiles } from "../support/java.js";

const home = jdkHome();
const jdk = findJdk(home)!;

afterEach(() => void vi.unstubAllEnvs());

test("the run-time image gives the bytes that jimage extracts", () => {
  const find = jdk.classes();
  const files = Object.entries(javaBase()).filter(([entry]) => entry !== "module-info.class");
  const wrong = files.filter(([entry, bytes]) => !find(entry.slice(0, -".class".length))?.pool.bytes.equals(bytes));
  expect(files.length).toBeGreaterThan(5000);
  expect(wrong.map(([entry]) => entry)).toEqual([]);
  expect(find("java/sql/Driver")?.name).toBe("java/sql/Driver");
  expect(["java/lang/Nothing", "no/such/Package", "Unnamed", "java/lang/string"].filter(find)).toEqual([]);
});

test("it knows each release from 8 to its own", () => {
  const expected = Array.from({ length: jdk.release - 7 }, (_, i) => 8 + i);
  expect(jdk.releases.filter((release) => release >= 8)).toEqual(expected);
  expect([5, jdk.release + 1].filter((release) => jdk.knows(release))).toEqual([]);
});

test("each release has its own API", () => {
  const hasIsBlank = (release: number) => !!jdk.classes(release)("java/lang/String")!.member("isBlank", "()Z");
  expect([8, 10, 11, 17].map(hasIsBlank)).toEqual([false, false, true, true]);
  const holds = (name: string) => [8, 11, 17].map((release) => jdk.classes(release)(name) !== undefined);
  expect(holds("javax/xml/bind/JAXB")).toEqual([true, false, false]);
  expect(holds("java/net/http/HttpClient")).toEqual([false, true, true]);
  expect(holds("java/util/HexFormat")).toEqual([false, false, true]);
  expect(holds("com/sun/source/tree/YieldTree")).toEqual([false, false, true]);
  expect(holds("sun/misc/Unsafe")).toEqual([true, true, true]);
});

test("JAVA_HOME comes first, and PATH stands in for one that is no JDK", () => {
  vi.stubEnv("JAVA_HOME", home);
  vi.stubEnv("PATH", "");
  expect(findJdk(undefined)?.home).toBe(home);
  vi.stubEnv("JAVA_HOME", tempDir());
  expect(findJdk(undefined)).toBeUndefined();
  vi.stubEnv("PATH", join(home, "bin"));
  expect(findJdk(undefined)?.release).toBe(jdk.release);
  expect(findJdk(false)).toBeUndefined();
});

test("a folder that is no JDK, or a damaged one, is named", () => {
  const folder = tempDir();
  mkdirSync(join(folder, "lib"));
  expect(() => findJdk(folder)).toThrow(`${folder} is not a JDK`);
  writeFiles(folder, { release: 'JAVA_VERSION="21.0.1"\n', "lib/modules": "not an image" });
  expect(() => findJdk(folder)!.classes()("java/lang/Object")).toThrow(/cannot read .*modules/);
});
