// A JDK's classes, read from its files without starting it.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { openIndex } from "../archive/open.js";
import type { ClassFile } from "../classfile/class-file.js";
import { readClass } from "../classfile/class-reader.js";
import { packageOf } from "../classfile/descriptors.js";
import { fail, Failure } from "../diagnostics/diagnostic.js";
import { JdkImage } from "./jdk-image.js";

export type ClassSource = (name: string) => ClassFile | undefined;

type Index = ReturnType<typeof openIndex>;

export function remembering(source: ClassSource): ClassSource {
  const found = new Map<string, ClassFile | undefined>();
  return (name) => {
    if (!found.has(name)) found.set(name, source(name));
    return found.get(name);
  };
}

export class Jdk {
  private readImage?: (name: string) => Buffer | undefined;
  private symbols?: Index;
  private readonly sources = new Map<number, ClassSource>();

  constructor(
    readonly home: string,
    /** The Java release that it is. */
    readonly release: number,
  ) {}

  /** The releases whose API it holds, in order. */
  get releases(): number[] {
    const folders = new Set<string>();
    for (const path of this.symbolFile()?.names() ?? [])
      if (path.endsWith("/java/lang/Object.sig")) folders.add(path.slice(0, path.indexOf("/")));
    const older = [...[...folders].join("")]
      .map((letter) => parseInt(letter, 36))
      .filter((release) => release < this.release);
    return [...new Set(older), this.release].sort((a, b) => a - b);
  }

  knows(release: number): boolean {
    return release === this.release || this.releases.includes(release);
  }

  /** The classes of a release that it knows. Each is read once. */
  classes(release = this.release): ClassSource {
    if (!this.sources.has(release)) this.sources.set(release, remembering(this.openClasses(release)));
    return this.sources.get(release)!;
  }

  private openClasses(release: number): ClassSource {
    if (release === this.release) return (name) => this.fromImage(name);
    // ct.sym has a folder for each set of releases that share a class, named by their base-36 digits, then the module.
    const symbols = this.symbolFile()!;
    const letter = release.toString(36).toUpperCase();
    const paths = new Map<string, string>();
    for (const path of symbols.names()) {
      const slash = path.indexOf("/");
      if (path.endsWith(".sig") && path.lastIndexOf(letter, slash) >= 0)
        paths.set(path.slice(slash + 1, -".sig".length).replace(/^[^/]*\.[^/]*\//, ""), path);
    }
    const packages = new Set([...paths.keys()].map(packageOf));
    const file = join(this.home, "lib", "ct.sym");
    return (name) => {
      const entry = paths.get(name);
      if (entry) return readClass(symbols.read(entry)!, { file, entry });
      const isInternal = name.startsWith("sun/") || !(/^javax?\//.test(name) || packages.has(packageOf(name)));
      if (!isInternal) return undefined;
      // Of Java 8, ct.sym has little but Java SE. Java 9 is the nearest release that it has whole.
      return release < 9 ? this.classes(9)(name) : this.fromImage(name);
    };
  }

  private symbolFile(): Index | undefined {
    const file = join(this.home, "lib", "ct.sym");
    return (this.symbols ??= this.release > 8 && existsSync(file) ? openIndex(file) : undefined);
  }

  private fromImage(name: string): ClassFile | undefined {
    const file = classesFileOf(this.home)!;
    try {
      this.readImage ??= file.endsWith(".jar") ? runtimeJarReader(file) : imageReader(file);
      const bytes = this.readImage(name);
      return bytes && readClass(bytes, { file, entry: `${name}.class` });
    } catch (error) {
      if (error instanceof Failure) throw error;
      return fail("jdk", `cannot read ${file}: ${(error as Error).message}`, {
        help: "pass --jdk with the home of another JDK",
      });
    }
  }
}

function imageReader(file: string): (name: string) => Buffer | undefined {
  const image = new JdkImage(file);
  return (name) => image.readClass(name);
}

function runtimeJarReader(file: string): (name: string) => Buffer | undefined {
  const jars = ["rt.jar", "jce.jar", "jsse.jar"]
    .map((name) => join(dirname(file), name))
    .filter(existsSync)
    .map((jar) => openIndex(jar));
  return (name) => jars.reduce<Buffer | undefined>((found, jar) => found ?? jar.read(`${name}.class`), undefined);
}

function classesFileOf(home: string): string | undefined {
  return [join(home, "lib", "modules"), join(home, "jre", "lib", "rt.jar"), join(home, "lib", "rt.jar")].find(
    existsSync,
  );
}

function jdkAt(home: string): Jdk | undefined {
  const classes = classesFileOf(home);
  if (classes?.endsWith(".jar")) return new Jdk(home, 8);
  const description = join(home, "release");
  const version =
    classes && existsSync(description) && /^JAVA_VERSION="?(\d+)/m.exec(readFileSync(description, "latin1"));
  return version ? new Jdk(home, Number(version[1])) : undefined;
}

/** The JDK at `home`; without one, that of `JAVA_HOME` and then those on `PATH`, each found only when asked for. */
export function* jdksAtHand(home: string | false | undefined): Generator<Jdk> {
  if (home === false) return;
  if (home !== undefined) {
    yield (
      jdkAt(home) ??
      fail("jdk", `${home} is not a JDK`, { help: "give --jdk the folder that holds the JDK's bin and lib" })
    );
    return;
  }
  const { JAVA_HOME, PATH = "" } = process.env;
  const named = JAVA_HOME && jdkAt(JAVA_HOME);
  if (named) yield named;
  for (const folder of PATH.split(delimiter)) {
    const launcher = folder && ["java", "java.exe"].map((name) => join(folder, name)).find(existsSync);
    const found = launcher && jdkAt(dirname(dirname(realpathSync(launcher))));
    if (found) yield found;
  }
}

/** The first JDK at hand that knows the release; without a release, the first. */
export function findJdk(home: string | false | undefined, release?: number): Jdk | undefined {
  for (const jdk of jdksAtHand(home)) if (release === undefined || jdk.knows(release)) return jdk;
  return undefined;
}
