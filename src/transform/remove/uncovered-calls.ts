// An override can have a narrower descriptor than the method that it overrides, as `accept(String)` has for
// `accept(T)`. When it is marked, its calls mean the inherited method, and compiling again would spell them so.
import { attributeOf } from "../../classfile/attributes.js";
import { isBridge, type Member } from "../../classfile/class-file.js";
import { editCode, type Edits } from "../../classfile/code-edit.js";
import type { Code } from "../../classfile/code.js";
import { classConstant, isMemberRef, isMethod, type MemberRef } from "../../classfile/constants.js";
import { classNameOf, methodType } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import { parseSignature, type TypeSignature } from "../../classfile/signatures.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { overriddenBy } from "../../program/resolution.js";
import type { Draft } from "../draft.js";
import { removalOfTarget } from "./dangling.js";
import { targetOfBridge } from "./overrides.js";

/** The inherited method with another descriptor that a call now means, if that is certain. */
export function uncoveredBy(draft: Draft, call: MemberRef): Member | undefined {
  const removal = isMethod(call) ? removalOfTarget(draft, call) : undefined;
  const override = removal?.asked && !("whole" in removal.element) && draft.own(removal.element);
  if (!override || isBridge(override) || draft.removalIn(override)) return undefined;
  const { after } = draft;
  const arity = methodType(call.descriptor).parameters.length;
  const bridges = draft
    .classOf(override)
    .membersNamed(call.name)
    .filter((each) => isBridge(each) && targetOfBridge(draft, each) === override);
  const [inherited] = bridges.flatMap((bridge) => overriddenBy(after, bridge)).filter((each) => !isBridge(each));
  // javac might choose another overload instead.
  const isRival = (other: Member): boolean =>
    isMethod(other) &&
    !draft.isRemoved(other) &&
    !bridges.some(({ descriptor }) => descriptor === other.descriptor) &&
    methodType(other.descriptor).parameters.length === arity;
  if (!inherited || after.lineage(call.owner).some((cls) => cls.membersNamed(call.name).some(isRival)))
    return undefined;
  return givesSameResult(after, override, inherited) ? inherited : undefined;
}

export function withUncoveredCalls(draft: Draft, code: Code): Code {
  const edits: Edits = new Map();
  code.instructions.forEach((instruction, index) => {
    const { constant } = instruction;
    const inherited = isMemberRef(constant) && uncoveredBy(draft, constant);
    if (!inherited) return;
    const { result } = methodType(constant.descriptor);
    const needsCast = result !== methodType(inherited.descriptor).result && code.instructions[index + 1]?.op !== Op.pop;
    edits.set(index, [
      { ...instruction, constant: { ...constant, descriptor: inherited.descriptor } },
      ...(needsCast ? [{ op: Op.checkcast, constant: classConstant(classNameOf(result)) }] : []),
    ]);
  });
  return editCode(code, edits);
}

/** False where the override narrowed the result, since its callers may rely on that. */
function givesSameResult(hierarchy: Hierarchy, override: Member, inherited: Member): boolean {
  const { result } = methodType(override.descriptor);
  if (result === methodType(inherited.descriptor).result) return true;
  const declared = parseSignature(attributeOf(inherited, "Signature") ?? "");
  if (!declared || declared.typeParameters.length > 0) return false;
  const seen = seenFrom(hierarchy, override.owner, inherited.owner, declared.types[0]!);
  return seen?.kind === "class" && seen.name === classNameOf(result);
}

/** What a type in a supertype's declarations stands for in the class itself. */
function seenFrom(hierarchy: Hierarchy, name: string, owner: string, type: TypeSignature): TypeSignature | undefined {
  if (name === owner) return type;
  const signatureOf = (of: string): string => attributeOf(hierarchy.find(of) ?? { attributes: [] }, "Signature") ?? "";
  const parent = hierarchy.find(name)?.supertypes.find((each) => hierarchy.isSubtype(each, owner));
  const inParent = parent === undefined ? undefined : seenFrom(hierarchy, parent, owner, type);
  if (inParent?.kind !== "variable") return inParent;
  const position = parseSignature(signatureOf(parent!))?.typeParameters.findIndex(
    (each) => each.name === inParent.name,
  );
  const extended = parseSignature(signatureOf(name))?.types.find(
    (each) => each.kind === "class" && each.name === parent,
  );
  return extended?.kind === "class" ? extended.args[position ?? -1] : undefined;
}
