// Classes, members and annotations as Java source declares them, with erased types.
import { Access, has } from "./access.js";
import type { Annotation, ElementValue } from "./annotations.js";
import { annotationsOf, attributeOf, type Attributed } from "./attributes.js";
import { nestingOf, type ClassFile, type Member } from "./class-file.js";
import { isMethod, type Constant } from "./constants.js";
import { dotted, javaType, methodType, OBJECT } from "./descriptors.js";
import { constantText } from "./disassemble.js";

type Modifier = keyof typeof Access;

const COMMON: readonly Modifier[] = ["public", "protected", "private", "abstract", "static", "final", "synthetic"];
const OF_FIELDS: readonly Modifier[] = [...COMMON, "transient", "volatile"];
const OF_METHODS: readonly Modifier[] = [...COMMON, "bridge", "synchronized", "native"];
/** Kotlin's and Scala's metadata would fill the screen. */
const LONGEST_ANNOTATION = 200;

export function classDeclaration(cls: ClassFile): string {
  const module = attributeOf(cls, "Module");
  if (module) return `module ${module.name}`;
  const isInterface = has(cls, Access.interface);
  const access = (nestingOf(cls) ?? cls).access & ~(isInterface ? Access.abstract : 0);
  const permitted = attributeOf(cls, "PermittedSubclasses");
  return [
    ...annotationWords(cls),
    ...modifiers(access, COMMON),
    ...(permitted ? ["sealed"] : []),
    keywordOf(cls),
    dotted(cls.name),
    ...clause("extends", cls.superName === undefined || cls.superName === OBJECT ? [] : [cls.superName]),
    ...clause(isInterface ? "extends" : "implements", cls.interfaces),
    ...clause("permits", permitted),
  ].join(" ");
}

export function memberDeclaration(member: Member): string {
  const { name, descriptor, access } = member;
  if (!isMethod(member)) {
    const value = attributeOf(member, "ConstantValue");
    const initialiser = value ? ["=", typedConstant(descriptor, value)] : [];
    return [
      ...annotationWords(member),
      ...modifiers(access, OF_FIELDS),
      javaType(descriptor),
      name,
      ...initialiser,
    ].join(" ");
  }
  const { parameters, result } = methodType(descriptor);
  return [
    ...annotationWords(member),
    ...modifiers(access, OF_METHODS),
    ...(name.startsWith("<") ? [] : [javaType(result)]),
    `${name}(${parameters.map(javaType).join(", ")})`,
    ...clause("throws", attributeOf(member, "Exceptions")),
  ].join(" ");
}

/** With simple names, as if its types had been imported. */
export function annotationText({ type, elements }: Annotation): string {
  const bare = elements.length === 1 && elements[0]!.name === "value";
  const written = elements.map(({ name, value }) => (bare ? valueText(value) : `${name} = ${valueText(value)}`));
  return `@${importedName(type)}${written.length > 0 ? `(${written.join(", ")})` : ""}`;
}

function valueText(value: ElementValue): string {
  switch (value.tag) {
    case "s":
      return JSON.stringify(value.text);
    case "e":
      return `${importedName(value.type)}.${value.name}`;
    case "c":
      return `${importedName(value.type)}.class`;
    case "@":
      return annotationText(value.annotation);
    case "[":
      return `{${value.values.map(valueText).join(", ")}}`;
    default:
      return typedConstant(value.tag, value.constant);
  }
}

function typedConstant(type: string, constant: Constant): string {
  if (constant.kind === "int" && type === "Z") return String(constant.value !== 0);
  if (constant.kind === "int" && type === "C")
    return `'${JSON.stringify(String.fromCharCode(constant.value)).slice(1, -1)}'`;
  return constantText(constant);
}

function importedName(descriptor: string): string {
  const name = javaType(descriptor);
  return name.slice(name.lastIndexOf(".") + 1);
}

function annotationWords(holder: Attributed): string[] {
  return annotationsOf(holder).map((annotation) => {
    const text = annotationText(annotation);
    return text.length > LONGEST_ANNOTATION ? `@${importedName(annotation.type)}(...)` : text;
  });
}

function keywordOf(cls: ClassFile): string {
  if (has(cls, Access.interface)) return has(cls, Access.annotation) ? "@interface" : "interface";
  return has(cls, Access.enum) ? "enum" : attributeOf(cls, "Record") ? "record" : "class";
}

function modifiers(access: number, possible: readonly Modifier[]): Modifier[] {
  return possible.filter((modifier) => access & Access[modifier]);
}

function clause(keyword: string, types: readonly string[] = []): string[] {
  return types.length > 0 ? [keyword, types.map(dotted).join(", ")] : [];
}
