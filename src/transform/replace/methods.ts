// A replacement and its target swap bodies. The replacement is then removed like any marked method, and takes the
// target's old lambdas and local classes along.
import { Access, has } from "../../classfile/access.js";
import { textOf } from "../../classfile/annotations.js";
import { attributeOf, editAttribute, withAttribute } from "../../classfile/attributes.js";
import { withAttributes, type ClassFile, type Member } from "../../classfile/class-file.js";
import { settle } from "../../classfile/class-writer.js";
import { mapConstants } from "../../classfile/code-edit.js";
import { isMemberRef, isMethod, type Constant, type MemberName } from "../../classfile/constants.js";
import { javaMember } from "../../classfile/descriptors.js";
import { forEachOperand } from "../../classfile/references.js";
import { didYouMean } from "../../diagnostics/nearest.js";
import { groupBy } from "../../program/multimap.js";
import { mapClasses, type Program } from "../../program/program.js";
import { freshLambdaName } from "../bodies.js";
import type { Job } from "../job.js";
import { describeMarker, placeOfMarker, type Marker } from "../mark/markers.js";
import { rewritten } from "../mend/rewrite.js";
import { isGeneratedMember } from "../remove/belongings.js";
import { implementationOf } from "../usage.js";
import { renameClasses } from "./renaming.js";

export interface MethodSwap {
  readonly marker: Marker;
  readonly replacement: Member;
  readonly target: Member;
}

/** Checked whether or not the condition holds, so that a typo shows in every build. */
export function targetMethodOf(marker: Marker, { log }: Job): Member | undefined {
  const { cls } = marker;
  const replacement = marker.member!;
  const name = textOf(marker.annotation, "value") ?? "";
  const target = cls.member(name, replacement.descriptor);
  const refuse = (problem: string, help?: string): undefined =>
    void log.report("replaces", `${describeMarker(marker)}: ${problem}`, { place: placeOfMarker(marker), help });
  if (!target || target === replacement || name.startsWith("<")) {
    const overloads = cls.membersNamed(name).filter((other) => isMethod(other) && other !== replacement);
    const help =
      overloads.length > 0
        ? `give it the parameter and result types of ${overloads.map(javaMember).join(" or ")}`
        : didYouMean(
            name,
            cls.methods.map((method) => method.name),
          );
    return refuse(`its class has no other method ${name} with the same parameter and result types`, help);
  }
  if (has(target, Access.static) !== has(replacement, Access.static))
    return refuse("one of the two is static and the other is not");
  return has(target, Access.abstract | Access.native) || has(replacement, Access.abstract | Access.native)
    ? refuse("both must have a body")
    : target;
}

export function swapMethods(program: Program, swaps: readonly MethodSwap[], job: Job): Program {
  if (swaps.length === 0) return program;
  const byOwner = groupBy(swaps, ({ target }) => target.owner);
  const lambdas = new Map([...byOwner].map(([owner, own]) => [owner, lambdaNames(program.classes.get(owner)!, own)]));
  const swapped = mapClasses(program, (cls) => {
    const own = byOwner.get(cls.name);
    const place = attributeOf(cls, "EnclosingMethod")?.owner ?? "";
    const around = byOwner.get(place);
    const moved = around ? followEnclosingMethod(callingTarget(cls, around), around, lambdas.get(place)!) : cls;
    return own ? rewritten(swapBodies(moved, own, lambdas.get(cls.name)!), job.log) : settle(moved);
  });
  return renameClasses(swapped, localClassNames(program, swaps), job);
}

/** javac's `lambda$name$0` and Kotlin's `name$lambda$0`. */
function lambdaNames(cls: ClassFile, swaps: readonly MethodSwap[]): Map<string, string> {
  const names = new Map<string, string>();
  const taken = new Set(cls.methods.map(({ name }) => name));
  for (const { replacement, target } of swaps) {
    for (const { name } of cls.methods) {
      if (
        names.has(name) ||
        !(name.startsWith(`lambda$${replacement.name}$`) || name.startsWith(`${replacement.name}$lambda`))
      )
        continue;
      names.set(
        name,
        freshLambdaName(target.name, (each) => taken.has(each)),
      );
      taken.add(names.get(name)!);
    }
  }
  return names;
}

