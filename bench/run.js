// Usage: npm run bench [-- strip relocate shrink growth chains profiles start]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import JSZip from "jszip";
import { race } from "./measure.js";

const ROUNDS = 11;
const GWT = "com.google.common.annotations.GwtIncompatible";
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const debian = (name) => join("/usr/share/java", `${name}.jar`);
const [guava, plantuml] = [debian("guava"), debian("../plantuml/plantuml")];
const folder = mkdtempSync(join(tmpdir(), "jstrip-bench-"));
const jstrip = (...args) => [process.execPath, here("../bin/jstrip.js"), ...args];
const run = ([command, ...args]) => execFileSync(command, args, { cwd: folder, stdio: "pipe", encoding: "utf8" });
const asmPath = [folder, ...["asm", "asm-commons", "asm-tree"].map(debian)].join(delimiter);
const asm = (...args) => ["java", "-cp", asmPath, "AsmTool", ...args];
const floor = (...args) => [process.execPath, here("floor.cjs"), guava, "floor.jar", ...args];

async function classesIn(jar) {
  return Object.keys((await JSZip.loadAsync(readFileSync(join(folder, jar)))).files).filter((name) =>
    name.endsWith(".class"),
  );
}

function compare(job, contenders, rounds = ROUNDS) {
  const results = race(Object.values(contenders), rounds, folder);
  console.log(`\n${job}`);
  Object.keys(contenders).forEach((name, i) => {
    const { milliseconds, megabytes, ratio } = results[i];
    console.log(
      `  ${name.padEnd(24)} ${milliseconds.toFixed(0).padStart(6)} ms ${megabytes.toFixed(0).padStart(5)} MB   ratio ${ratio.toFixed(2)}`,
    );
  });
  return results;
}

/** ProGuard 6 reads no class newer than Java 13, so it gets Java 8's API from the JDK's ct.sym. */
async function writeJava8Api() {
  const home = process.env.JAVA_HOME ?? dirname(dirname(realpathSync(run(["sh", "-c", "command -v javac"]).trim())));
  const symbols = await JSZip.loadAsync(readFileSync(join(home, "lib", "ct.sym")));
  const api = new JSZip();
  for (const file of symbols.file(/^\w*8\w*\/[^/]+\/.*\/.*\.sig$/)) {
    const bytes = await file.async("nodebuffer");
    bytes.writeUInt16BE(52, 6);
    api.file(file.name.replace(/^[^/]+\/[^/]+\/(.*)sig$/, "$1class"), bytes);
  }
  writeFileSync(join(folder, "java8.jar"), await api.generateAsync({ type: "nodebuffer" }));
}

