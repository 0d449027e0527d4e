// The methods through which compilers make a call that the source makes directly.
import { isMemberRef, type MemberName } from "../../classfile/constants.js";
import { descriptorOf, methodType } from "../../classfile/descriptors.js";
import { forEachOperand } from "../../classfile/references.js";
import type { Draft } from "../draft.js";
import { isGeneratedMember } from "../remove/belongings.js";

const DEFAULTS = "$default";

/** What a call may stand for in the source. For a lambda's body, nothing. */
export function callsBehind(draft: Draft, call: MemberName): MemberName[] {
  if (call.name.endsWith(DEFAULTS)) return withoutDefaults(call);
  const generated = call.name.includes("$") || call.name === "<init>" ? draft.own(call) : undefined;
  if (!generated || !isGeneratedMember(generated)) return [call];
  // Before Java 11, an inner class calls a private method through an accessor.
  const used: MemberName[] = [];
  forEachOperand(generated, (constant) => void (isMemberRef(constant) && used.push(constant)));
  return /^(access\$|<init>)/.test(generated.name) && used.length === 1 ? used : [];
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
