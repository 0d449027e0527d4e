// Rebuilds the JARs in this folder from their sources: node jars/rebuild.js [output folder]
// It needs JDK 17 or later, at JAVA_HOME or on PATH. One JDK always gives the same bytes.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import JSZip from "jszip";

const here = fileURLToPath(new URL(".", import.meta.url));
const output = process.argv[2] ?? here;
const javac = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "javac") : "javac";
const manifest = "META-INF/MANIFEST.MF";
const date = new Date("2000-01-01T00:00:00Z");

/** Each file under a folder, as its entry name and its bytes. */
function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .map((path) => [path.split(sep).join("/"), readFileSync(join(folder, path))]);
}

const isSource = ([name]) => name.endsWith(".java");

/** The classes that a folder's sources compile to, and the folder's other files. */
function compile(folder, options) {
  const files = filesIn(folder);
  const sources = files.filter(isSource).map(([name]) => join(folder, name));
  const classes = mkdtempSync(join(tmpdir(), "jstrip-jars-"));
  try {
    const fixed = ["-g", "-encoding", "UTF-8", "-Xlint:-options", "-d", classes];
    execFileSync(javac, [...fixed, ...options, ...sources.sort()], { stdio: "inherit" });
    return [...filesIn(classes), ...files.filter((file) => !isSource(file))];
  } finally {
    rmSync(classes, { recursive: true });
  }
}

async function writeJar(name, files) {
  const zip = new JSZip();
  const rank = ([entry]) => (entry === manifest ? "" : entry);
  for (const [entry, bytes] of files.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1))) {
    zip.file(entry, bytes, { date, createFolders: false });
  }
  writeFileSync(join(output, name), await zip.generateAsync({ type: "nodebuffer", compression: "DEFLATE" }));
}

const annotations = join(here, "annotations");
await writeJar("jstrip-annotations.jar", compile(annotations, ["--release", "8"]));
await writeJar("jstrip-annotations-sources.jar", filesIn(annotations).filter(isSource));
// Not --release 8: the demo's Java 11 variant calls newer API, which one compilation must be able to see.
const demoOptions = ["-source", "8", "-target", "8", "-cp", join(output, "jstrip-annotations.jar")];
await writeJar("demo.jar", compile(join(here, "demo"), demoOptions));