/** Kotlin and Scala name a local class after its method. */
function localClassNames({ classes }: Program, swaps: readonly MethodSwap[]): Map<string, string> {
  const names = new Map<string, string>();
  for (const { replacement, target } of swaps) {
    const prefix = `${target.owner}$${replacement.name}$`;
    let number = 0;
    for (const name of [...classes.keys()].filter(
      (each) => each.startsWith(prefix) && /^\d+$/.test(each.slice(prefix.length)),
    )) {
      do number++;
      while (classes.has(`${target.owner}$${target.name}$${number}`));
      names.set(name, `${target.owner}$${target.name}$${number}`);
    }
  }
  return names;
}

const sameMethod = (a: Omit<MemberName, "owner">, b: Member): boolean =>
  a.name === b.name && a.descriptor === b.descriptor;

function swapBodies(cls: ClassFile, swaps: readonly MethodSwap[], lambdas: ReadonlyMap<string, string>): ClassFile {
  // In these, a call of a replacement that holds is a call of its target.
  const moving = new Set(swaps.flatMap(({ replacement }) => [...withLambdas(cls, replacement)]));
  const methods = cls.methods.map((method) => {
    const source =
      swaps.find(({ target }) => target === method)?.replacement ??
      swaps.find(({ replacement }) => replacement === method)?.target ??
      method;
    const original = attributeOf(source, "Code");
    if (!original) return method;
    const retargets = moving.has(source);
    const code = mapConstants(original, (part) => {
      if (!isMemberRef(part) || part.owner !== cls.name) return part;
      const name =
        lambdas.get(part.name) ??
        swaps.find(({ replacement }) => retargets && sameMethod(part, replacement))?.target.name;
      return name === undefined ? part : { ...part, name };
    });
    const edited =
      source === method && code === original
        ? method
        : withAttributes(method, withAttribute(method.attributes, "Code", code));
    return lambdas.has(method.name) ? { ...edited, name: lambdas.get(method.name)! } : edited;
  });
  return cls.with({ methods });
}

/** A method and its lambdas. Their names do not tell: ecj only numbers them. */
function withLambdas(cls: ClassFile, method: Member): Set<Member> {
  const bodies = new Set([method]);
  for (const body of bodies) {
    forEachOperand(body, (constant) => {
      const used = implementationOf(constant)?.member;
      const lambda = used?.owner === cls.name && cls.member(used.name, used.descriptor);
      if (lambda && isGeneratedMember(lambda)) bodies.add(lambda);
    });
  }
  return bodies;
}

/** A local class of a replacement calls the target instead, as a Kotlin coroutine's must in order to resume it. */
function callingTarget(cls: ClassFile, swaps: readonly MethodSwap[]): ClassFile {
  const enclosing = attributeOf(cls, "EnclosingMethod")?.method;
  const swap = enclosing && swaps.find(({ replacement }) => sameMethod(enclosing, replacement));
  if (!swap) return cls;
  const { replacement, target } = swap;
  const retarget = (part: Constant): Constant =>
    isMemberRef(part) && part.owner === target.owner && sameMethod(part, replacement)
      ? { ...part, name: target.name }
      : part;
  const methods = cls.methods.map((method) =>
    withAttributes(
      method,
      editAttribute(method.attributes, "Code", (code) => mapConstants(code, retarget)),
    ),
  );
  return cls.with({ methods });
}

function followEnclosingMethod(
  cls: ClassFile,
  swaps: readonly MethodSwap[],
  lambdas: ReadonlyMap<string, string>,
): ClassFile {
  const attributes = editAttribute(cls.attributes, "EnclosingMethod", (place) => {
    const { method } = place;
    if (!method) return place;
    const other =
      swaps.find(({ replacement }) => sameMethod(method, replacement))?.target ??
      swaps.find(({ target }) => sameMethod(method, target))?.replacement;
    const name = other?.name ?? lambdas.get(method.name);
    return name === undefined ? place : { ...place, method: { ...method, name } };
  });
  return cls.with({ attributes });
}
