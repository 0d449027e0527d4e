// Archives as people have them, through a whole build.
import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build } from "../../src/index.js";
import { compile, entriesHolding, jdkTool, manifest, readJar, runJava, tempDir } from "../support/java.js";
import { attempt } from "../support/variant.js";
import { built, compileApp, entriesOf, FREE, java, MAIN, matching, namesIn, saved, under, zipOf } from "./support.js";

const app = compileApp();
const { "lib/Tool.class": otherTool } = compile({
  "lib/Tool.java": `package lib;
    public class Tool {
      public static String name() { return "other"; }
      @jstrip.When("pro") static String key() { return "SECRET two"; }
    }`,
});
const SERVICE = "META-INF/services/java.lang.Runnable";
const secretsIn = async (jar: string | Buffer): Promise<string[]> => entriesHolding(await readJar(jar), "SECRET");

test("ZIP64 goes in and out, with odd names and data descriptors", async () => {
  const many = Array.from({ length: 66_000 }, (_, i) => ({ name: `data/${i}`, method: 0, data: Buffer.alloc(0) }));
  const odd = ["404", "__proto__", "constructor/é.txt"].map((name) => ({ name, content: name, flags: 8 }));
  const { path } = await built([...odd, ...entriesOf({ ...MAIN, ...app }), ...many], FREE, { zip64: true });
  const listed = jdkTool("jar", ["-J-Dfile.encoding=UTF-8", "-J-Dstdout.encoding=UTF-8", "tf", path])
    .stdout.trim()
    .split(/\r?\n/);
  expect(listed.slice(0, 4)).toEqual(["META-INF/MANIFEST.MF", ...odd.map(({ name }) => name)]);
  expect(listed).toHaveLength(66_007);
  expect(java("-jar", path)).toBe("free");
});

