// The code that takes the place of a body or of a dangling use.
import { Access } from "../classfile/access.js";
import type { Member } from "../classfile/class-file.js";
import {
  newCode,
  push,
  pushDefault,
  returnOf,
  type Code,
  type Instruction,
  type MethodHeader,
} from "../classfile/code.js";
import { classConstant, methodRef, stringConstant } from "../classfile/constants.js";
import { methodType } from "../classfile/descriptors.js";
import { Op } from "../classfile/opcodes.js";
import type { Job } from "./job.js";

export const THROW_STACK = 3;

export function throwNew(type: string, message: string): Instruction[] {
  return [
    { op: Op.new, constant: classConstant(type) },
    { op: Op.dup },
    push(stringConstant(message)),
    { op: Op.invokespecial, constant: methodRef(type, "<init>", "(Ljava/lang/String;)V") },
    { op: Op.athrow },
  ];
}

/** The message never names what was removed. */
export function throwUnsupported({ profile }: Job): Instruction[] {
  const build = profile.name === undefined ? "this build" : `the "${profile.name}" build`;
  return throwNew("java/lang/UnsupportedOperationException", `Not available in ${build}`);
}

export function stubBody(method: MethodHeader, job: Job, line?: number): Code {
  return newCode(
    method,
    THROW_STACK,
    throwUnsupported(job).map((instruction) => ({ ...instruction, line })),
  );
}

export function emptyBody(method: MethodHeader): Code {
  const { result } = methodType(method.descriptor);
  return newCode(method, 2, [...pushDefault(result), returnOf(result)]);
}

export function newMethod(header: MethodHeader, code: Code): Member {
  return { ...header, attributes: [{ name: "Code", value: code }] };
}

export const LAMBDA_ACCESS = Access.private | Access.static | Access.synthetic;

/** A name for a lambda's body that no member of these names has. */
export function freshLambdaName(method: string, isTaken: (name: string) => boolean): string {
  const base = method === "<init>" ? "new" : method === "<clinit>" ? "static" : method;
  for (let n = 0; ; n++) if (!isTaken(`lambda$${base}$${n}`)) return `lambda$${base}$${n}`;
}
