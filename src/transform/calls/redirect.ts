import { Access, has } from "../../classfile/access.js";
import type { ClassFile, Member } from "../../classfile/class-file.js";
import { editCode, mapConstants, type Edits } from "../../classfile/code-edit.js";
import { memberOf, popOf, type Code, type Instruction } from "../../classfile/code.js";
import { isMethod, type MemberRef } from "../../classfile/constants.js";
import {
  classNameOf,
  descriptorOf,
  dotted,
  isReference,
  javaMember,
  javaType,
  methodType,
  OBJECT,
  type MethodType,
} from "../../classfile/descriptors.js";
import { isInvoke, Op } from "../../classfile/opcodes.js";
import type { Redirect } from "../../config/section.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { didYouMean } from "../../diagnostics/nearest.js";
import { canAccessClass, canAccessMember } from "../../program/linking.js";
import { resolved } from "../../program/resolution.js";
import type { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { classNamed } from "../mark/selection.js";
import { isInFamily } from "../replace/renaming.js";
import { CallMatcher, type Match } from "./call-match.js";
import { replaceConstructions } from "./construction.js";
import { accessedCall } from "./forwarders.js";
import { referencedCall, referenceTo, type Call } from "./method-references.js";

const FIRST_VERSION_WITH_STATIC_INTERFACE_CALLS = 52;

export function redirectCalls(draft: Draft): void {
  const { redirect } = draft.job.profile;
  if (redirect.length === 0) return;
  const targets = new Map(redirect.map((rule) => [rule.from, { rule, ...targetOf(draft, rule) }]));
  const matcher = new CallMatcher(draft, [...targets.keys()]);
  const match: Match = (call) => matcher.match(accessedCall(draft, call)?.member ?? call);
  for (const method of matcher.callers(match).keys()) {
    // An accessor stays as it is, since the target's own class may need it. Its callers are redirected instead.
    if (accessedCall(draft, method)) continue;
    let text: string | undefined;
    /** The static method that takes the place of a call, if one does. */
    const shimFor = (written: Call): MemberRef | undefined => {
      const accessed = accessedCall(draft, written.member);
      const { op, member } = accessed ?? written;
      const target = targets.get(matcher.match(member)!);
      // A shim that made the call again for `super.m()` would reach the override that it came from.
      const caller = accessed ? written.member.owner : method.owner;
      const isSuperCall = op === Op.invokespecial && member.name !== "<init>" && member.owner !== caller;
      if (!target || isSuperCall || isInFamily(method.owner, target.cls.name)) return undefined;
      text ??= `by redirect ${target.rule.from.text} = ${target.rule.toClass}#${target.rule.toMethod}`;
      return fittingMethod(draft, method, op, member, target);
    };
    const code = draft.within(method, () => redirected(draft, method, draft.codeOf(method)!, shimFor));
    if (text !== undefined) draft.setCode(method, code, "rewritten", { text });
  }
}

interface Target {
  readonly rule: Redirect;
  readonly cls: ClassFile;
  readonly methods: readonly Member[];
}

function targetOf({ hierarchy }: Draft, { from, toClass, toMethod }: Redirect): Omit<Target, "rule"> {
  const cls = classNamed(toClass, (name) => hierarchy.find(name));
  const refuse = (problem: string, help?: string): never =>
    fail("redirect", `cannot redirect ${from.text} to ${toClass}#${toMethod}: ${problem}`, { place: from.place, help });
  if (!cls)
    return refuse(
      "the class is not in the input, on the classpath or in the JDK",
      didYouMean(toClass, [...hierarchy.classes.keys()].map(dotted)),
    );
  const statics = cls.methods.filter(
    (method) => has(method, Access.static) && isMethod(method) && method.name !== "<clinit>",
  );
  const methods = statics.filter(({ name }) => name === toMethod);
  return methods.length > 0
    ? { cls, methods }
    : refuse(
        "the class has no static method of that name",
        didYouMean(
          toMethod,
          statics.map(({ name }) => name),
        ),
      );
}

function fittingMethod(
  draft: Draft,
  user: Member,
  op: number,
  call: MemberRef,
  { rule, cls, methods }: Target,
): MemberRef {
  const { hierarchy } = draft;
  const declared = methodType(call.descriptor);
  const isConstructor = call.name === "<init>";
  const wanted: MethodType = {
    parameters:
      op === Op.invokestatic || isConstructor
        ? declared.parameters
        : [descriptorOf(call.owner), ...declared.parameters],
    result: isConstructor ? descriptorOf(call.owner) : declared.result,
  };
  const isAssignable = (from: string, to: string): boolean => {
    if (from === to || !isReference(from) || !isReference(to)) return from === to;
    if (from.startsWith("[") && to.startsWith("[")) return isAssignable(from.slice(1), to.slice(1));
    return classNameOf(to) === OBJECT || hierarchy.isSubtype(classNameOf(from), classNameOf(to));
  };
  const accepts = ({ parameters }: MethodType, given: readonly string[]): boolean =>
    parameters.length === given.length && given.every((type, i) => isAssignable(type, parameters[i]!));
  const fitting = methods.filter(
    ({ descriptor }) =>
      accepts(methodType(descriptor), wanted.parameters) &&
      (wanted.result === "V" || isAssignable(methodType(descriptor).result, wanted.result)),
  );
  const best = fitting.find((one) =>
    fitting.every((other) => accepts(methodType(other.descriptor), methodType(one.descriptor).parameters)),
  );

  const from = draft.classOf(user);
  const refuse = (problem: string, help: string): never =>
    fail(
      "redirect",
      `cannot redirect ${javaMember(resolved(hierarchy, call) ?? call)} to ${rule.toClass}#${rule.toMethod}: ${problem}`,
      { place: draft.placeOf(user), help },
    );
  if (!best) {
    const declaration = `static ${javaType(wanted.result)} ${rule.toMethod}(${wanted.parameters.map(javaType).join(", ")})`;
    return refuse(
      fitting.length > 1 ? "several of its overloads fit" : "the target does not fit",
      `declare it as ${declaration}`,
    );
  }
  if (!canAccessClass(from, cls) || !canAccessMember(hierarchy, from, best, cls.name))
    refuse(`${dotted(from.name)} cannot access the target`, "make it and its class public");
  const isInterface = has(cls, Access.interface);
  if (isInterface && from.major < FIRST_VERSION_WITH_STATIC_INTERFACE_CALLS)
    refuse(`${dotted(from.name)} is too old to call an interface's static method`, "move the target into a class");
  return {
    kind: isInterface ? "interfaceMethod" : "method",
    owner: cls.name,
    name: best.name,
    descriptor: best.descriptor,
  };
}

function redirected(
  draft: Draft,
  method: Member,
  original: Code,
  shimFor: (call: Call) => MemberRef | undefined,
): Code {
  const callOf = (instruction: Instruction): Instruction[] | undefined => {
    const call = memberOf(instruction);
    const shim = shimFor({ op: instruction.op, member: call });
    if (!shim) return undefined;
    const { parameters, result } = methodType(shim.descriptor);
    const invoke = { op: Op.invokestatic, constant: shim };
    if (call.name !== "<init>") return [invoke, ...(call.descriptor.endsWith(")V") ? popOf(result) : [])];
    // The accessor of a constructor takes further arguments, which are always null.
    return [...methodType(call.descriptor).parameters.slice(parameters.length).flatMap(popOf), invoke];
  };
  const code = pruneCode(original);
  const edits: Edits = new Map();
  code.instructions.forEach((instruction, index) => {
    const replacement = isInvoke(instruction.op) && memberOf(instruction).name !== "<init>" && callOf(instruction);
    if (replacement) edits.set(index, replacement);
  });
  const made = replaceConstructions(editCode({ ...code, maxStack: code.maxStack + 2 }, edits), callOf);
  for (const call of made.unknown) {
    draft.job.log.report(
      "redirect",
      `cannot redirect ${javaMember(memberOf(call))}: the object is made in a way that jstrip does not know`,
      { place: draft.placeOf(method, call.line) },
    );
  }
  return mapConstants(made.code, (site) => {
    const call = referencedCall(site);
    const shim = call && shimFor(call);
    return shim && site.kind === "callSite" ? referenceTo(site, shim) : site;
  });
}