const jobs = {
  async strip() {
    compare("Guava: remove @GwtIncompatible, cascade", {
      jstrip: jstrip("--remove", `@${GWT}`, "--dangling", "cascade", guava, "-o", "ours.jar"),
      "floor: node:zlib": floor(),
      "copy with jszip": floor("--jszip"),
      "ASM, mending nothing": asm("strip", GWT, guava, "theirs.jar"),
    });
    for (const jar of ["ours.jar", "theirs.jar"]) {
      const names = await classesIn(jar);
      assert(
        names.includes("com/google/common/base/Joiner.class") && !names.includes("com/google/common/io/Files.class"),
        `${jar} is not stripped`,
      );
    }
  },

  async relocate() {
    writeFileSync(join(folder, "rules.txt"), "rule com.google.** shaded.google.@1\n");
    compare("Guava: relocate com.google", {
      jstrip: jstrip("--relocate", "com.google=shaded.google", guava, "-o", "ours.jar"),
      "floor: node:zlib": floor(),
      jarjar: ["java", "-jar", debian("jarjar"), "process", "rules.txt", guava, "jarjar.jar"],
      "ASM ClassRemapper": asm("relocate", "com.google=shaded.google", guava, "theirs.jar"),
    });
    for (const jar of ["ours.jar", "jarjar.jar", "theirs.jar"]) {
      const names = await classesIn(jar);
      assert(names.length > 2000 && names.every((name) => name.startsWith("shaded/")), `${jar} is not relocated`);
    }
  },

  async shrink() {
    await writeJava8Api();
    const rules = `-injars ${plantuml}\n-outjars theirs.jar\n-libraryjars java8.jar\n-dontoptimize\n-dontobfuscate\n-dontwarn\n-dontnote\n-forceprocessing
      -keep class net.sourceforge.plantuml.Run { public static void main(java.lang.String[]); }
      -keepclassmembers enum * { public static **[] values(); public static ** valueOf(java.lang.String); }`;
    writeFileSync(join(folder, "rules.pro"), rules);
    compare("PlantUML: shrink", {
      jstrip: jstrip("--shrink", plantuml, "-o", "ours.jar"),
      ProGuard: ["proguard", "@rules.pro"],
    });
    const [ours, theirs] = [(await classesIn("ours.jar")).length, (await classesIn("theirs.jar")).length];
    assert(
      [ours, theirs].every((count) => count > 1000 && count < 3000),
      "PlantUML is not shrunk",
    );
    console.log(`  classes kept: ${ours} by jstrip, ${theirs} by ProGuard`);
  },

  async growth() {
    const copies = Array.from({ length: 10 }, (_, i) => `copy${i}.jar`);
    copies.forEach((copy, i) => run(jstrip("--relocate", `com.google=all.copy${i}`, guava, "-o", copy)));
    run(jstrip("merge", ...copies, "-o", "ten.jar"));
    const tasks = {
      relocate: (jar, out) => jstrip("--relocate", "all=moved", jar, "-o", out),
      cascade: (jar, out) => jstrip("--remove", "@all.**.GwtIncompatible", "--dangling", "cascade", jar, "-o", out),
      shrink: (jar, out) => jstrip("--shrink", "--keep", "all.*.common.collect.*", jar, "-o", out),
      check: (jar) => jstrip("check", jar, "--release", "17"),
    };
    for (const [name, task] of Object.entries(tasks)) {
      compare(
        `Ten Guavas in one JAR: ${name}`,
        { "20,400 classes": task("ten.jar", "large.jar"), "2,040 classes": task(copies[0], "small.jar") },
        3,
      );
      if (name === "check") continue;
      const [input, large, small] = await Promise.all([copies[0], "large.jar", "small.jar"].map(classesIn));
      assert.notDeepEqual(small, input, `${name} changed nothing`);
      assert.equal(large.length, 10 * small.length, `${name} did not treat the ten alike`);
    }
  },

  /** Each link uses the one before, so removing the first takes them all, one step at a time. */
  async chains() {
    const chains = {
      classes: (links) => links.map((i) => `class C${i} { static int m() { return ${i ? `C${i - 1}.m()` : 0}; } }`),
      methods: (links) => [
        "class C0 {",
        ...links.map((i) => `static int m${i || ""}() { return ${i ? `m${i - 1 || ""}()` : 0}; }`),
        "}",
      ],
    };
    for (const [kind, chain] of Object.entries(chains)) {
      const contenders = {};
      for (const length of [20_000, 2_000]) {
        const name = `${kind}${length}`;
        writeFileSync(join(folder, "Chain.java"), ["package chain;", ...chain([...Array(length).keys()])].join("\n"));
        run(["javac", "-d", name, "Chain.java"]);
        run(["jar", "cf", `${name}.jar`, "-C", name, "."]);
        const job = jstrip("--remove", "chain.C0#m()", "--dangling", "cascade", `${name}.jar`, "-o", "ours.jar");
        run([...job, "--report", "chain.json"]);
        const { changes } = JSON.parse(readFileSync(join(folder, "chain.json"), "utf8")).variants[0];
        assert.equal(changes.filter(({ action }) => action === "removed").length, length, `${name} is not removed`);
        contenders[`${length.toLocaleString("en")} links`] = job;
      }
      compare(`A cascade along a chain of ${kind}`, contenders, 3);
    }
  },

  async profiles() {
    const packages = ["cache", "eventbus", "graph", "hash", "net"];
    const profile = (name) => `[profile.${name}]\nremove = ["com.google.common.${name}.**"]\n`;
    writeFileSync(join(folder, "five.toml"), `dangling = "cascade"\n${packages.map(profile).join("")}`);
    const each = packages.map((name) =>
      jstrip("-c", "five.toml", "-p", name, guava, "-o", "apart/")
        .map((word) => `'${word}'`)
        .join(" "),
    );
    compare(
      "Guava: five profiles",
      {
        "in one run": jstrip("-c", "five.toml", "--all-profiles", guava, "-o", "together"),
        "in five runs": ["sh", "-c", each.join(" && ")],
      },
      3,
    );
    for (const name of packages) {
      const names = await classesIn(`together/guava-${name}.jar`);
      assert.deepEqual(names, await classesIn(`apart/guava-${name}.jar`));
      assert(
        names.length > 1000 && !names.some((entry) => entry.startsWith(`com/google/common/${name}/`)),
        `${name} is not removed`,
      );
    }
  },

  start() {
    writeFileSync(join(folder, "empty.cjs"), "");
    const [ours, empty] = compare(
      "Start-up",
      { "jstrip --version": jstrip("--version"), "an empty Node program": [process.execPath, "empty.cjs"] },
      31,
    );
    console.log(`  difference: ${(ours.milliseconds - empty.milliseconds).toFixed(0)} ms`);
  },
};

try {
  console.log(
    `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, ${run(["java", "--version"]).split("\n")[0]}`,
  );
  console.log("Each ratio is to the last row, as the median of rounds in which the commands take turns.");
  run(["javac", "-cp", asmPath, "-d", folder, here("AsmTool.java")]);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(jobs)) await jobs[name]();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
