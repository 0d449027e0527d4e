// Broken links as messages: one for each thing that is missing, with all its uses.
import { placeIn } from "../../classfile/class-file.js";
import { isMethod, type MemberName } from "../../classfile/constants.js";
import { descriptorOf, dotted, javaMember, javaType, methodType } from "../../classfile/descriptors.js";
import { compareText, type Log } from "../../diagnostics/diagnostic.js";
import { LINKAGE_ERRORS, type BrokenLink, type Fault } from "../../program/link-check/broken-link.js";
import { groupBy } from "../../program/multimap.js";

export interface LinkOnRelease extends BrokenLink {
  readonly release: number;
}

/** What is said of the thing at fault, and how its user stands to it. */
const WORDING: Readonly<Record<Fault["kind"], readonly [problem: string, use?: string]>> = {
  "missing-class": ["is missing"],
  "too-new": ["has a class version that is too new"],
  "inaccessible-class": ["is not public"],
  "abstract-class": ["is abstract", "instantiated by"],
  "not-interface": ["is a class, and is used as an interface"],
  "not-class": ["is an interface, and is used as a class"],
  "final-class": ["is final", "extended by"],
  sealed: ["is sealed", "does not permit"],
  "missing-method": ["is missing"],
  "missing-field": ["is missing"],
  "not-static": ["is not static"],
  "not-instance": ["is static, and is used on an instance"],
  inaccessible: ["is not accessible"],
  abstract: ["is abstract", "called through super by"],
  final: ["is final", "set by"],
  "final-method": ["is final", "overridden by"],
  unimplemented: ["has no implementation", "lacking in"],
};

export function reportBrokenLinks(
  links: readonly LinkOnRelease[],
  helpFor: (link: LinkOnRelease) => string,
  log: Log,
): void {
  // Where the verifier already fails, a `try` around the use is never entered.
  const unverifiable = new Set(links.filter(({ whenVerified }) => whenVerified).map(userAndFault));
  const isGuarded = (link: LinkOnRelease): boolean => link.guarded === true && !unverifiable.has(userAndFault(link));
  for (const group of groupBy(links, (link) => `${isGuarded(link)} ${headline(link)}`).values()) {
    group.sort((a, b) => compareText(a.user.name, b.user.name) || (a.line ?? 0) - (b.line ?? 0));
    const first = group[0]!;
    const releases = [...new Set(group.map(({ release }) => release))].sort((a, b) => a - b);
    const message = `${headline(first)}: ${LINKAGE_ERRORS[first.kind]} on Java ${releases.join(", ")}`;
    const details = { place: placeIn(first.user, first.line), notes: [...namesakeNote(first), ...useNotes(group)] };
    if (isGuarded(first)) log.report("guarded", `${message}, which is guarded by a catch`, details);
    else log.report("link", message, { ...details, help: helpFor(first) });
  }
}

function userAndFault({ user, type, release }: LinkOnRelease): string {
  return `${user.name} ${type} ${release}`;
}

function spelled(named: string | MemberName): string {
  return typeof named === "string" ? javaType(descriptorOf(named)) : javaMember(named);
}

function typeOf(member: MemberName): string {
  return javaType(isMethod(member) ? methodType(member.descriptor).result : member.descriptor);
}

function headline({ kind, type, member, namesake }: Fault): string {
  const typed = member && namesake ? ` ${isMethod(member) ? "returning" : "of type"} ${typeOf(member)}` : "";
  return `${spelled(member ?? type)}${typed} ${WORDING[kind][0]}`;
}

function namesakeNote({ namesake }: Fault): string[] {
  return namesake
    ? [`${spelled(namesake)} ${isMethod(namesake) ? "returns" : "has the type"} ${typeOf(namesake)}`]
    : [];
}

function useNotes(group: readonly BrokenLink[]): string[] {
  const byUse = groupBy(group, ({ kind, user, method, line }) => {
    const { source } = placeIn(user, line);
    const where = source === undefined ? "" : ` (${source}${line === undefined ? "" : `:${line}`})`;
    return `${WORDING[kind][1] ?? "used by"} ${method ? javaMember(method) : dotted(user.name)}${where}`;
  });
  return [...byUse].map(([use, links]) => {
    const { type, member, through } = links[0]!;
    const subtype = typeof through === "object" ? through.owner : through;
    const indirect = !member && subtype !== undefined && subtype !== type && !subtype.startsWith("[");
    // That needs saying only where the source shows no use, or seems to guard it.
    const early = links.some((link) => link.whenVerified) && links.every((link) => link.whenVerified || link.guarded);
    return `${use}${indirect ? `, as a supertype of ${dotted(subtype)}` : ""}${early ? ", as soon as the class is verified" : ""}`;
  });
}
