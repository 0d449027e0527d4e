// Finds the references that would fail to link. Most methods have none, so their code is scanned and not decoded.
import { Access, has } from "../../classfile/access.js";
import { attributeOf } from "../../classfile/attributes.js";
import { isBridge, type ClassFile, type Member } from "../../classfile/class-file.js";
import { Tag, type Constant } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import { LINKAGE_ERRORS, type BrokenLink, type Fault } from "./broken-link.js";
import { declarationLinks } from "./declarations.js";
import { guardsOf } from "./guards.js";
import type { Linker } from "./linker.js";
import { forEachVerifierLoad } from "./verifier-loads.js";

type Resolve = (op: number, constant: Constant) => readonly Fault[];

export function brokenLinksOf(linker: Linker, user: ClassFile): BrokenLink[] {
  const resolve = resolverFor(linker, user);
  // Catch types and the verifier matter only where some class is out of reach.
  const lacksClass = user.edited || namesUnreachableClass(linker, user);
  const suspects = user.methods.filter((method) => {
    let suspect = lacksClass;
    forEachOperand(method, (constant, op) => (suspect ||= resolve(op, constant).length > 0));
    return suspect;
  });
  const inCode = suspects.flatMap((method) => codeLinks(linker, user, method, resolve, lacksClass));
  // In an abstract class javac may write a bridge to an abstract method. Each concrete subclass overrides the bridge.
  const isReal = ({ kind, method }: BrokenLink): boolean =>
    !(kind === "abstract" && isBridge(method!) && has(user, Access.abstract));
  return [...declarationLinks(linker, user), ...inCode.filter(isReal)];
}

/** Looks only where code gets its types from. Annotation types are often absent, and never matter. */
function namesUnreachableClass(linker: Linker, user: ClassFile): boolean {
  const { pool } = user;
  for (let i = 1; i < pool.count; i++) {
    const tag = pool.tag(i);
    if (tag === Tag.Class && linker.resolveClass(user, pool.className(i))) return true;
    if (tag === Tag.NameAndType && !linker.loadsAll(pool.nameAndType(i).descriptor)) return true;
  }
  return !user.methods.every(({ descriptor }) => linker.loadsAll(descriptor));
}

/** A class uses most constants several times, and nearly always with one instruction. */
function resolverFor(linker: Linker, user: ClassFile): Resolve {
  const known = new Map<Constant, { op: number; faults: Fault[] }>();
  return (op, constant) => {
    if (known.get(constant)?.op !== op) known.set(constant, { op, faults: linker.resolve(user, op, constant) });
    return known.get(constant)!.faults;
  };
}

function codeLinks(
  linker: Linker,
  user: ClassFile,
  method: Member,
  resolve: Resolve,
  lacksClass: boolean,
): BrokenLink[] {
  const code = attributeOf(method, "Code");
  if (!code) return [];
  const links: BrokenLink[] = [];
  const add = (fault: Fault, index: number, how: Pick<BrokenLink, "guarded" | "whenVerified">): void =>
    void links.push({ ...fault, user, method, line: code.instructions[index]!.line, ...how });

  const isGuarded = guardsOf(code);
  code.instructions.forEach(({ op, constant }, index) => {
    // Java 8 wraps whatever goes wrong at a call site.
    const wrapped = op === Op.invokedynamic && linker.release <= 8;
    for (const fault of constant ? resolve(op, constant) : [])
      add(fault, index, { guarded: isGuarded(index, wrapped ? "BootstrapMethodError" : LINKAGE_ERRORS[fault.kind]) });
  });
  if (!lacksClass) return links;

  for (const { type, target } of code.handlers) {
    const fault = type === undefined ? undefined : linker.resolveClass(user, type);
    if (fault) add(fault, target, { whenVerified: fault.kind !== "inaccessible-class" });
  }
  forEachVerifierLoad(linker.hierarchy, code, method.descriptor, (name, index) => {
    const fault = linker.load(name);
    if (fault) add(fault, index, { whenVerified: true });
  });
  return links;
}
