// `$deserializeLambda$` has an arm for each serializable lambda of its class. Compilers shape it differently, so when
// the lambdas change it is written anew from those that are left.
import { isSynthetic, type ClassFile, type Member } from "../../classfile/class-file.js";
import { mapConstants } from "../../classfile/code-edit.js";
import { entryLocalsOf, newCode, push, type Code, type Instruction } from "../../classfile/code.js";
import {
  classConstant,
  intConstant,
  memberKey,
  methodRef,
  stringConstant,
  type Constant,
  type Dynamic,
} from "../../classfile/constants.js";
import { classNameOf, isReference, javaType, methodType, OBJECT } from "../../classfile/descriptors.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import { resolved } from "../../program/resolution.js";
import { THROW_STACK, throwNew } from "../bodies.js";
import type { Draft } from "../draft.js";
import { functionalMethodOf, implementationOf } from "../usage.js";

const SERIALIZED = "java/lang/invoke/SerializedLambda";
const FLAG_SERIALIZABLE = 1;
const BOXES: Readonly<Record<string, string>> = {
  I: "Integer",
  C: "Character",
  Z: "Boolean",
  B: "Byte",
  S: "Short",
  J: "Long",
  F: "Float",
  D: "Double",
};

export function isDeserialiser(member: Member): boolean {
  return member.name === "$deserializeLambda$" && isSynthetic(member);
}

function serializableSites(methods: readonly Member[]): Map<string, Dynamic> {
  const sites = new Map<string, Dynamic>();
  const note = (site: Constant): void => {
    const [implementation, implemented] = [implementationOf(site), functionalMethodOf(site)];
    if (site.kind !== "callSite" || !implementation || !implemented) return;
    const flags = site.args[3];
    const key = `${memberKey(implementation.member)} ${memberKey(implemented)}`;
    if (flags?.kind === "int" && flags.value & FLAG_SERIALIZABLE && !sites.has(key)) sites.set(key, site);
  };
  for (const method of methods) forEachOperand(method, note);
  return sites;
}

export function mendDeserialiser(draft: Draft, cls: ClassFile): void {
  const method = cls.membersNamed("$deserializeLambda$").find(isDeserialiser);
  const code = method && !draft.isRemoved(method) && draft.codeOf(method);
  if (!code) return;
  const others = cls.methods.filter((other) => other !== method);
  const before = serializableSites(others);
  const live = serializableSites(
    others.filter((other) => !draft.isRemoved(other)).map((other) => draft.current(other)),
  );
  const wasRenamed = others.some((other) => draft.decisionOn(other, "replaced"));
  if (!wasRenamed && live.size === before.size && [...live.keys()].every((key) => before.has(key))) return;
  const cause = others
    .map(
      (other) => draft.removalOf(other) ?? draft.decisionOn(other, "rewritten") ?? draft.decisionOn(other, "stubbed"),
    )
    .find(Boolean);
  const reason = { text: "because the serializable lambdas of its class changed", cause, asked: true };
  if (live.size === 0) return draft.removeMember(method, reason);
  const isScala = code.instructions.some(
    ({ constant }) => constant?.kind === "callSite" && constant.bootstrap.member.owner.startsWith("scala/"),
  );
  draft.setCode(
    method,
    isScala ? withHandlesOf(code, [...live.values()]) : deserialiser(draft, method, [...live.values()]),
    "rewritten",
    reason,
  );
}

/** Scala's lists the lambdas' bodies as the arguments of a bootstrap method. */
function withHandlesOf(code: Code, sites: readonly Dynamic[]): Code {
  const bodies = new Set(sites.map((site) => memberKey(implementationOf(site)!.member)));
  const stays = (argument: Constant): boolean => argument.kind !== "handle" || bodies.has(memberKey(argument.member));
  return mapConstants(code, (part) => (part.kind === "callSite" ? { ...part, args: part.args.filter(stays) } : part));
}

function deserialiser(draft: Draft, method: Member, sites: readonly Dynamic[]): Code {
  const lambda: Instruction = { op: Op.aload, local: 0 };
  const call = (owner: string, name: string, descriptor: string): Instruction => ({
    op: Op.invokevirtual,
    constant: methodRef(owner, name, descriptor),
  });
  const frame = { locals: entryLocalsOf(method), stack: [] };
  const instructions: Instruction[] = [];
  const addArm = ([first, ...rest]: readonly Instruction[]): void => {
    const next = instructions.length + rest.length + 1;
    instructions.push(
      { ...first!, frame: instructions.length > 0 ? frame : undefined },
      ...rest.map((each) => (each.op === Op.ifeq ? { ...each, target: next } : each)),
    );
  };
  let maxStack = THROW_STACK;
  for (const site of sites) {
    const [{ member }, implemented] = [implementationOf(site)!, functionalMethodOf(site)!];
    const expected = {
      ImplMethodName: member.name,
      ImplMethodSignature: member.descriptor,
      ImplClass: resolved(draft.after, member)?.owner ?? member.owner,
      FunctionalInterfaceClass: implemented.owner,
      FunctionalInterfaceMethodName: implemented.name,
      FunctionalInterfaceMethodSignature: implemented.descriptor,
    };
    const tests = Object.entries(expected).flatMap(([property, value]) => [
      lambda,
      call(SERIALIZED, `get${property}`, "()Ljava/lang/String;"),
      push(stringConstant(value)),
      call(OBJECT, "equals", "(Ljava/lang/Object;)Z"),
      { op: Op.ifeq },
    ]);
    const { parameters } = methodType(site.descriptor);
    const captures = parameters.flatMap((type, i) => {
      const boxed = isReference(type) ? classNameOf(type) : `java/lang/${BOXES[type]}`;
      const unboxing = isReference(type) ? [] : [call(boxed, `${javaType(type)}Value`, `()${type}`)];
      return [
        lambda,
        push(intConstant(i)),
        call(SERIALIZED, "getCapturedArg", "(I)Ljava/lang/Object;"),
        { op: Op.checkcast, constant: classConstant(boxed) },
        ...unboxing,
      ];
    });
    addArm([...tests, ...captures, { op: Op.invokedynamic, constant: site }, { op: Op.areturn }]);
    maxStack = Math.max(maxStack, 2 * parameters.length + 2);
  }
  addArm(throwNew("java/lang/IllegalArgumentException", "Invalid lambda deserialization"));
  return newCode(method, maxStack, instructions);
}
