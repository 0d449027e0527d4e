// Method references, seen as calls.
import { ReferenceKind, type Constant, type Dynamic, type MemberRef } from "../../classfile/constants.js";
import { classNameOf, methodType } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import { HANDLE_OPS } from "../../program/linking.js";
import { implementationOf } from "../usage.js";

export interface Call {
  readonly op: number;
  readonly member: MemberRef;
}

/** The parameter and result types that the lambda has at this place, with type variables filled in. */
export function instantiatedType({ args }: Dynamic): ReturnType<typeof methodType> {
  return methodType((args[2] as { descriptor: string }).descriptor);
}

/** A call names the type of its receiver, but javac's reference names the class that declares the method. */
export function referencedCall(site: Constant): Call | undefined {
  const handle = implementationOf(site);
  if (!handle || site.kind !== "callSite") return undefined;
  const op = HANDLE_OPS[handle.referenceKind]!;
  const [receiver] = [...methodType(site.descriptor).parameters, ...instantiatedType(site).parameters];
  const isVirtual = (op === Op.invokevirtual || op === Op.invokeinterface) && receiver?.startsWith("L");
  return { op, member: isVirtual ? { ...handle.member, owner: classNameOf(receiver!) } : handle.member };
}

/** The same reference, to a static method that takes the receiver first. */
export function referenceTo(site: Dynamic, member: MemberRef): Dynamic {
  // What a lambda captures for a static method must have exactly the types of its parameters.
  const { parameters, result } = methodType(site.descriptor);
  const captured = methodType(member.descriptor).parameters.slice(0, parameters.length);
  return {
    ...site,
    descriptor: `(${captured.join("")})${result}`,
    args: site.args.with(1, { kind: "handle", referenceKind: ReferenceKind.invokeStatic, member }),
  };
}
