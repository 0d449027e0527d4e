// What the tests and the benchmark need besides Node: for each Debian package, what shows that it is there.
// Files are looked for, not packages, so that tools installed in any other way count too.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";

const { CHROMIUM, JAVA_HOME, JSTRIP_JARS = "/usr/share/java", PATH = "" } = process.env;
const oldestJdk = 17;

export function findProgram(name, folders = PATH.split(delimiter)) {
  return folders.flatMap((folder) => [name, `${name}.exe`].map((file) => join(folder, file))).find(existsSync);
}

function hasJdk() {
  const javac = findProgram("javac", JAVA_HOME ? [join(JAVA_HOME, "bin")] : undefined);
  if (!javac) return false;
  // A version manager's shim has no release file above it, and is trusted.
  const release = join(realpathSync(javac), "..", "..", "release");
  return !existsSync(release) || Number(/^JAVA_VERSION="(\d+)/m.exec(readFileSync(release, "utf8"))?.[1]) >= oldestJdk;
}

const file = (path) => ({ what: path, isThere: () => existsSync(path) });
const jar = (name) => file(join(JSTRIP_JARS, `${name}.jar`));
const program = (name) => ({ what: `${name} on PATH`, isThere: () => findProgram(name) !== undefined });
const mavenPlugin = (name) => file(`/usr/share/maven-repo/org/apache/maven/plugins/maven-${name}-plugin`);
const mojo = (name) => file(`/usr/share/maven-repo/org/codehaus/mojo/${name}-maven-plugin`);

const test = {
  "default-jdk-headless": {
    what: `JDK ${oldestJdk} or later, ${JAVA_HOME ? `at JAVA_HOME (${JAVA_HOME})` : "on PATH"}`,
    isThere: hasJdk,
  },
  ecj: program("ecj"),
  kotlin: program("kotlinc"),
  chromium: {
    what: "chromium on PATH, or at CHROMIUM",
    isThere: () =>
      CHROMIUM ? existsSync(CHROMIUM) : ["chromium", "chromium-browser", "google-chrome"].some((n) => findProgram(n)),
  },
  git: program("git"),
  zip: program("zip"),
  unzip: program("unzip"),

  ant: program("ant"),
  gradle: program("gradle"),
  maven: program("mvn"),
  "libmaven-compiler-plugin-java": mavenPlugin("compiler"),
  "libmaven-jar-plugin-java": mavenPlugin("jar"),
  "libmaven-resources-plugin-java": mavenPlugin("resources"),
  "libsurefire-java": mavenPlugin("surefire"),
  "libbuild-helper-maven-plugin-java": mojo("build-helper"),
  "libexec-maven-plugin-java": mojo("exec"),

  clojure: jar("clojure"),
  groovy: jar("groovy"),
  jython: jar("jython"),
  "libguava-java": jar("guava"),
  "libh2-java": jar("h2"),
  "liblog4j2-java": jar("log4j-core"),
  "libpostgresql-jdbc-java": jar("postgresql"),
  "libsaxonhe-java": jar("Saxon-HE"),
  "libservlet-api-java": jar("servlet-api"),
  "libslf4j-java": jar("slf4j-api"),
  plantuml: file("/usr/share/plantuml/plantuml.jar"),
  "scala-library": jar("scala-library"),
};

const bench = {
  ...test,
  "libasm-java": jar("asm"),
  "libjarjar-java": jar("jarjar"),
  "proguard-cli": program("proguard"),
  time: file("/usr/bin/time"),
};

export const needs = { test, bench };
