// Takes removed types out of a method's stack map and its tables of variables.
import { Access, has } from "../../classfile/access.js";
import { mapFrames } from "../../classfile/code-edit.js";
import {
  targetsOf,
  Verify,
  type Code,
  type Frame,
  type LocalVariable,
  type VerificationType,
} from "../../classfile/code.js";
import { classesIn, elementClass, mapDescriptor, OBJECT } from "../../classfile/descriptors.js";
import { frameAfter, simulateFrames } from "../../classfile/frame-simulation.js";
import { fallsThrough } from "../../classfile/opcodes.js";
import type { Draft } from "../draft.js";
import type { AnnotationMender } from "./annotations.js";
import { isGone, keepOnly, mapOrDrop, nearestKeptSuperclass } from "./gone.js";
import { mendSignature } from "./supertypes.js";

const THROWABLE = "java/lang/Throwable";

export function mendCodeTables(draft: Draft, original: Code, annotations: AnnotationMender): Code {
  const code = mendFrames(draft, original);
  const variables = keepOnly(code.variables, ({ type }) => !classesIn(type).some((name) => isGone(draft, name)));
  const isDeclared = (generic: LocalVariable): boolean =>
    variables.some(({ start, end, slot }) => start === generic.start && end === generic.end && slot === generic.slot);
  const genericVariables = mapOrDrop(code.genericVariables, (variable) => {
    const type = isDeclared(variable) ? mendSignature(draft, variable.type, false) : undefined;
    return type === variable.type ? variable : type === undefined ? undefined : { ...variable, type };
  });
  const typeAnnotations = annotations.typeAnnotations(code.typeAnnotations);
  const isSame =
    variables === code.variables &&
    genericVariables === code.genericVariables &&
    typeAnnotations === code.typeAnnotations;
  return isSame ? code : { ...code, variables, genericVariables, typeAnnotations };
}

/**
 * No instance of a removed class can exist, so a slot of that type holds null, and the null type fits every use of it.
 * A removed interface, or a library's class, can have subtypes that stay: where one flows in, the slot widens instead.
 */
function mendFrames(draft: Draft, code: Code): Code {
  const isRemoved = (type: VerificationType): type is string =>
    typeof type === "string" && isGone(draft, elementClass(type) ?? "");
  const removed = code.instructions.flatMap(({ frame }) =>
    frame ? [...frame.locals, ...frame.stack].filter(isRemoved) : [],
  );
  if (removed.length === 0) return code;
  const isCaught = new Set(code.handlers.map(({ target }) => target));
  const widened = new Set<string>();
  const mend = (): Code =>
    mapFrames(code, (frame, index) => {
      const mendPart = (part: keyof Frame): VerificationType[] =>
        frame[part].map((type, slot) => {
          if (!isRemoved(type)) return type;
          if (!widened.has(`${index} ${part} ${slot}`)) return Verify.null;
          const wider = type.startsWith("[")
            ? mapDescriptor(type, (name) => nearestKeptSuperclass(draft, name))
            : nearestKeptSuperclass(draft, type);
          return wider === OBJECT && part === "stack" && isCaught.has(index) ? THROWABLE : wider;
        });
      return { locals: mendPart("locals"), stack: mendPart("stack") };
    });
  const mayHaveInstances = (type: string): boolean =>
    has(draft.program.classes.get(elementClass(type)!) ?? { access: Access.interface }, Access.interface);
  for (let count = removed.some(mayHaveInstances) ? -1 : 0; count < widened.size;) {
    count = widened.size;
    forEachArrival(mend(), (index, arriving) => {
      for (const part of ["locals", "stack"] as const) {
        code.instructions[index]!.frame?.[part].forEach((type, slot) => {
          if (isRemoved(type) && arriving[part][slot] !== Verify.null) widened.add(`${index} ${part} ${slot}`);
        });
      }
    });
  }
  return mend();
}

/** Visits each edge of the control flow, with the types that come along it. */
function forEachArrival(code: Code, visit: (target: number, arriving: Frame) => void): void {
  const frames = simulateFrames(code);
  visit(0, { locals: code.entryLocals, stack: [] });
  code.instructions.forEach((instruction, index) => {
    const before = frames[index];
    const targets = [
      ...targetsOf(instruction),
      ...(fallsThrough(instruction.op) && code.instructions[index + 1]?.frame ? [index + 1] : []),
    ];
    if (before) for (const target of targets) visit(target, frameAfter(code, index, before));
  });
  for (const { start, end, target, type } of code.handlers) {
    for (const before of frames.slice(start, end))
      if (before) visit(target, { locals: before.locals, stack: [type ?? THROWABLE] });
  }
}
