// The constant pool's entries (JVMS 4.4) as values that no longer depend on a pool.

export enum Tag {
  Utf8 = 1,
  Integer = 3,
  Float = 4,
  Long = 5,
  Double = 6,
  Class = 7,
  String = 8,
  Fieldref = 9,
  Methodref = 10,
  InterfaceMethodref = 11,
  NameAndType = 12,
  MethodHandle = 15,
  MethodType = 16,
  Dynamic = 17,
  InvokeDynamic = 18,
  Module = 19,
  Package = 20,
}

/** JVMS 5.4.3.5. */
export const ReferenceKind = {
  getField: 1,
  getStatic: 2,
  putField: 3,
  putStatic: 4,
  invokeVirtual: 5,
  invokeStatic: 6,
  invokeSpecial: 7,
  newInvokeSpecial: 8,
  invokeInterface: 9,
} as const;

/** Names a field or a method; the descriptor tells which. */
export interface MemberName {
  readonly owner: string;
  readonly name: string;
  readonly descriptor: string;
}

export interface MemberRef extends MemberName {
  readonly kind: "field" | "method" | "interfaceMethod";
}

export interface Handle {
  readonly kind: "handle";
  readonly referenceKind: number;
  readonly member: MemberRef;
}

/** A dynamic constant or an `invokedynamic` call site, with its row of `BootstrapMethods`. */
export interface Dynamic {
  readonly kind: "dynamic" | "callSite";
  readonly name: string;
  readonly descriptor: string;
  readonly bootstrap: Handle;
  readonly args: readonly Constant[];
}

/** Floating-point numbers are held as bits, since JavaScript may change a NaN's payload. */
export type Literal =
  | { readonly kind: "int"; readonly value: number }
  | { readonly kind: "long"; readonly value: bigint }
  | { readonly kind: "float"; readonly bits: number }
  | { readonly kind: "double"; readonly bits: bigint }
  | { readonly kind: "string"; readonly value: string };

export type Constant =
  | Literal
  | { readonly kind: "class"; readonly name: string }
  | { readonly kind: "methodType"; readonly descriptor: string }
  | MemberRef
  | Handle
  | Dynamic;

const scratch = new DataView(new ArrayBuffer(8));

export const intConstant = (value: number): Literal => ({ kind: "int", value: value | 0 });
export const longConstant = (value: bigint): Literal => ({ kind: "long", value: BigInt.asIntN(64, value) });
export const stringConstant = (value: string): Literal => ({ kind: "string", value });
export const classConstant = (name: string): Constant => ({ kind: "class", name });

export function floatConstant(value: number): Literal {
  scratch.setFloat32(0, value);
  return { kind: "float", bits: Number.isNaN(value) ? 0x7fc00000 : scratch.getInt32(0) };
}

export function doubleConstant(value: number): Literal {
  scratch.setFloat64(0, value);
  return { kind: "double", bits: Number.isNaN(value) ? 0x7ff8000000000000n : scratch.getBigInt64(0) };
}

export function valueOf(literal: Literal): number | bigint | string {
  if (literal.kind === "float") {
    scratch.setInt32(0, literal.bits);
    return scratch.getFloat32(0);
  }
  if (literal.kind !== "double") return literal.value;
  scratch.setBigInt64(0, literal.bits);
  return scratch.getFloat64(0);
}

export function isLiteral(constant: { readonly kind: string }): constant is Literal {
  const { kind } = constant;
  return kind === "int" || kind === "string" || kind === "long" || kind === "float" || kind === "double";
}

export function isMemberRef(constant: Constant | undefined): constant is MemberRef {
  return constant !== undefined && "owner" in constant;
}

export function isDynamic(constant: Constant | undefined): constant is Dynamic {
  return constant !== undefined && "bootstrap" in constant;
}

export function methodRef(owner: string, name: string, descriptor: string): MemberRef {
  return { kind: "method", owner, name, descriptor };
}

export function isMethod({ descriptor }: MemberName): boolean {
  return descriptor.startsWith("(");
}

export function memberKey({ owner, name, descriptor }: MemberName): string {
  return `${owner}.${name}:${descriptor}`;
}

/** Visits a constant and all that it is made of: a handle's member, a bootstrap method and its arguments. */
export function forEachPart(constant: Constant, visit: (part: Constant) => void): void {
  visit(constant);
  if (constant.kind === "handle") visit(constant.member);
  else if (isDynamic(constant)) {
    forEachPart(constant.bootstrap, visit);
    for (const argument of constant.args) forEachPart(argument, visit);
  }
}

/** Rebuilds a constant from the inside out. It is the same object where `map` changes nothing. */
export function mapParts(constant: Constant, map: (part: Constant) => Constant): Constant {
  if (constant.kind === "handle") {
    const member = map(constant.member) as MemberRef;
    return map(member === constant.member ? constant : { ...constant, member });
  }
  if (!isDynamic(constant)) return map(constant);
  const args = constant.args.map((argument) => mapParts(argument, map));
  return map(args.every((argument, i) => argument === constant.args[i]) ? constant : { ...constant, args });
}
