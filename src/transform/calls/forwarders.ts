// The methods through which compilers make a call that the source makes directly.
import type { Member } from "../../classfile/class-file.js";
import { isMemberRef, type MemberName } from "../../classfile/constants.js";
import { descriptorOf, methodType } from "../../classfile/descriptors.js";
import { isInvoke } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import type { Draft } from "../draft.js";
import { isGeneratedMember } from "../remove/belongings.js";
import type { Call } from "./method-references.js";

const DEFAULTS = "$default";

/** What a call may stand for in the source. For a lambda's body, nothing. */
export function callsBehind(draft: Draft, call: MemberName): MemberName[] {
  if (call.name.endsWith(DEFAULTS)) return withoutDefaults(call);
  const accessed = accessedCall(draft, call);
  return accessed ? [accessed.member] : generatedMethod(draft, call) ? [] : [call];
}

/** Before Java 11, an inner class calls a private method or constructor through an accessor. */
export function accessedCall(draft: Draft, call: MemberName): Call | undefined {
  const accessor = /^(access\$|<init>)/.test(call.name) && generatedMethod(draft, call);
  if (!accessor) return undefined;
  const used: Call[] = [];
  forEachOperand(accessor, (member, op) => void (isMemberRef(member) && used.push({ op, member })));
  return used.length === 1 && isInvoke(used[0]!.op) ? used[0] : undefined;
}

function generatedMethod(draft: Draft, call: MemberName): Member | undefined {
  const own = call.name.includes("$") || call.name === "<init>" ? draft.own(call) : undefined;
  return own && isGeneratedMember(own) ? own : undefined;
}

/** Where arguments are left out, Kotlin calls a static twin that also takes the receiver, a mask and a marker. */
function withoutDefaults({ owner, name, descriptor }: MemberName): MemberName[] {
  const { parameters, result } = methodType(descriptor);
  const declarer = owner.replace(/\$DefaultImpls$/, "");
  const given = parameters.slice(0, -2);
  return [given, ...(given[0] === descriptorOf(declarer) ? [given.slice(1)] : [])].map((types) => ({
    owner: declarer,
    name: name.slice(0, -DEFAULTS.length),
    descriptor: `(${types.join("")})${result}`,
  }));
}
