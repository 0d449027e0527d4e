// One compilation on a new JDK lets new API slip into old layers. This finds it.
import type { Selector } from "../../config/selector.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { findJdk, type Jdk } from "../../program/jdk.js";
import type { BrokenLink } from "../../program/link-check/broken-link.js";
import type { Program } from "../../program/program.js";
import { resolved } from "../../program/resolution.js";
import { isIgnored } from "./ignore.js";
import { reportBrokenLinks, type LinkOnRelease } from "./link-report.js";
import { hierarchyOn, linksOn } from "./release-links.js";

export interface JdkUseOptions {
  readonly jdk?: string | false;
  readonly classpath: readonly string[];
  readonly ignore: readonly Selector[];
  /** The program under the names that its source and `ignore` use. */
  readonly unrelocated: Program;
}

export function checkJdkUse(program: Program, release: number, options: JdkUseOptions, log: Log): void {
  const { classpath, ignore, unrelocated } = options;
  const jdk = findJdk(options.jdk, release);
  if (!jdk) {
    return log.report("unchecked-release", `the use of Java ${release}'s API is not checked: no JDK at hand knows it`, {
      help: `set JAVA_HOME, or pass --jdk, to a JDK whose javac takes --release ${release}`,
    });
  }
  // A member that is missing from a subclass is the JDK's if its newest or its oldest API has it.
  const extremes = (): number[] => [jdk.release, jdk.releases[0]!];
  let hierarchies: Hierarchy[] | undefined;
  const isInheritedFromJdk = ({ kind, member }: BrokenLink): boolean => {
    if (kind !== "missing-method" && kind !== "missing-field") return false;
    hierarchies ??= extremes().map((other) => hierarchyOn(program.classes, { jdk, release: other, classpath }));
    return hierarchies.some((hierarchy) => {
      const found = resolved(hierarchy, member!);
      return found !== undefined && isJdkClass(found.owner, jdk, release);
    });
  };
  const links = linksOn(program.classes, { jdk, release, classpath }, []).filter(
    (link) =>
      !link.guarded &&
      ((!program.classes.has(link.type) && isJdkClass(link.type, jdk, release)) || isInheritedFromJdk(link)),
  );
  const help = `mark the user with @When or @Replaces so that Java ${release} goes without it, catch the error, or pass --ignore`;
  const reported = asWritten(links, unrelocated).filter((link) => !isIgnored(link, ignore, unrelocated.classes));
  reportBrokenLinks(reported, () => help, log);
}

/** The links with each user under its old name. Relocation keeps the order of methods. */
function asWritten(links: readonly LinkOnRelease[], { classes }: Program): LinkOnRelease[] {
  const byOrigin = new Map(links.length > 0 ? [...classes.values()].map((cls) => [cls.origin, cls]) : []);
  return links.map((link) => {
    const user = byOrigin.get(link.user.origin) ?? link.user;
    const method = link.method && user.methods[link.user.methods.indexOf(link.method)];
    return { ...link, user, method: method?.name === link.method?.name ? method : link.method };
  });
}

/** A package that has left the JDK, such as `javax.xml.bind`, now comes from a library. */
function isJdkClass(name: string, jdk: Jdk, release: number): boolean {
  return name.startsWith("java/") || (jdk.classes(release)(name) ?? jdk.classes()(name)) !== undefined;
}
