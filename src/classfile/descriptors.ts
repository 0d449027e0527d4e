// Internal class names and descriptors (JVMS 4.2, 4.3).

const FIELD_DESCRIPTOR = /^\[*(?:[BCDFIJSZ]|L[^;]+;)$/;
const METHOD_DESCRIPTOR = /^\((?:\[*(?:[BCDFIJSZ]|L[^;]+;))*\)(?:V|\[*(?:[BCDFIJSZ]|L[^;]+;))$/;
const PRIMITIVES: Readonly<Record<string, string>> = {
  B: "byte",
  C: "char",
  D: "double",
  F: "float",
  I: "int",
  J: "long",
  S: "short",
  Z: "boolean",
  V: "void",
};

export const OBJECT = "java/lang/Object";
export const STRING = "java/lang/String";

export const isFieldDescriptor = (text: string): boolean => FIELD_DESCRIPTOR.test(text);
export const isMethodDescriptor = (text: string): boolean => METHOD_DESCRIPTOR.test(text);

export interface MethodType {
  readonly parameters: readonly string[];
  readonly result: string;
}

/** The descriptor must be well formed, as the readers make sure. */
export function methodType(descriptor: string): MethodType {
  const parameters: string[] = [];
  let at = 1;
  while (at < descriptor.length && descriptor[at] !== ")") {
    const start = at;
    while (descriptor[at] === "[") at++;
    at = descriptor[at] === "L" ? descriptor.indexOf(";", at) + 1 || descriptor.length : at + 1;
    parameters.push(descriptor.slice(start, at));
  }
  return { parameters, result: descriptor.slice(at + 1) };
}

export function slotsOf(type: string): number {
  return type === "V" ? 0 : type === "J" || type === "D" ? 2 : 1;
}

export function isReference(type: string): boolean {
  return type.length > 1;
}

/** The classes that a descriptor names. */
export function classesIn(descriptor: string): string[] {
  const names: string[] = [];
  for (let at = descriptor.indexOf("L"); at >= 0;) {
    const end = descriptor.indexOf(";", at);
    if (end < 0) break;
    names.push(descriptor.slice(at + 1, end));
    at = descriptor.indexOf("L", end);
  }
  return names;
}

export function mapDescriptor(descriptor: string, map: (name: string) => string): string {
  let mapped = "";
  let copied = 0;
  for (let at = descriptor.indexOf("L"); at >= 0;) {
    const end = descriptor.indexOf(";", at);
    if (end < 0) break;
    const name = descriptor.slice(at + 1, end);
    const next = map(name);
    if (next !== name) {
      mapped += descriptor.slice(copied, at + 1) + next;
      copied = end;
    }
    at = descriptor.indexOf("L", end);
  }
  return copied ? mapped + descriptor.slice(copied) : descriptor;
}

/** The class that a Class entry names, looking through arrays; undefined for an array of primitives. */
export function elementClass(name: string): string | undefined {
  return name.startsWith("[") ? classesIn(name)[0] : name;
}

/** A reference type's descriptor as a Class entry spells it. */
export function classNameOf(descriptor: string): string {
  return descriptor.startsWith("L") ? descriptor.slice(1, -1) : descriptor;
}

export function descriptorOf(className: string): string {
  return className.startsWith("[") ? className : `L${className};`;
}

/** Also the folder of a path. "" for the unnamed package. */
export function packageOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf("/")));
}

export function simpleName(name: string): string {
  return name.slice(name.lastIndexOf("/") + 1);
}

export function dotted(name: string): string {
  return name.replaceAll("/", ".");
}

export function slashed(name: string): string {
  return name.replaceAll(".", "/");
}

/** A type's descriptor as Java source spells it. */
export function javaType(descriptor: string): string {
  const dimensions = descriptor.search(/[^[]/);
  const element = descriptor.slice(dimensions);
  return (PRIMITIVES[element] ?? dotted(element.slice(1, -1))) + "[]".repeat(Math.max(0, dimensions));
}

/** A member as a selector spells it. */
export function javaMember({ owner, name, descriptor }: { owner: string; name: string; descriptor: string }): string {
  const parameters = descriptor.startsWith("(")
    ? `(${methodType(descriptor).parameters.map(javaType).join(", ")})`
    : "";
  return `${dotted(owner)}#${name}${parameters}`;
}
