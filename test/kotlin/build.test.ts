// Variants of one Kotlin library, judged by kotlinc, kotlin-reflect and the JVM.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { build } from "../../src/commands/build.js";
import type { Settings } from "../../src/config/settings.js";
import { headerOf, Kind } from "../../src/kotlin/format/header.js";
import { readModuleFile } from "../../src/kotlin/format/module-file.js";
import { isLocalOrAnonymous } from "../../src/classfile/class-file.js";
import { entriesHolding, readFolder, readJar, tempDir, writeJar } from "../support/java.js";
import { compileKotlin, fixture, programOf, refusals, runKotlin, runtime, type Files } from "./support.js";

const SOURCES = ["Library.kt", "SecretFile.kt", "Texts.kt", "SecretTexts.kt", "Inlining.kt"];
const FREE = { define: { pro: false }, remove: ["@lib.Paid"] };
const CLIENT_OUTPUT = [
  "freefree motto count 1 3 v level:kotlin.Intvalue:kotlin.String 7",
  "fetched later a String guarded",
  "hello you hello me open alias Shop 21",
  "[next] [] dot [free, trial2] Point(x=1, y=2) 4",
  "opened 1 knocked ring ring ring closed",
  "shoutshout [text] 80",
  "[true] kept",
  "shop item",
];

const sources = (edit = (text: string) => text) =>
  Object.fromEntries(SOURCES.map((name) => [name, edit(fixture(name))]));
const asFreeEdition = (text: string) => text.replace(/^.*\/\/-$/gm, "").replace(/^.* \/\/\+ (.*)$/gm, "$1");
const pack = (files: Files) => writeJar(join(tempDir(), "library.jar"), files);
const traces = (files: Files) => ["secret", "Secret", "SECRET"].flatMap((text) => entriesHolding(files, text));

let library: string;
let recompiled: string;
let client: string;

async function variant(settings: Settings, input = library) {
  const jar = join(tempDir(), "variant.jar");
  const define = input === library ? { pro: true } : {};
  const { exitCode, diagnostics } = await build({ inputs: [input], output: jar, config: false, define, ...settings });
  expect(diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message)).toEqual([]);
  expect(exitCode).toBe(0);
  const warnings = (code: string) => diagnostics.filter((found) => found.code === code).map(({ message }) => message);
  return { jar, files: await readJar(jar), warnings, diagnostics };
}

function reflect(jar: string, files: Files) {
  const named = [...programOf(files).classes.values()].filter(
    (cls) => headerOf(cls)?.kind === Kind.class && !isLocalOrAnonymous(cls),
  );
  const names = named.map(({ name }) => name.replaceAll("/", ".")).sort();
  return runKotlin([jar, client], "DescribeKt", [`-Dclasses=${names}`]);
}

function outline(files: Files) {
  return [...programOf(files).classes.values()]
    .flatMap(({ name, members }) => [name, ...members.map((member) => `${name} ${member.name} ${member.descriptor}`)])
    .sort();
}

let free: Awaited<ReturnType<typeof variant>>;

beforeAll(async () => {
  const compiled = readFolder(compileKotlin(sources()));
  library = await pack(compiled);
  recompiled = await pack(readFolder(compileKotlin(sources(asFreeEdition))));
  free = await variant(FREE);
  client = compileKotlin({ "Client.kt": fixture("Client.kt"), "Describe.kt": fixture("Describe.kt") }, [free.jar]);
});

describe("removal", () => {
  test("leaves no trace of a name or a string", async () => {
    expect(traces(await readJar(library)).length).toBeGreaterThan(20);
    expect(traces(free.files)).toEqual([]);
    expect(free.warnings("kotlin-metadata")).toEqual([]);
  });

  test("leaves the classes and members that compiling the edited source gives", async () => {
    expect(outline(free.files)).toEqual(outline(await readJar(recompiled)));
  });

  test("leaves what kotlin-reflect sees in the recompiled library", async () => {
    expect(reflect(free.jar, free.files)).toEqual(reflect(recompiled, await readJar(recompiled)));
  });

  test("lists the same files in the module file as the recompiled library", async () => {
    const parts = (files: Files) => readModuleFile(files["META-INF/main.kotlin_module"]).parts;
    expect(parts(free.files)).toEqual(parts(await readJar(recompiled)));
  });

  test("a client compiles against it and runs", () => {
    expect(runKotlin([free.jar, client], "ClientKt")).toEqual(CLIENT_OUTPUT);
  });

  test("a facade's method takes the function in its part along", async () => {
    const { files } = await variant({ remove: ["lib.Tools#padded"] });
    expect(entriesHolding(files, "padded")).toEqual([]);
  });

  test("a body in DefaultImpls takes its function and the methods that delegate to it along", async () => {
    const { files } = await variant({ remove: ["lib.Greeter$DefaultImpls#greet"] });
    expect(entriesHolding(files, "greet")).toEqual([]);
  });
});

