import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { expandClasspath, resourceMatcher } from "../../src/config/globs.js";
import { loadProfiles, type Profile, type ProfileRequest } from "../../src/config/profile.js";
import { refusal } from "./refusal.js";

const root = mkdtempSync(join(tmpdir(), "jstrip-config-"));
afterAll(() => rmSync(root, { recursive: true }));

function folderWith(files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(join(root, "case (x86) "));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

function load(toml: string | Buffer, request: Partial<ProfileRequest> = {}): Promise<Profile[]> {
  return loadProfiles({ cwd: folderWith({ "jstrip.toml": toml }), ...request });
}

test("a profile needs no file", async () => {
  const cwd = folderWith({});
  expect(await loadProfiles({ cwd, profiles: ["core"] })).toMatchObject([{ name: "core", dangling: "error" }]);
  expect((await loadProfiles({ cwd })).map(({ name }) => name)).toEqual([undefined]);
});

test("lists append, tables merge and single values override, from the top level to the options", async () => {
  const toml = `remove = ["a.A"]
    manifest = { title = "top" }
    [define]
    pro = true
    app.Main.LIMIT = 9007199254740993
    [profile.child]
    extends = "base"
    remove = [
      "c.C",
    ]
    shrink = false
    relocate.javax.servlet = "jakarta.servlet"
    [profile.base]
    define = { pro = false, ratio = 0.5 }
    remove = ["b.B"]
    shrink = true
    dangling = "cascade"
    releases = [17, 8]`;
  const options = { remove: ["d.D"], releases: [11, 8], define: { n: 3 }, manifest: { Title: "mine" } };
  const [profile] = await load(toml, { profiles: ["child"], ...options });
  expect(profile?.remove.map(({ text, place }) => `${text}:${place?.line}`)).toEqual([
    "a.A:1",
    "b.B:15",
    "c.C:9",
    "d.D:undefined",
  ]);
  expect(profile).toMatchObject({ shrink: false, dangling: "cascade", releases: [8, 11, 17] });
  expect(Object.fromEntries(profile?.define ?? [])).toEqual({
    pro: false,
    "app.Main.LIMIT": 9007199254740993n,
    ratio: 0.5,
    n: 3n,
  });
  expect(profile?.relocate).toEqual(new Map([["javax.servlet", "jakarta.servlet"]]));
  expect(profile?.manifest).toEqual(new Map([["Title", "mine"]]));
});

test("a request can extend a profile under a new name", async () => {
  const profiles = await load("[profile.core]\nshrink = true", { extends: "core", profiles: ["trial"] });
  expect(profiles).toMatchObject([{ name: "trial", shrink: true }]);
});

test("names that JavaScript objects inherit are ordinary names", async () => {
  const toml = "[profile.prototype.define]\n__proto__ = 1\nconstructor.x = 2\n[profile.__proto__]";
  const profiles = await load(toml, { allProfiles: true });
  expect(profiles.map(({ name, define }) => [name, ...define.keys()])).toEqual([
    ["prototype", "__proto__", "constructor.x"],
    ["__proto__"],
  ]);
});

test.each<[string, number, RegExp]>([
  ["[profile.a]\n\nremvoe = []", 3, /unknown key "remvoe" in \[profile.a\].*did you mean remove\?/],
  ["# note\n[profiles.a]", 2, /did you mean profile\?/],
  ["__proto__ = 1", 1, /unknown key "__proto__"/],
  ["[profile.v1.2]", 1, /profile."v1.2"/],
  ['remove = "a.B"', 1, /remove must be a list of selectors/],
  ['remove = [\n"a.B", # ]\n3]', 3, /each item of remove must be text/],
  ['remove = [\n"a.B",\n"a/B"]', 3, /selector "a\/B"/],
  ['dangling = "ignore"', 1, /"error", "cascade" or "throw"/],
  ["releases = [1.8]", 1, /a Java release/],
  ["[define]\na = 1\nb.c = 2020-01-01", 3, /define.b.c must be a boolean, a number or text, but is a date/],
  ['[define]\na.b = 1\n"a.b" = 2', 2, /a.b is set twice/],
  ['[relocate]\n"a.*" = "b"', 2, /without wildcards/],
  ['[redirect]\n"a.B#c" = "a.D"', 2, /target of a redirect/],
  ['[manifest]\nA = "x\\nB: y"', 2, /line break/],
  ['[profile.a]\nextends = "b"\n[profile.b]\nextends = "a"', 4, /a extends b extends a/],
  ['[profile.core]\n[profile.b]\nextends = "cor"', 3, /did you mean core\?/],
  ['[profile."../x"]', 1, /cannot be a profile's name/],
  ['\nclasspath = ["lib\\x.jar"]', 2, /single quotes/],
  ['classpath = ["lib\\foo.jar"]', 1, /control character/],
  ['classpath = ["gone.jar"]', 1, /gone.jar does not exist/],
  ["dangling = “throw”", 1, /curly quotes/],
  [`${"a.".repeat(20_000)}a = 1`, 1, /more than 256 parts/],
])("mistake %# is refused with its line", async (toml, line, text) => {
  const { message, help, place } = await refusal(() => load(toml));
  expect(`${message} ${help}`).toMatch(text);
  expect(place).toEqual({ file: "jstrip.toml", line });
});

test.each<[Partial<ProfileRequest>, RegExp]>([
  [{ profiles: ["cor"] }, /did you mean core\?/],
  [{ profiles: ["..\\x"], config: false }, /cannot be a profile's name/],
  [{ profiles: ["a", "A"], config: false }, /share one output/],
  [{ allProfiles: true, config: false }, /no config file/],
  [{ config: "other.toml" }, /other.toml does not exist/],
  [{ releases: [7, 8] }, /8 cannot be a layer/],
])("the request %j is refused", async (request, text) => {
  const { message, help } = await refusal(() => load("[profile.core]", request));
  expect(`${message} ${help}`).toMatch(text);
});

describe("text as people save it", () => {
  const clean = '# Café\n[define]\nname = "Zoë"\n';
  test.each<[string, Buffer]>([
    ["a byte-order mark", Buffer.from(`\ufeff${clean}`)],
    ["CRLF", Buffer.from(clean.replaceAll("\n", "\r\n"))],
    ["UTF-16LE", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${clean}`, "utf16le").swap16()],
    ["UTF-16 without a mark", Buffer.from(clean, "utf16le")],
    ["Windows-1252 in a comment", Buffer.from(clean.replace("ë", "\\u00eb"), "latin1")],
  ])("%s", async (_, bytes) => expect((await load(bytes))[0]?.define.get("name")).toBe("Zoë"));

  test("Windows-1252 in a value is not guessed at", async () => {
    const found = await refusal(() => load(Buffer.from(clean, "latin1")));
    expect(found).toMatchObject({ place: { line: 3 }, help: "save the file as UTF-8" });
  });
});

describe("paths", () => {
  const files = { "lib/b.jar": "", "lib/a.JAR": "", "lib/notes.txt": "", "lib/deep/c.jar": "" };

  test.each<[string[], string[]]>([
    [["lib/*"], ["lib/a.JAR", "lib/b.jar"]],
    [["lib\\*.jar"], ["lib/b.jar"]],
    [["**/*.jar"], ["lib/b.jar", "lib/deep/c.jar"]],
    [
      ["lib\\deep\\c.jar", "lib/*/*", "lib", "none/*"],
      ["lib/deep/c.jar", "lib"],
    ],
  ])("the classpath %j", (items, expected) => {
    const folder = folderWith(files);
    expect(expandClasspath(items, folder)).toEqual(expected.map((path) => join(folder, path)));
  });

  test("start from the file in a config, and from the working folder in an option", async () => {
    const cwd = folderWith({ ...files, "lib/x.toml": 'classpath = ["b.jar"]' });
    const [profile] = await loadProfiles({ cwd, config: "lib/x.toml", classpath: ["lib/a.JAR"] });
    expect(profile?.classpath).toEqual([join(cwd, "lib/b.jar"), join(cwd, "lib/a.JAR")]);
  });

  test.each<[string, string[]]>([
    ["docs/**/*.md", ["docs/a.md", "docs/.hidden/b.md"]],
    ["/docs/", ["docs/a.md", "docs/.hidden/b.md"]],
    ["*.md", ["c.md"]],
    ["!c.md", []],
  ])("the resource glob %s", (glob, expected) => {
    expect(["docs/a.md", "docs/.hidden/b.md", "c.md"].filter(resourceMatcher(glob))).toEqual(expected);
  });
});
