// Renames classes in `d1` and `d2`. Moving a package nearly always changes only strings that are stored as
// descriptors, and then the message needs no decoding. Anything less plain goes through the whole message.
import type { ClassFile } from "../classfile/class-file.js";
import { isFieldDescriptor, isMethodDescriptor, mapDescriptor, packageOf } from "../classfile/descriptors.js";
import type { NameMap } from "../classfile/rename.js";
import type { Log } from "../diagnostics/diagnostic.js";
import type { Elements, Header } from "./format/header.js";
import { encodeMetadata, hasMessage, joinData, splitData, type Root } from "./format/metadata.js";
import type { KotlinClass, KotlinConstructor, KotlinProperty } from "./format/model.js";
import { rewrite, type Rewriter } from "./format/rewrite.js";
import type { TableString } from "./format/string-table.js";
import { attempt, Malformed } from "./format/wire.js";
import { impliedDescriptorOf, internalNameOf, isBuiltIn, methodDescriptorOf } from "./jvm-names.js";
import { editableMetadata, isTooNew } from "./reading.js";

interface Relocation {
  readonly old: ClassFile;
  readonly header: Header;
  readonly names: NameMap;
  /** Then descriptors no longer follow from the built-in types, which keep their names. */
  readonly movesKotlin: boolean;
  readonly log: Log;
}

export function relocatedData(relocation: Relocation): Elements {
  const { old, header, names, log } = relocation;
  if (!hasMessage(header)) return {};
  const quick = relocation.movesKotlin ? undefined : relocateStrings(relocation);
  if (quick) return quick;
  const metadata = editableMetadata(old, header, log);
  if (!metadata) return {};
  const { rootName, strings } = metadata;
  const rewriter = renamer(names);
  const renamed = rewrite(rootName, metadata.root, rewriter);
  const root = rootName === "Class" ? renameNested(renamed as KotlinClass, old.name, names) : renamed;
  const moved = strings.map((string) => ({ ...string, text: relocateString(string, names) }));
  const { d1, d2 } = encodeMetadata({ ...metadata, root: root as Root, strings: moved });
  return { d1, d2 };
}

/** Undefined where a string's meaning depends on the field that uses it. */
function relocateStrings({ old, header, names }: Relocation): Elements | undefined {
  const data = attempt(() => splitData(header));
  if (data instanceof Malformed) return undefined;
  const { strings, message } = data;
  const moved = strings.map((string) => ({ ...string, text: relocateString(string, names) }));
  const newName = names.className(old.name);
  const isUnclear = ({ text, isClassId }: TableString, index: number): boolean => {
    // In the unnamed package, a class id and a plain name can share one string.
    if (isClassId)
      return (
        text !== moved[index]!.text &&
        (packageOf(text) === "" || moved[index]!.text.includes("$") !== text.includes("$"))
      );
    if (text.startsWith("(") || text.endsWith(";")) return false;
    if (text.includes("/")) return relocateClassId(text, names) !== text;
    const renamesNested = names.className(`${old.name}$${text}`) !== `${newName}$${text}`;
    return renamesNested || (text.includes("$") && relocateClassId(text, names) !== text);
  };
  if (strings.some(isUnclear)) return undefined;
  if (moved.every(({ text }, i) => text === strings[i]!.text)) return {};
  if (isTooNew(header)) return undefined;
  // `d1` can stay if mapping the stored strings gives the same table.
  const d2 = header.d2.map((text) => (isDescriptor(text) ? mapDescriptor(text, names.className) : text));
  const fits = splitData({ d1: header.d1, d2 }).strings.every(({ text }, i) => text === moved[i]!.text);
  return fits ? { d2 } : { ...joinData(moved, message) };
}

function isDescriptor(text: string): boolean {
  return text.includes(";") && (isMethodDescriptor(text) || isFieldDescriptor(text));
}

function relocateString({ text, isClassId }: TableString, names: NameMap): string {
  return isClassId ? relocateClassId(text, names) : isDescriptor(text) ? mapDescriptor(text, names.className) : text;
}

/** A class stays nested as long as its new name starts with the new name of the class around it. */
function relocateClassId(classId: string, names: NameMap): string {
  if (classId.startsWith(".")) return `.${relocateClassId(classId.slice(1), names)}`;
  if (isBuiltIn(classId)) return classId;
  const moved = names.className(internalNameOf(classId));
  const dot = classId.lastIndexOf(".");
  if (dot < 0) return moved;
  const outer = relocateClassId(classId.slice(0, dot), names);
  return moved.startsWith(`${internalNameOf(outer)}$`) ? `${outer}.${moved.slice(outer.length + 1)}` : moved;
}

function renamer(names: NameMap): Rewriter {
  const map = (descriptor: string | undefined): string | undefined =>
    descriptor && mapDescriptor(descriptor, names.className);
  const method = <T extends KotlinConstructor>(renamed: T, original: T): T => {
    const descriptor = map(methodDescriptorOf(original));
    const follows = descriptor === methodDescriptorOf(renamed);
    return follows ? renamed : { ...renamed, signature: { ...renamed.signature, descriptor } };
  };
  const property = (renamed: KotlinProperty, original: KotlinProperty): KotlinProperty => {
    const field = renamed.signature?.field;
    const descriptor = map(impliedDescriptorOf(original.returnType));
    if (!field || field.descriptor || descriptor === impliedDescriptorOf(renamed.returnType)) return renamed;
    return { ...renamed, signature: { ...renamed.signature, field: { ...field, descriptor } } };
  };
  return {
    text: (text, kind) => {
      if (kind === "classId") return relocateClassId(text, names);
      return kind === "internalName" ? names.className(text) : kind === "descriptor" ? map(text) : text;
    },
    Constructor: method,
    Function: method,
    Property: property,
  };
}

function renameNested(declared: KotlinClass, oldName: string, names: NameMap): KotlinClass {
  const prefix = `${names.className(oldName)}$`;
  const rename = (name: string): string | undefined => {
    const moved = names.className(`${oldName}$${name}`);
    return moved.startsWith(prefix) ? moved.slice(prefix.length) : undefined;
  };
  return {
    ...declared,
    companion: declared.companion && rename(declared.companion),
    nestedClasses: declared.nestedClasses.flatMap((name) => rename(name) ?? []),
  };
}
