// The supertypes of a Kotlin type, with its arguments filled in: from the metadata, or for Java from the signature.
import { attributeOf } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { parseSignature, type Signature, type TypeSignature } from "../../classfile/signatures.js";
import { Projection, type KotlinClass, type KotlinType, type TypeArgument } from "../format/model.js";
import { rewrite } from "../format/rewrite.js";
import { ANY, classIdOf, primitiveArrayOf } from "../jvm-names.js";
import { kotlinClassOf } from "../reading.js";

export const STAR: TypeArgument = { projection: Projection.star };

export function supertypesOf(cls: ClassFile, args: readonly TypeArgument[]): KotlinType[] {
  const declared = kotlinClassOf(cls);
  return declared ? declared.supertypes.map((type) => substitute(type, declared, args)) : jvmSupertypesOf(cls, args);
}

function substitute(type: KotlinType, { typeParameters }: KotlinClass, args: readonly TypeArgument[]): KotlinType {
  return rewrite("Type", type, {
    TypeArgument: (argument) => {
      const { parameterId, parameterName, nullable } = argument.type ?? {};
      if (parameterId === undefined && parameterName === undefined) return argument;
      const given = args[typeParameters.findIndex(({ id, name }) => id === parameterId || name === parameterName)];
      if (!given?.type) return STAR;
      return {
        projection: argument.projection ?? given.projection,
        type: { ...given.type, nullable: nullable || given.type.nullable },
      };
    },
  });
}

/** The superclass, then the interfaces. */
export function jvmSupertypesOf(cls: ClassFile, args: readonly TypeArgument[]): KotlinType[] {
  const text = attributeOf(cls, "Signature");
  const signature = text === undefined ? undefined : parseSignature(text);
  if (!signature) return cls.supertypes.map((name) => ({ classId: classIdOf(name), arguments: [] }));
  return signature.types.map((type) => argumentOf(type, signature, args).type ?? ANY);
}

function argumentOf(type: TypeSignature, signature: Signature, args: readonly TypeArgument[]): TypeArgument {
  const convert = (inner: TypeSignature): TypeArgument => argumentOf(inner, signature, args);
  switch (type.kind) {
    case "class":
      return { type: { classId: classIdOf(type.name), arguments: type.args.map(convert) } };
    case "variable":
      return args[signature.typeParameters.findIndex(({ name }) => name === type.name)] ?? STAR;
    case "letter":
      return STAR;
    case "prefixed": {
      const inner = convert(type.type);
      if (type.prefix !== "[")
        return inner.type ? { ...inner, projection: type.prefix === "+" ? Projection.out : Projection.in } : STAR;
      return type.type.kind === "letter"
        ? { type: { classId: primitiveArrayOf(type.type.letter), arguments: [] } }
        : { type: { classId: "kotlin/Array", arguments: [inner] } };
    }
  }
}
