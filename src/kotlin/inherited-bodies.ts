// Without JVM default methods, a class inherits an interface's body through a generated method that calls it in
// `DefaultImpls`. When that body or its interface goes, the method has to call the one that it uncovers.
import { attributeOf } from "../classfile/attributes.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import { editCode, type Edits } from "../classfile/code-edit.js";
import { newCode, returnOf, typedOp, type Code, type Instruction } from "../classfile/code.js";
import { isMemberRef, memberKey, methodRef, type MemberName } from "../classfile/constants.js";
import { methodType, slotsOf } from "../classfile/descriptors.js";
import { Op } from "../classfile/opcodes.js";
import type { Program } from "../program/program.js";
import { defaultImplsOf, interfaceOfImpls, withReceiver } from "./declarations.js";
import { forwardedTo, hierarchyOf, methodWithBody } from "./generated.js";

/** New code for a twin of something removed, if it should stay and call another body; otherwise undefined. */
export function inheritedCodeOf(
  program: Program,
  twin: Member,
  isRemoved: (member: MemberName) => boolean,
): Code | undefined {
  const code = twin.descriptor.startsWith("(") && !twin.name.includes("$") && attributeOf(twin, "Code");
  if (!code) return undefined;
  const override = methodWithBody(program, twin);
  if (override) {
    // The classes that kotlinc compiles later call this one, whichever interface has the body.
    const body = uncoveredBody(program, program.classes.get(override.owner)!, override, isRemoved);
    return body && forwardingCode(twin, body);
  }
  const target = forwardedTo(program, twin);
  const lost = target && interfaceOfImpls(program, program.classes.get(target.owner)!);
  if (!lost) return undefined;
  const owner = program.classes.get(twin.owner)!;
  const descriptor = target.descriptor.replace(`L${lost.name};`, "");
  const body = uncoveredBody(program, interfaceOfImpls(program, owner) ?? owner, { ...twin, descriptor }, isRemoved);
  if (!body) return undefined;

  const edits: Edits = new Map();
  code.instructions.forEach(({ op, constant }, at) => {
    // The verifier needs no cast to an interface.
    if (op === Op.checkcast && constant?.kind === "class" && constant.name === lost.name && at === 1) edits.set(at, []);
    else if (isMemberRef(constant) && memberKey(constant) === memberKey(target))
      edits.set(at, [{ op, constant: methodRef(body.owner, body.name, body.descriptor) }]);
  });
  return editCode(code, edits);
}

function forwardingCode(method: Member, { owner, name, descriptor }: Member): Code {
  const { parameters, result } = methodType(descriptor);
  const instructions: Instruction[] = [];
  let slots = 0;
  for (const type of parameters) {
    instructions.push({ op: typedOp(Op.iload, type), local: slots });
    slots += slotsOf(type);
  }
  instructions.push({ op: Op.invokestatic, constant: methodRef(owner, name, descriptor) }, returnOf(result));
  return newCode(method, Math.max(slots, slotsOf(result)), instructions);
}

/** The body of the one most specific interface that still declares the method. */
function uncoveredBody(
  program: Program,
  heir: ClassFile,
  { name, descriptor }: MemberName,
  isRemoved: (member: MemberName) => boolean,
): Member | undefined {
  const hierarchy = hierarchyOf(program);
  const declaring = hierarchy.ancestry(heir.name).interfaces.filter((cls) => {
    const method = cls.member(name, descriptor);
    return method && !isRemoved(method);
  });
  const [nearest, rival] = declaring.filter(
    (cls) => !declaring.some((other) => other !== cls && hierarchy.isSubtype(other.name, cls.name)),
  );
  const body = nearest && defaultImplsOf(program, nearest)?.member(name, withReceiver(descriptor, nearest.name));
  return body && !rival && !isRemoved(body) ? body : undefined;
}
