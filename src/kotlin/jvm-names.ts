// Kotlin's names for classes, and the JVM signatures that the metadata leaves out because they follow from them.
import type { Callable, KotlinConstructor, KotlinFunction, KotlinType } from "./format/model.js";
import { PREDEFINED } from "./format/string-table.js";

const PRIMITIVES = { Boolean: "Z", Char: "C", Byte: "B", Short: "S", Int: "I", Float: "F", Long: "J", Double: "D" };
const LANG = ["String", "CharSequence", "Throwable", "Cloneable", "Number", "Comparable", "Enum"];
const COLLECTIONS = ["Iterator", "Collection", "List", "Set", "Map", "ListIterator"];
const WITH_COMPANION = ["Char", "Byte", "Short", "Int", "Float", "Long", "Double", "String", "Enum"];
const ARITIES = Array.from({ length: 23 }, (_, arity) => arity);

type Pair = readonly [kotlin: string, jvm: string];

/** Where two Kotlin types share a JVM class, the later is the one that a Java type stands for. */
const MAPPED_CLASSES: readonly Pair[] = [
  ["Any", "java/lang/Object"],
  ["Annotation", "java/lang/annotation/Annotation"],
  ...LANG.map((name): Pair => [name, `java/lang/${name}`]),
  ...["", "Mutable"].flatMap((mutable): Pair[] => [
    ...COLLECTIONS.map((name): Pair => [`collections/${mutable}${name}`, `java/util/${name}`]),
    [`collections/${mutable}Iterable`, "java/lang/Iterable"],
    [`collections/${mutable}Map.${mutable}Entry`, "java/util/Map$Entry"],
  ]),
  ...ARITIES.map((arity): Pair => [`Function${arity}`, `kotlin/jvm/functions/Function${arity}`]),
];

const DESCRIPTORS = new Map(
  [
    ["Unit", "V"],
    ["Nothing", "Ljava/lang/Void;"],
    ...Object.entries(PRIMITIVES),
    ...Object.entries(PRIMITIVES).map(([name, letter]) => [`${name}Array`, `[${letter}`]),
    ...MAPPED_CLASSES.map(([name, jvm]) => [name, `L${jvm};`]),
    ...ARITIES.map((arity) => [`reflect/KFunction${arity}`, "Lkotlin/reflect/KFunction;"]),
    ...WITH_COMPANION.map((name) => [`${name}.Companion`, `Lkotlin/jvm/internal/${name}CompanionObject;`]),
  ].map(([name, descriptor]) => [`kotlin/${name}`, descriptor!]),
);

const BOXES = Object.keys(PRIMITIVES).map((name): Pair => [
  name,
  `java/lang/${name === "Int" ? "Integer" : name === "Char" ? "Character" : name}`,
]);
const KOTLIN_NAMES = new Map([...MAPPED_CLASSES, ...BOXES].map(([name, jvm]) => [jvm, `kotlin/${name}`]));
const BUILT_IN = new Set([...PREDEFINED, ...DESCRIPTORS.keys()]);

export const ANY: KotlinType = { classId: "kotlin/Any", arguments: [] };

/** A type that the compiler knows by this very name, whatever is on the class path. */
export function isBuiltIn(classId: string): boolean {
  return BUILT_IN.has(classId) || /^kotlin\/(reflect\/K|coroutines\/)?(Suspend)?Function\d+$/.test(classId);
}

/** Built-in types keep their Kotlin names. */
export function internalNameOf(classId: string): string {
  return (classId.startsWith(".") ? classId.slice(1) : classId).replaceAll(".", "$");
}

export function classIdOf(internalName: string): string {
  return KOTLIN_NAMES.get(internalName) ?? internalName.replace(/(?<=[^/$])\$(?=[^$])/g, ".");
}

export function primitiveArrayOf(letter: string): string {
  return `kotlin/${Object.entries(PRIMITIVES).find(([, each]) => each === letter)?.[0]}Array`;
}

export function impliedDescriptorOf(type: KotlinType | undefined): string | undefined {
  const classId = type?.classId;
  return classId === undefined ? undefined : (DESCRIPTORS.get(classId) ?? `L${internalNameOf(classId)};`);
}

/** The types of the values that come before the parameters. */
export function receiversOf({ contextParameters, contextReceivers, receiver }: Callable): (KotlinType | undefined)[] {
  const contexts = contextParameters.length > 0 ? contextParameters.map(({ type }) => type) : contextReceivers;
  return receiver ? [...contexts, receiver] : [...contexts];
}

export function methodDescriptorOf(callable: KotlinFunction | KotlinConstructor): string | undefined {
  if (callable.signature?.descriptor !== undefined) return callable.signature.descriptor;
  const isFunction = "name" in callable;
  const types = [...(isFunction ? receiversOf(callable) : []), ...callable.parameters.map(({ type }) => type)];
  const parameters = types.map(impliedDescriptorOf);
  const result = isFunction ? impliedDescriptorOf(callable.returnType) : "V";
  return result === undefined || parameters.includes(undefined) ? undefined : `(${parameters.join("")})${result}`;
}
