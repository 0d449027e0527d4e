// Compiles, packs and judges real Java. A missing tool fails the test with what to install; nothing is skipped.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import JSZip from "jszip";
import { inject } from "vitest";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));
export const annotationsJar = join(projectRoot, "jars", "jstrip-annotations.jar");

const scratch: string = inject("scratch");

export function tempDir() {
  return mkdtempSync(join(scratch, "t"));
}

/** Runs a program and returns its status and all that it printed. */
export function spawn(command: string, args: string[], options = {}) {
  const result = spawnSync(command, args, { encoding: "utf8", maxBuffer: 1 << 28, ...options });
  if (result.error) throw new Error(`cannot run ${command} (npm run setup installs it): ${result.error.message}`);
  return { status: result.status, stdout: String(result.stdout), output: `${result.stdout}${result.stderr}` };
}

/** Runs a tool of the JDK at JAVA_HOME or on PATH, tuned to start quickly. */
export function jdkTool(tool: string, args: string[], options = {}) {
  const quick = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"].map((flag) => (tool === "java" ? flag : `-J${flag}`));
  if (tool === "javac") quick.push(`-J-XX:SharedArchiveFile=${join(scratch, "javac.jsa")}`, "-J-Xlog:cds*=off");
  return spawn(process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", tool) : tool, [...quick, ...args], options);
}

/** A JAR from one of Debian's packages. */
export function debianJar(name: string) {
  const path = join(process.env.JSTRIP_JARS ?? "/usr/share/java", `${name}.jar`);
  if (!existsSync(path)) throw new Error(`${path} is missing: npm run setup installs it`);
  return path;
}

export function writeFiles(folder: string, files: Record<string, string | Buffer>) {
  return Object.entries(files).map(([name, content]) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

export function readFolder(folder: string): Record<string, Buffer> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [relative(folder, path).replaceAll(sep, "/"), readFileSync(path)]));
}

export interface CompileOptions {
  /** Default: --release 17 -g. */
  options?: string[];
  classpath?: string[];
  compiler?: "javac" | "ecj";
}

/** Compiles the `.java` files among these, and returns the class files together with the others. */
export function compile(
  files: Record<string, string | Buffer>,
  { options, classpath = [], compiler = "javac" }: CompileOptions = {},
) {
  const [sources, classes] = [tempDir(), tempDir()];
  const only = (java: boolean) =>
    Object.fromEntries(Object.entries(files).filter(([name]) => name.endsWith(".java") === java));
  const paths = writeFiles(sources, only(true));
  const args = [
    "-nowarn",
    "-proc:none",
    "-encoding",
    "UTF-8",
    "-d",
    classes,
    "-cp",
    [annotationsJar, ...classpath].join(delimiter),
    ...paths,
  ];
  const result =
    compiler === "javac"
      ? jdkTool("javac", [...(options ?? ["--release", "17", "-g"]), ...args])
      : spawn("ecj", [...(options ?? ["-11", "-g"]), ...args]);
  if (result.status !== 0) throw new Error(`${compiler} failed:\n${result.output}`);
  return { ...readFolder(classes), ...only(false) };
}

export function manifest(attributes: Record<string, string> = {}) {
  const lines = Object.entries({ "Manifest-Version": "1.0", ...attributes }).map(
    ([name, value]) => `${name}: ${value}\r\n`,
  );
  return { "META-INF/MANIFEST.MF": `${lines.join("")}\r\n` };
}

/** Packs with jszip, so that inputs do not come from the code under test. */
export async function writeJar(path: string, files: Record<string, string | Buffer>) {
  const zip = new JSZip();
  for (const [name, content] of Object.entries(files))
    zip.file(name, content, { date: new Date(Date.UTC(2020, 0, 1)) });
  writeFileSync(path, await zip.generateAsync({ type: "nodebuffer", compression: "DEFLATE" }));
  return path;
}

/** The files of a JAR, read with jszip. */
export async function readJar(path: string | Buffer): Promise<Record<string, Buffer>> {
  const zip = await JSZip.loadAsync(typeof path === "string" ? readFileSync(path) : path, { checkCRC32: true });
  const files = Object.values(zip.files).filter((file) => !file.dir);
  return Object.fromEntries(await Promise.all(files.map(async (file) => [file.name, await file.async("nodebuffer")])));
}

/** The entries whose name or content holds the text. */
export function entriesHolding(files: Record<string, Buffer>, text: string) {
  return Object.keys(files).filter((name) => name.includes(text) || files[name].includes(text));
}

/** Runs a main class with every class verified, and returns what it printed. */
export function runJava(classpath: string[], mainClass = "app.Main", options: string[] = []) {
  const result = jdkTool("java", [...options, "-cp", classpath.join(delimiter), mainClass]);
  if (result.status !== 0) throw new Error(`${mainClass} failed:\n${result.output}`);
  return result.stdout.replaceAll("\r\n", "\n").trim();
}
