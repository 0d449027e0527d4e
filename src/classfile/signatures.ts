// Generic signatures (JVMS 4.7.9.1). The JVM does not check them and some compilers write bad ones, so those pass through.
import { fail } from "../diagnostics/diagnostic.js";

export interface ClassType {
  readonly kind: "class";
  /** The binary name, also where the signature spells it as `Outer<T>.Inner`. */
  readonly name: string;
  readonly args: readonly TypeSignature[];
  readonly outer?: ClassType;
}

export type TypeSignature =
  | ClassType
  | { readonly kind: "variable"; readonly name: string }
  /** A primitive, `V` or `*`. */
  | { readonly kind: "letter"; readonly letter: string }
  /** An array (`[`) or a bounded wildcard (`+`, `-`). */
  | { readonly kind: "prefixed"; readonly prefix: string; readonly type: TypeSignature };

export interface TypeParameter {
  readonly name: string;
  readonly classBound?: TypeSignature;
  readonly interfaceBounds: readonly TypeSignature[];
}

export interface Signature {
  readonly typeParameters: readonly TypeParameter[];
  /** Methods only. */
  readonly parameters?: readonly TypeSignature[];
  /** A field's type, a method's result, or a class's superclass and then its interfaces. */
  readonly types: readonly TypeSignature[];
  readonly thrown: readonly TypeSignature[];
}

const DEEPEST_SIGNATURE = 512;

class Malformed extends Error {}

class SignatureParser {
  private at = 0;

  constructor(private readonly text: string) {}

  signature(): Signature {
    const typeParameters = this.angled(() => this.typeParameter());
    const parameters = this.accept("(") ? this.until(")", () => this.type(0)) : undefined;
    const types = [this.type(0)];
    while (this.at < this.text.length && this.text[this.at] !== "^") types.push(this.type(0));
    const thrown: TypeSignature[] = [];
    while (this.accept("^")) thrown.push(this.type(0));
    if (this.at < this.text.length) throw new Malformed();
    return { typeParameters, parameters, types, thrown };
  }

  private typeParameter(): TypeParameter {
    const name = this.name(":");
    this.at++;
    const classBound = this.text[this.at] === ":" ? undefined : this.type(0);
    const interfaceBounds: TypeSignature[] = [];
    while (this.accept(":")) interfaceBounds.push(this.type(0));
    return { name, classBound, interfaceBounds };
  }

  private type(depth: number): TypeSignature {
    if (depth > DEEPEST_SIGNATURE)
      fail("limit", `a generic signature nests more than ${DEEPEST_SIGNATURE} deep: ${this.text.slice(0, 80)}...`);
    const letter = this.text[this.at++] ?? "?";
    if (letter === "L") return this.classType(depth);
    if ("[+-".includes(letter)) return { kind: "prefixed", prefix: letter, type: this.type(depth + 1) };
    if ("BCDFIJSZV*".includes(letter)) return { kind: "letter", letter };
    if (letter !== "T") throw new Malformed();
    const name = this.name(";");
    this.at++;
    return { kind: "variable", name };
  }

  private classType(depth: number): ClassType {
    let type: ClassType | undefined;
    do {
      if (++depth > DEEPEST_SIGNATURE && type) throw new Malformed();
      const part = this.name(";<.");
      const args = this.angled(() => this.type(depth));
      type = { kind: "class", name: type ? `${type.name}$${part}` : part, args, outer: type };
    } while (this.accept("."));
    if (!this.accept(";")) throw new Malformed();
    return type;
  }

  private name(enders: string): string {
    const start = this.at;
    while (this.at < this.text.length && !enders.includes(this.text[this.at]!)) this.at++;
    if (this.at === start || this.at === this.text.length) throw new Malformed();
    return this.text.slice(start, this.at);
  }

  /** Nothing, or at least one item in angle brackets. */
  private angled<T>(item: () => T): T[] {
    return this.accept("<") ? [item(), ...this.until(">", item)] : [];
  }

  private until<T>(closer: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(closer)) items.push(item());
    return items;
  }

  private accept(letter: string): boolean {
    return this.text[this.at] === letter && ++this.at > 0;
  }
}

/** Undefined when it is malformed. */
export function parseSignature(text: string): Signature | undefined {
  try {
    return new SignatureParser(text).signature();
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

export function printSignature({ typeParameters, parameters, types, thrown }: Signature): string {
  const declared = typeParameters.map(
    ({ name, classBound, interfaceBounds }) =>
      `${name}:${classBound ? printType(classBound) : ""}${printAll(interfaceBounds, ":")}`,
  );
  const head = (declared.length > 0 ? `<${declared.join("")}>` : "") + (parameters ? `(${printAll(parameters)})` : "");
  return head + printAll(types) + printAll(thrown, "^");
}

function printAll(types: readonly TypeSignature[], before = ""): string {
  return types.map((type) => before + printType(type)).join("");
}

function printType(type: TypeSignature): string {
  if (type.kind === "class") return `L${printClass(type)};`;
  if (type.kind === "variable") return `T${type.name};`;
  return type.kind === "letter" ? type.letter : type.prefix + printType(type.type);
}

function printClass({ name, args, outer }: ClassType): string {
  const nested = outer && name.startsWith(`${outer.name}$`);
  const head = nested ? `${printClass(outer)}.${name.slice(outer.name.length + 1)}` : name;
  return args.length > 0 ? `${head}<${printAll(args)}>` : head;
}

/** Rebuilds a type from the inside out. */
export function mapType(type: TypeSignature, map: (type: TypeSignature) => TypeSignature): TypeSignature {
  if (type.kind === "prefixed") return map({ ...type, type: mapType(type.type, map) });
  if (type.kind !== "class") return map(type);
  const outer = type.outer && mapType(type.outer, map);
  const args = type.args.map((argument) => mapType(argument, map));
  return map({ ...type, args, outer: outer?.kind === "class" ? outer : undefined });
}

export function mapTypes(signature: Signature, map: (type: TypeSignature) => TypeSignature): Signature {
  const one = (type: TypeSignature): TypeSignature => mapType(type, map);
  return {
    typeParameters: signature.typeParameters.map(({ name, classBound, interfaceBounds }) => ({
      name,
      classBound: classBound && one(classBound),
      interfaceBounds: interfaceBounds.map(one),
    })),
    parameters: signature.parameters?.map(one),
    types: signature.types.map(one),
    thrown: signature.thrown.map(one),
  };
}

/** A class name, a type variable or a type parameter; what follows it tells which. */
const NAME = /[LT][^;<.:]*/g;

export function mapSignature(text: string, map: (name: string) => string): string {
  const parsed = text.includes(".") && parseSignature(text);
  if (parsed) {
    let changed = false;
    const mapped = mapTypes(parsed, (type) => {
      if (type.kind !== "class") return type;
      const name = map(type.name);
      changed ||= name !== type.name;
      return { ...type, name };
    });
    return changed ? printSignature(mapped) : text;
  }
  // Without `Outer<T>.Inner` every class name stands whole, and building a tree would be most of a relocation's work.
  return text.replace(NAME, (token: string, at: number) =>
    token[0] === "L" && text[at + token.length] !== ":" ? `L${map(token.slice(1))}` : token,
  );
}

export function classesInSignature(text: string): string[] {
  const names: string[] = [];
  mapSignature(text, (name) => (names.push(name), name));
  return names;
}