describe("what kotlinc has inlined", () => {
  test("removing an inline function warns of its copies, and not of an overload's", async () => {
    const used = await variant({ remove: ["inlining.InliningKt#wrap(kotlin.jvm.functions.Function0)"] });
    expect(used.diagnostics).toMatchObject([
      {
        code: "kotlin-inlined",
        message:
          "inlining.InliningKt#wrap(kotlin.jvm.functions.Function0) is removed, but kotlinc has already inlined it into inlining.User#wrapped()",
        place: { source: "inlining/Inlining.kt", line: 11 },
      },
    ]);
    const unused = await variant({ remove: ["inlining.InliningKt#wrap(int, kotlin.jvm.functions.Function0)"] });
    expect(unused.diagnostics).toEqual([]);
  });

  test("removing a constant warns of its copies", async () => {
    const { warnings } = await variant({ remove: ["inlining.InliningKt#ADDRESS"] });
    expect(warnings("kotlin-inlined")).toEqual([expect.stringMatching(/#ADDRESS .* inlining\.User#address\(\)$/)]);
  });

  test("flagging or stubbing an inline function warns, and removing one with all its users does not", async () => {
    expect(free.warnings("kotlin-inlined")).toEqual([]);
    const flagged = await variant({ define: { pro: true, licensed: false } });
    expect(flagged.warnings("kotlin-inlined")).toEqual([
      "inlining.InliningKt#isPro() is changed, but kotlinc has already inlined its old body into inlining.User#edition()",
    ]);
    const { warnings } = await variant({ stub: ["inlining.InliningKt#wrap"] });
    expect(warnings("kotlin-inlined")).toEqual([expect.stringMatching(/#wrap.* is changed.*#wrapped\(\)$/)]);
  });
});

test("hide keeps members from kotlinc, while code and reflection that were compiled before still work", async () => {
  const members = ["free", "getMotto", "setLevel", "toString", "LIMIT", "create"].map((name) => `lib.Shop#${name}`);
  const { jar } = await variant({
    ...FREE,
    hide: [...members, "lib.Till#<init>", "lib.Tools#trimmed", "lib.Feed#next"],
  });
  expect(runKotlin([jar, client], "ClientKt")).toEqual(CLIENT_OUTPUT);
  const { refused, expected } = refusals(
    `import lib.*
    fun a(shop: Shop) = shop.free() // refused
    fun b(shop: Shop) = shop.motto // refused
    fun c(shop: Shop) { shop.level = 1 } // refused
    fun d(shop: Shop) = shop.level + shop.name.length + shop.toString().length + Feed().next().size
    fun e() = Shop.LIMIT // refused
    fun f() = Shop.create() // refused
    fun g() = Till() // refused
    fun h() = trimmed() // refused`,
    [jar],
  );
  expect(refused).toEqual(expected);
});

test("deprecate reaches kotlin-reflect, which reads annotations only where the metadata says that there are some", async () => {
  const { jar, files } = await variant({ deprecate: ["lib.Till#open"] }, free.jar);
  expect(reflect(jar, files).filter((line) => line.includes("java.lang.Deprecated"))).toEqual([
    expect.stringContaining("fun lib.Till.open()"),
  ]);
});

describe("shrink", () => {
  test("keeps a client running, and kotlinc and kotlin-reflect see only what is left", async () => {
    const own = Object.entries(readFolder(client)).filter(([path]) => path.endsWith(".class"));
    const input = await pack({ ...free.files, ...Object.fromEntries(own) });
    const keep = ["ClientKt#main", "lib.Shop#<init>"];
    const { jar, files, warnings } = await variant({ shrink: true, keep, classpath: runtime() }, input);
    expect(runKotlin([jar], "ClientKt")).toEqual(CLIENT_OUTPUT);
    expect(warnings("kotlin-inlined")).toEqual([]);
    for (const name of ["Shelf", "Token", "retired", "component1", "inlining", "setVisits"])
      expect(entriesHolding(files, name), name).toEqual([]);
    expect(reflect(jar, files)).toContain(
      "lib.Shop PUBLIC fun lib.Shop.free(kotlin.Int): kotlin.String [null, times?] []",
    );
    const { refused, expected } = refusals(
      `import lib.*
      fun a(shop: Shop) = shop.free() + shop.motto + shop.visits + trimmed()
      fun b(shop: Shop) = shop.size // refused
      fun c(shop: Shop) { shop.visits = 1 } // refused
      fun d() = Shop.Shelf() // refused
      fun e(point: Point) = point.component1() // refused
      class Jar : Lid // refused
      fun f() = twice { "" } // refused`,
      [jar],
    );
    expect(refused).toEqual(expected);
  });

  test("a kept class keeps what only Kotlin counts as its API", async () => {
    const { files } = await variant({ shrink: true, keep: ["lib.Shop", "lib.Tools"], classpath: runtime() }, free.jar);
    const members = outline(files).map((line) => line.split(" ", 2).join(" "));
    const kept = ["lib/Shop named", "lib/Shop free$default", "lib/Shop motto$annotations", "lib/Tools__TextsKt padded"];
    expect(members).toEqual(expect.arrayContaining(kept));
  });
});

describe("api-only", () => {
  test("a client compiles against it, inlining included, and runs with the real library", async () => {
    const { jar, files } = await variant({ ...FREE, apiOnly: true });
    expect(traces(files)).toEqual([]);
    for (const text of ["IMPLEMENTATION", "implementationDetail", "partDetail", "$delegate", "fetched"])
      expect(entriesHolding(files, text), text).toEqual([]);
    const compiled = compileKotlin({ "Client.kt": fixture("Client.kt") }, [jar]);
    expect(runKotlin([free.jar, compiled], "ClientKt")).toEqual(CLIENT_OUTPUT);
    const { refused, expected } = refusals(
      `import lib.*
      fun a(shop: Shop) = shop.free()
      fun b(shop: Shop) = shop.retired() // refused
      fun c(token: Token) = when (token) { Token.Word -> 1 } // refused`,
      [jar],
    );
    expect(refused).toEqual(expected);
  });

  test("its bytes do not depend on private declarations", async () => {
    const whole = await variant({ apiOnly: true });
    const cut = await variant({ apiOnly: true, remove: ["lib.Shop#secretPrivate"] });
    expect(readFileSync(cut.jar).equals(readFileSync(whole.jar))).toBe(true);
  });
});

describe("relocate", () => {
  test("a client compiles against a moved package and a renamed class, and reflection follows", async () => {
    const { jar, files } = await variant({ ...FREE, relocate: { lib: "moved.store", "lib.Item": "moved.store.Good" } });
    for (const text of ["lib/", "/Item"]) expect(entriesHolding(files, text), text).toEqual([]);
    const source = fixture("Client.kt").replace("import lib", "import moved.store").replaceAll("Item", "Good");
    expect(runKotlin([jar, compileKotlin({ "Client.kt": source }, [jar])], "ClientKt")).toEqual(CLIENT_OUTPUT);
    const moved = (line: string) => line.replaceAll("lib.", "moved.store.").replaceAll("Item", "Good");
    expect(reflect(jar, files).sort()).toEqual(reflect(free.jar, free.files).map(moved).sort());
  });

  test("moving Kotlin's own library warns", async () => {
    const { files, warnings } = await variant({ relocate: { kotlin: "shaded.kotlin" } });
    expect(warnings("kotlin-metadata")).toEqual([expect.stringContaining("relocating Kotlin's own library")]);
    expect(entriesHolding(files, "Lkotlin/jvm")).toEqual([]);
  });
});
