// Java 9 and 17 narrowed the return types of some buffer methods. javac writes the narrow type whatever the target, and
// an older JVM then finds no such method. The wide one links everywhere.
import { attributeOf, withAttribute } from "../../classfile/attributes.js";
import { withAttributes, type ClassFile, type Member } from "../../classfile/class-file.js";
import { settle } from "../../classfile/class-writer.js";
import { editCode, type Edits } from "../../classfile/code-edit.js";
import { classConstant, isDynamic, type Constant, type Dynamic, type MemberRef } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import { mapClasses, type Program } from "../../program/program.js";

const NARROWINGS = [
  {
    since: 9,
    owners: ["Byte", "MappedByte", "Char", "Short", "Int", "Long", "Float", "Double"],
    methods: ["position(I)", "limit(I)", "mark()", "reset()", "clear()", "flip()", "rewind()"],
    wide: "Buffer",
  },
  {
    since: 17,
    owners: ["MappedByte"],
    methods: ["slice()", "slice(II)", "duplicate()", "compact()"],
    wide: "ByteBuffer",
  },
];
const SERIALIZABLE_LAMBDA = 1;

export function mendBufferCalls(program: Program, lowestRelease: number): Program {
  if (NARROWINGS.every(({ since }) => since <= lowestRelease)) return program;
  return mapClasses(program, (cls) => mendClass(cls, lowestRelease));
}

/** The call as that release has it, if a later one narrowed its return type. */
export function widenedBufferCall(call: MemberRef, release: number): MemberRef | undefined {
  const { owner, name, descriptor } = call;
  if (!owner.startsWith("java/nio/") || !descriptor.endsWith("Buffer;")) return undefined;
  const parameters = descriptor.slice(0, descriptor.indexOf(")") + 1);
  const narrowing = NARROWINGS.find(
    ({ since, owners, methods }) =>
      since > release &&
      methods.includes(name + parameters) &&
      owners.some((type) => descriptor === `${parameters}Ljava/nio/${type}Buffer;`),
  );
  return narrowing && { ...call, descriptor: `${parameters}Ljava/nio/${narrowing.wide};` };
}

function mendClass(cls: ClassFile, release: number): ClassFile {
  if (!cls.edited && !cls.pool.mayHold("java/nio/")) return cls;
  const mended = cls.with({ methods: cls.methods.map((method) => mendMethod(method, release)) });
  return mended === cls ? cls : settle(mended);
}

function mendMethod(method: Member, release: number): Member {
  let affected = false;
  forEachOperand(method, (constant) => (affected ||= widened(constant, release) !== undefined));
  const code = affected ? attributeOf(method, "Code") : undefined;
  if (!code) return method;
  const edits: Edits = new Map();
  code.instructions.forEach(({ op, constant }, i) => {
    const wide = constant && widened(constant, release);
    if (!wide) return;
    // The lambda factory casts by itself.
    const needsCast = constant.kind === "method" && code.instructions[i + 1]?.op !== Op.pop;
    const cast = needsCast ? [{ op: Op.checkcast, constant: classConstant(returnedClass(constant)) }] : [];
    edits.set(i, [{ op, constant: wide }, ...cast]);
  });
  return withAttributes(method, withAttribute(method.attributes, "Code", editCode(code, edits)));
}

function returnedClass({ descriptor }: MemberRef): string {
  return descriptor.slice(descriptor.indexOf(")") + ")L".length, -1);
}

function widened(constant: Constant, release: number): Constant | undefined {
  if (constant.kind === "method") return widenedBufferCall(constant, release);
  return isDynamic(constant) ? widenedMethodReference(constant, release) : undefined;
}

function widenedMethodReference(site: Dynamic, release: number): Dynamic | undefined {
  const [, handle, , flags] = site.args;
  if (site.bootstrap.member.owner !== "java/lang/invoke/LambdaMetafactory" || handle?.kind !== "handle")
    return undefined;
  // A serialized lambda names its method, and `$deserializeLambda$` would no longer know it.
  if (flags?.kind === "int" && flags.value & SERIALIZABLE_LAMBDA) return undefined;
  const member = widenedBufferCall(handle.member, release);
  return member && { ...site, args: site.args.with(1, { ...handle, member }) };
}
