import { Access, has } from "../../classfile/access.js";
import type { Member } from "../../classfile/class-file.js";
import { mapConstants } from "../../classfile/code-edit.js";
import { memberOf, pushDefault, type Code, type Instruction } from "../../classfile/code.js";
import { methodRef, type Constant, type MemberName } from "../../classfile/constants.js";
import {
  descriptorOf,
  isReference,
  javaMember,
  mapDescriptor,
  methodType,
  OBJECT,
} from "../../classfile/descriptors.js";
import { isInvoke, Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import { emptyBody, freshLambdaName, LAMBDA_ACCESS, newMethod } from "../bodies.js";
import type { Decision } from "../decisions.js";
import type { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { Eraser } from "../flow/eraser.js";
import { indexesIn, Statements } from "../flow/statements.js";
import { implementationOf } from "../usage.js";
import { argumentPurity } from "./argument-purity.js";
import { CallMatcher, type Match } from "./call-match.js";
import { replaceConstructions } from "./construction.js";
import { callsBehind } from "./forwarders.js";
import { instantiatedType, referencedCall, referenceTo } from "./method-references.js";

/** Stands for a removed constructor call until the eraser takes it. No Java class can have this name. */
const NOTHING = "<nothing>";

/** Returns the methods that it edited: they may now hold constants to fold. */
export function removeCalls(draft: Draft): Map<Member, Decision> {
  const edited = new Map<Member, Decision>();
  if (draft.job.profile.removeCalls.length === 0) return edited;
  const matcher = new CallMatcher(draft, draft.job.profile.removeCalls);
  const match: Match = (call) =>
    callsBehind(draft, call)
      .map((each) => matcher.match(each))
      .find(Boolean);
  for (const [method, selector] of matcher.callers(match)) {
    const original = draft.codeOf(method)!;
    const withoutReferences = mapConstants(original, (part) => withoutReference(draft, method, part, match));
    const code = draft.within(method, () => withoutCalls(draft, method, withoutReferences, match));
    if (code !== original)
      edited.set(method, draft.setCode(method, code, "rewritten", { text: `by remove-calls ${selector.text}` }));
  }
  return edited;
}

function withoutCalls(draft: Draft, method: Member, original: Code, match: Match): Code {
  const standIn = (call: Instruction): Instruction[] | undefined => {
    const { owner, descriptor } = memberOf(call);
    return (
      match(memberOf(call)) && [
        { op: Op.invokestatic, constant: methodRef(NOTHING, NOTHING, descriptor.replace(/V$/, descriptorOf(owner))) },
      ]
    );
  };
  const { code, unknown } = replaceConstructions(pruneCode(original), standIn);
  for (const call of unknown) {
    draft.job.log.report(
      "cannot-remove",
      `cannot remove the call of ${javaMember(memberOf(call))}: the object is made in a way that jstrip does not know`,
      { place: draft.placeOf(method, call.line) },
    );
  }
  const isRemoved = (call: MemberName): boolean =>
    call.owner === NOTHING || (call.name !== "<init>" && match(call) !== undefined);
  const calls = code.instructions.flatMap((instruction, index) =>
    isInvoke(instruction.op) && isRemoved(memberOf(instruction)) ? index : [],
  );
  if (calls.length === 0) return original;
  const statements = new Statements(code);
  // The condition of an `if` around the call is no argument: it still runs.
  let inArguments: Set<number> | undefined;
  const mayDropBranch = (index: number): boolean =>
    (inArguments ??= indexesIn(calls.map((call) => ({ start: statements.around(call).start, end: call })))).has(index);
  const eraser = new Eraser(code, statements.values, {
    ...argumentPurity(draft, statements),
    mayDropBranch,
  });
  for (const index of calls)
    eraser.erase(index, pushDefault(methodType(memberOf(code.instructions[index]!).descriptor).result));
  return eraser.finish();
}

/** A method reference to a removed call gets an empty method of its own class instead. */
function withoutReference(draft: Draft, method: Member, site: Constant, match: Match): Constant {
  const called = referencedCall(site)?.member;
  if (!called || !match(called) || site.kind !== "callSite") return site;
  const given = instantiatedType(site);
  const { result } = methodType(called.descriptor);
  // A primitive result is boxed by the lambda, so that a `Supplier<Boolean>` gives false and not null.
  const returned = given.result !== "V" && !isReference(result) && result !== "V" ? result : given.result;
  // It uses none of its arguments, so it need name no class that may be absent at run time.
  const descriptor = mapDescriptor(
    `(${[...methodType(site.descriptor).parameters, ...given.parameters].join("")})${returned}`,
    () => OBJECT,
  ).replace(/\[+(?=L)/g, "");
  const cls = draft.classOf(method);
  const added = draft.addedMethods.get(cls.name) ?? [];
  const name = freshLambdaName(
    "empty",
    (each) => cls.membersNamed(each).length > 0 || added.some((other) => other.name === each),
  );
  const header = { owner: cls.name, name, descriptor, access: LAMBDA_ACCESS };
  draft.addMethod(newMethod(header, emptyBody(header)));
  return referenceTo(site, {
    ...methodRef(cls.name, name, descriptor),
    kind: has(cls, Access.interface) ? "interfaceMethod" : "method",
  });
}

/** The empty methods of references that have since gone themselves. */
export function dropUnusedStandIns(draft: Draft): void {
  for (const [owner, added] of draft.addedMethods) {
    const used = new Set<string | undefined>();
    for (const method of draft.program.classes.get(owner)!.methods) {
      if (!draft.isRemoved(method))
        forEachOperand(draft.current(method), (constant) => void used.add(implementationOf(constant)?.member.name));
    }
    draft.addedMethods.set(
      owner,
      added.filter(({ name, access }) => access !== LAMBDA_ACCESS || used.has(name)),
    );
  }
}
