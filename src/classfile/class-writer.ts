import { writeAttribute, writeAttributes, type Attribute } from "./attribute-list.js";
import { attributeOf, findAttribute, layouts, type InnerClass } from "./attributes.js";
import { ByteWriter, putU2 } from "./bytes.js";
import type { ClassFile } from "./class-file.js";
import { headerLayout, MAGIC, readClass } from "./class-reader.js";
import { isWideConstant } from "./code-reader.js";
import { inlineOpFor } from "./code-writer.js";
import type { Constant } from "./constants.js";
import { Output } from "./layout.js";
import { Op } from "./opcodes.js";
import { PoolBuilder } from "./pool-builder.js";
import { addClassesSpelledIn, forEachOperand } from "./references.js";
import { keptCopy, workspace } from "./slabs.js";

const rooms = { pool: workspace(), body: workspace(), whole: workspace() };

export interface WriteOptions {
  /** Decode and encode even untouched attributes, so that classes of equal meaning get equal bytes. */
  readonly recode?: boolean;
  /** Keep the `InnerClasses` rows of other classes that this one no longer names. */
  readonly keepInnerClasses?: boolean;
  readonly onDropped?: (attribute: string) => void;
}

/** Writes a class with a new pool. Untouched attributes are copied, with their indexes renumbered. */
export function writeClass(
  cls: ClassFile,
  { recode = false, keepInnerClasses = false, onDropped = () => {} }: WriteOptions = {},
): Buffer {
  const pool = new PoolBuilder(cls.origin, loadedByLdc(cls, recode), rooms.pool);
  const body = new Output(pool, cls.origin, cls.major, onDropped, rooms.body);
  headerLayout.write(body, cls);
  for (const members of [cls.fields, cls.methods]) {
    body.u2(members.length);
    for (const { access, name, descriptor, attributes } of members) {
      body.u2(access);
      body.u2(pool.utf8(name));
      body.u2(pool.utf8(descriptor));
      writeAttributes(body, attributes, layouts, recode);
    }
  }

  // These two depend on what all the rest has put in the pool.
  const isDerived = ({ name }: Attribute): boolean => name === "InnerClasses" || name === "BootstrapMethods";
  const countAt = body.reserve(2);
  let count = cls.attributes.filter(
    (attribute) => !isDerived(attribute) && writeAttribute(body, attribute, layouts, recode),
  ).length;
  const rows = attributeOf(cls, "InnerClasses") ?? [];
  const needed = keepInnerClasses ? rows : neededInnerClasses(cls.name, rows, pool);
  if (needed.length > 0 && writeAttribute(body, { name: "InnerClasses", value: needed }, layouts, true)) count++;
  if (pool.bootstrapRows.length > 0) {
    body.u2(pool.utf8("BootstrapMethods"));
    body.sized(() => [pool.bootstrapRows.length, ...pool.bootstrapRows.flat()].forEach((value) => body.u2(value)));
    count++;
  }
  putU2(body.bytes, countAt, count);

  const out = new ByteWriter(rooms.whole);
  out.u4(MAGIC);
  out.u2(cls.minor);
  out.u2(cls.major);
  pool.writeTo(out);
  out.append(body.bytes, 0, body.length);
  return keptCopy(out);
}

/** An edited class written and read again, so that its pool and its bytes are true of it. */
export function settle(cls: ClassFile, options?: WriteOptions): ClassFile {
  return cls.edited ? readClass(writeClass(cls, options), cls.origin) : cls;
}

export function sameMeaning(a: ClassFile, b: ClassFile): boolean {
  if (a === b || (!a.edited && !b.edited && a.pool.bytes.equals(b.pool.bytes))) return true;
  return writeClass(a, { recode: true }).equals(writeClass(b, { recode: true }));
}

/** Copied code comes first: its `ldc` instructions cannot grow. */
function loadedByLdc(cls: ClassFile, recode: boolean): Set<Constant> {
  const copied = new Set<Constant>();
  const loaded = new Set<Constant>();
  for (const method of cls.methods) {
    if (!recode && findAttribute(method, "Code")?.raw) {
      forEachOperand(
        method,
        (constant) => copied.add(constant),
        (_, op) => op === Op.ldc,
      );
      continue;
    }
    for (const { op, constant } of attributeOf(method, "Code")?.instructions ?? []) {
      if (op === Op.ldc && !isWideConstant(constant!) && inlineOpFor(constant!) === undefined) loaded.add(constant!);
    }
  }
  // Equal constants share one place, however many objects stand for them.
  const encoded = new Map([...loaded].map((constant) => [constantKey(constant), constant]));
  return new Set([...copied, ...encoded.values()]);
}

function constantKey(constant: Constant): string {
  if (constant.kind === "string") return `"${constant.value}`;
  return JSON.stringify(constant, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
}

/** JVMS 4.7.6: a class's own nested classes, those that it names, and those that enclose either. */
function neededInnerClasses(name: string, rows: readonly InnerClass[], pool: PoolBuilder): readonly InnerClass[] {
  const isOwn = ({ inner, outer }: InnerClass): boolean =>
    inner === name || outer === name || (outer === undefined && inner.startsWith(`${name}$`));
  if (rows.every(isOwn)) return rows;
  // Most are named by an instruction, and need no search of the descriptors and signatures.
  let spelled: Set<string> | undefined;
  const isNamed = (inner: string): boolean =>
    pool.hasText(inner) || (spelled ??= nestedClassesSpelledIn(pool)).has(inner);
  const byInner = new Map(rows.map((row) => [row.inner, row]));
  const needed = new Set(rows.filter((row) => isOwn(row) || isNamed(row.inner)));
  for (const { outer } of needed) if (outer !== undefined && byInner.has(outer)) needed.add(byInner.get(outer)!);
  return rows.filter((row) => needed.has(row));
}

function nestedClassesSpelledIn(pool: PoolBuilder): Set<string> {
  const names = new Set<string>();
  for (const text of pool.allTexts)
    if (text.includes(";") && (text.includes("$") || text.includes("."))) addClassesSpelledIn(text, names);
  return names;
}