test("a launch script stays in front of an executable file, with the comment behind", async () => {
  const prefix = '#!/bin/sh\nexec java -jar "$0"\n';
  const input = saved(zipOf({ ...MAIN, ...app }, { prefix, comment: "built today" }));
  chmodSync(input, 0o755);
  const { path } = await attempt(input, FREE);
  expect(readFileSync(path, "latin1")).toMatch(/^#!\/bin\/sh\nexec .*built today$/s);
  expect(statSync(path).mode & 0o100).toBe(statSync(input).mode & 0o100);
  expect(java("-jar", path)).toBe("free");
});

test("no copy of a class keeps removed code: not a duplicate, nor one in the wrong place", async () => {
  const { path, codes } = await built(
    [
      { name: "lib/Tool.class", content: otherTool },
      ...entriesOf({ ...MAIN, ...under("backup/", app), "Old.class": otherTool, ...app }),
      { name: "META-INF/versions/9/lib/Tool.class", content: otherTool },
      { name: "notes.class", content: "no magic" },
    ],
    { ...FREE, relocate: { lib: "moved" } },
  );
  expect(codes).toEqual(["duplicate-entry"]);
  expect(await secretsIn(path)).toEqual([]);
  expect(namesIn(path)).toEqual(expect.arrayContaining(["backup/moved/Tool.class", "Old.class", "notes.class"]));
  expect(java("-jar", path)).toBe("free");
});

test("remove-resources takes a misplaced class file, and no class", async () => {
  const { path } = await built(
    { ...app, ...under("backup/", app) },
    { define: { pro: true }, removeResources: ["backup/**", "lib/**"] },
  );
  expect(namesIn(path)).toEqual(Object.keys(app));
});

test("several inputs are one program, and each keeps its own copy of a class", async () => {
  const cwd = tempDir();
  saved(zipOf(matching(app, /^(app|paid)/)), "a.jar", cwd);
  saved(zipOf({ "lib/Tool.class": otherTool }), "b.jar", cwd);
  saved(zipOf(matching(app, /^(lib|paid)/)), "c.jar", cwd);
  const inputs = ["a.jar", "b.jar", "c.jar"];
  expect(await build({ cwd, inputs, ...FREE, shrink: true, keep: ["app.Main"] })).toMatchObject({ exitCode: 0 });
  const [a, b, c] = inputs.map((name) => join(cwd, name.replace(".", "-stripped.")));
  for (const jar of [a, b, c]) expect(await secretsIn(jar)).toEqual([]);
  expect([runJava([a, b]), runJava([a, c])]).toEqual(["other", "free"]);
});

test("a manifest is made only when an attribute is set, and long values wrap", async () => {
  expect(namesIn((await built(app, FREE)).path)).not.toContain("META-INF/MANIFEST.MF");
  const attributes = { "Main-Class": "app.Main", Title: "é".repeat(100) };
  const { path } = await built(app, { ...FREE, manifest: attributes, shrink: true, relocate: { app: "x.app" } });
  expect(namesIn(path)).toEqual(["META-INF/MANIFEST.MF", "x/app/Main.class", "lib/Tool.class"]);
  expect(java("-jar", path)).toBe("free");
});

test("a manifest follows its entries, loses an attribute set to nothing, and warns of a removed class", async () => {
  const text =
    "Manifest-Version: 1.0\nbuilt-by: me\nBundle-Activator: paid.SEC\n RET\n\nName: paid/\nSealed: true\n\nName: lib/\nSealed: true\n";
  const settings = { ...FREE, manifest: { "Built-By": "" }, relocate: { lib: "moved" } };
  const { path, said } = await built({ "META-INF/MANIFEST.MF": text, ...app }, settings);
  expect(String((await readJar(path))["META-INF/MANIFEST.MF"]).replaceAll("\r", "")).toBe(
    "Manifest-Version: 1.0\nBundle-Activator: paid.SECRET\n\nName: moved/\nSealed: true\n\n",
  );
  expect(said).toContain("leftover-name: the manifest's Bundle-Activator spells paid.SECRET");
});

test("a signature stays while it holds, and goes with its digests when it does not", async () => {
  const keys = ["-keystore", join(tempDir(), "keys.p12"), "-storepass", "password"];
  expect(jdkTool("keytool", [...keys, "-genkeypair", "-alias", "me", "-keyalg", "EC", "-dname", "CN=me"]).status).toBe(
    0,
  );
  const { "lib/Plain.class": plain } = app;
  const inputs = [saved(zipOf({ ...MAIN, ...app })), saved(zipOf({ "lib/Plain.class": plain }))];
  for (const jar of inputs) expect(jdkTool("jarsigner", [...keys, jar, "me"]).status).toBe(0);

  const untouched = await attempt(inputs[1], {});
  expect(untouched.codes).toEqual([]);
  expect(jdkTool("jarsigner", ["-verify", untouched.path]).output).toContain("jar verified");
  const changed = await attempt(inputs[0], FREE);
  expect(changed.codes).toEqual(["signature-dropped"]);
  expect(java("-jar", changed.path)).toBe("free");
  for (const { path } of [changed, await attempt(inputs[0], { ...FREE, removeResources: ["META-INF/ME.*"] })])
    expect(entriesHolding(await readJar(path), "Digest")).toEqual([]);
});

test("a key file in META-INF is no signature", async () => {
  const { path, codes } = await built({ ...app, "META-INF/public.rsa": "key" }, FREE);
  expect([codes, namesIn(path).at(-1)]).toEqual([[], "META-INF/public.rsa"]);
});

test("a newer class version is handled with one warning, and kept", async () => {
  const newer = Object.entries(app).map(([name, bytes]) => ({ name, content: Buffer.from(bytes).fill(75, 7, 8) }));
  const { path, diagnostics } = await built(newer, FREE);
  expect(diagnostics).toMatchObject([{ code: "new-class-version", severity: "warning" }]);
  expect(await secretsIn(path)).toEqual([]);
  expect((await readJar(path))["lib/Tool.class"][7]).toBe(75);
});

test("an empty folder that moves onto another is listed once", async () => {
  const { path } = await built(
    { "lib/": "", "lib/e/": "", "to/": "", "to/e/": "", "to/e/x": "", ...app },
    { ...FREE, relocate: { lib: "to" } },
  );
  expect(
    namesIn(path)
      .filter((name) => name.endsWith("/"))
      .sort(),
  ).toEqual(["to/", "to/e/"]);
});

test.each<[string, string | Buffer, string | Buffer]>([
  ["comments, blanks and CRLF", "# all\r\n\r\n\tpaid.SECRET # pro\r\n lib.Tool \r\n", "# all\r\n\r\n to.Tool \r\n"],
  ["CR and no final newline", "lib.Tool\rpaid.SECRET", "to.Tool\r"],
  ["a DOS end-of-file mark", "lib.Tool\r\npaid.SECRET\x1a", "to.Tool\r\n"],
  ["Windows-1252", Buffer.from("#é\npaid.SECRET\nlib.Tool", "latin1"), Buffer.from("#é\nto.Tool", "latin1")],
  ["a byte-order mark", "\ufeffpaid.SECRET\nlib.Tool\n", "to.Tool\n"],
  ["UTF-16", Buffer.from("\ufeffpaid.SECRET\r\nlib.Tool\r\n", "utf16le"), "to.Tool\r\n"],
  ["UTF-16 and no mark", Buffer.from("paid.SECRET\nlib.Tool\n", "utf16le"), "to.Tool\n"],
])("a service file with %s is mended", async (_, before, after) => {
  const { path } = await built({ ...app, [SERVICE]: before }, { ...FREE, relocate: { lib: "to" }, strict: true });
  expect((await readJar(path))[SERVICE]).toEqual(Buffer.from(after));
});

test.each(["WEB-INF", "BOOT-INF"])("the classes and libraries under %s are one program", async (inf) => {
  const tools = zipOf({ ...matching(app, /Tool|SECRET/), [SERVICE]: "paid.SECRET\nlib.Tool\n" });
  const indexed = zipOf({ "META-INF/INDEX.LIST": "JarIndex-Version: 1.0\n\nindexed.jar\ngone\n\n", "a.txt": "a" });
  const repeated = zipOf([otherTool, "no class"].map((content) => ({ name: "x/Tool.class", content })));
  const libraries = Object.entries({ tools, indexed, repeated }).map(([name, content]) => ({
    name: `${inf}/lib/${name}.jar`,
    content,
    method: 0,
  }));
  const others = {
    ...under(`${inf}/classes/`, { "app/Main.class": app["app/Main.class"], "lib/text.txt": "moves" }),
    "lib/page.html": "stays",
    [`${inf}/layers.idx`]: `- "dependencies":\n  - "${inf}/lib/"\n- "application":\n  - "${inf}/classes/lib/text.txt"\n  - "${inf}/classes/app/"\n  - "${inf}/layers.idx"\n  - "lib/"\n`,
  };
  const { path } = await built([...entriesOf(others), ...libraries], { ...FREE, relocate: { lib: "to" } });
  const files = await readJar(path);
  const [newTools, newIndexed, newRepeated] = libraries.map(({ name }) => files[name]);
  expect(readFileSync(path).includes(newTools), "stored").toBe(true);
  expect(await secretsIn(newTools)).toEqual([]);
  expect(newIndexed).toEqual(indexed);
  expect(namesIn(newRepeated)).toEqual(["x/Tool.class"]);
  expect(namesIn(path)).toEqual(expect.arrayContaining([`${inf}/classes/to/text.txt`, "lib/page.html"]));
  expect(String(files[`${inf}/layers.idx`])).toMatch(/^(?!.*lib\/text).*classes\/to\/text.txt/s);
  const classes = saved(zipOf({ "app/Main.class": files[`${inf}/classes/app/Main.class`] }));
  expect(runJava([classes, saved(newTools)])).toBe("free tool");
});

test("remove-resources takes a nested library, whose classes then count as removed", async () => {
  const boot = {
    ...under("BOOT-INF/classes/", matching(app, /^(app|lib)/)),
    "BOOT-INF/lib/paid.jar": zipOf(matching(app, /^paid|Plain/)),
    "BOOT-INF/lib/other.jar": zipOf({ "a.txt": "a" }),
    "BOOT-INF/classpath.idx": '- "BOOT-INF/lib/paid.jar"\n- "BOOT-INF/lib/other.jar"\n',
  };
  const removeResources = ["BOOT-INF/lib/paid*"];
  const used = await attempt(saved(zipOf(boot)), { define: { pro: true }, removeResources });
  expect(used.said).toMatch(/^dangling: .*paid.SECRET.*remove-resources BOOT-INF/s);
  const files = await readJar((await built(boot, { ...FREE, removeResources })).path);
  expect(entriesHolding(files, "paid")).toEqual([]);
  expect(Object.keys(files)).toContain("BOOT-INF/classes/lib/Plain.class");
});

test("a Spring Boot JAR's start class is a root, and follows a relocation", async () => {
  const boot = { ...manifest({ "Start-Class": "app.Main" }), ...under("BOOT-INF/classes/", app) };
  const files = await readJar((await built(boot, { ...FREE, shrink: true, relocate: { app: "to" } })).path);
  expect(Object.keys(files).slice(1)).toEqual(["BOOT-INF/classes/to/Main.class", "BOOT-INF/classes/lib/Tool.class"]);
  expect(String(files["META-INF/MANIFEST.MF"])).toContain("Start-Class: to.Main");
});
