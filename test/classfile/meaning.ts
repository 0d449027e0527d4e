import { decode } from "../../src/classfile/attribute-list.js";
import { layouts, type Attributed } from "../../src/classfile/attributes.js";
import type { ClassFile } from "../../src/classfile/class-file.js";

/** A class with every attribute decoded, as plain data that holds no pool index or byte offset. */
export function meaningOf(cls: ClassFile): object {
  const { minor, major, access, name, superName, interfaces } = cls;
  const members = cls.members.map((member) => ({ ...member, attributes: attributesOf(member) }));
  return { minor, major, access, name, superName, interfaces, members, attributes: attributesOf(cls) };
}

function attributesOf({ attributes }: Attributed): Record<string, unknown> {
  const decoded: Record<string, unknown> = {};
  for (const attribute of attributes) {
    const layout = layouts.get(attribute.name);
    const value = layout ? decode(attribute, layout) : "unknown";
    // Its rows are part of each dynamic constant.
    if (attribute.name === "BootstrapMethods") continue;
    if (attribute.name === "InnerClasses" && (value as unknown[]).length === 0) continue;
    decoded[attribute.name] =
      attribute.name === "Record"
        ? (value as Attributed[]).map((component) => ({ ...component, attributes: attributesOf(component) }))
        : value;
  }
  return decoded;
}

/** The path to the first difference between two pieces of plain data. A general deep comparison is ten times slower. */
export function firstDifference(a: unknown, b: unknown): string | undefined {
  if (a === b) return undefined;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return `: ${String(a)} and ${String(b)}`;
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let i = 0; i < Math.max(a.length, b.length); i++) {
      const found = firstDifference(a[i], b[i]);
      if (found) return `[${i}]${found}`;
    }
    return undefined;
  }
  if (Buffer.isBuffer(a)) return a.equals(b as Buffer) ? undefined : ": the bytes";
  const [left, right] = [a, b] as Record<string, unknown>[];
  for (const key in left) {
    const found = firstDifference(left[key], right[key]);
    if (found) return `.${key}${found}`;
  }
  for (const key in right) if (!(key in left) && right[key] !== undefined) return `.${key}: added`;
  return undefined;
}
