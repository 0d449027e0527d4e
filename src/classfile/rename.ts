// Renames classes in a class file's bytes. Every use of a Utf8 entry is mapped by its role. An entry whose uses agree
// is rewritten in place; a use that disagrees, such as a string that happens to spell a class's name, gets a new entry.
// No other index moves, so code and unknown attributes stay valid without being decoded.
import { ByteWriter, putU2, u2At } from "./bytes.js";
import { Tag } from "./constants.js";
import { mapDescriptor } from "./descriptors.js";
import { tooLarge, writeUtf8Entry } from "./pool-builder.js";
import type { Pool } from "./pool.js";
import { forEachTextUse, type TextRole } from "./references.js";
import { mapSignature } from "./signatures.js";

/** The policy. Each function returns its argument for what does not change. */
export interface NameMap {
  className(name: string): string;
  packageName(name: string): string;
  string(value: string): string;
}

/** Most descriptors and signatures recur in many classes, and are mapped once. */
const mappedTypes = new WeakMap<NameMap, Map<string, string>>();

/** Undefined when nothing changes. */
export function renameInClass(pool: Pool, names: NameMap): Buffer | undefined {
  if (!mappedTypes.has(names)) mappedTypes.set(names, new Map());
  const types = mappedTypes.get(names)!;
  const { bytes, offsets, count } = pool;
  const texts = new Array<string | undefined>(count);
  const roles = new Array<TextRole | undefined>(count);
  const added = new Map<string, number>();
  const repointed: [at: number, index: number][] = [];
  let changed = false;
  let opaque = false;
  forEachTextUse(
    pool,
    (at, role) => {
      const index = u2At(bytes, at);
      if (roles[index] === role) return;
      // A name that nothing else uses, which is most of them, need not even be read.
      if (role === "name" && roles[index] === undefined && pool.tag(index) === Tag.Utf8)
        return void (roles[index] = role);
      const old = pool.utf8(index);
      const isType = role === "descriptor" || role === "signature";
      let text = isType ? types.get(old) : undefined;
      if (text === undefined) text = mapText(old, role, names);
      if (isType) types.set(old, text);
      changed ||= text !== old;
      if (roles[index] === undefined) {
        roles[index] = role;
        texts[index] = text;
      } else if (text !== (texts[index] ?? old)) {
        if (!added.has(text)) added.set(text, count + added.size);
        repointed.push([at, added.get(text)!]);
      }
    },
    () => (opaque = true),
  );
  if (!changed) return undefined;
  if (count + added.size > 0xffff) tooLarge(pool.origin, "it needs more than 65,535 constants");

  const source = repointed.length > 0 ? Buffer.from(bytes) : bytes;
  for (const [at, index] of repointed) putU2(source, at, index);
  const out = new ByteWriter(bytes.length + (bytes.length >> 2) + 1024);
  let copied = 0;
  for (let i = 1; i < count; i++) {
    const at = offsets[i]!;
    if (bytes[at] !== Tag.Utf8 || roles[i] === "name") continue;
    // Text that nothing uses is blanked, so that no old name stays behind, unless an unknown attribute may use it.
    const text = texts[i] ?? (opaque ? undefined : "");
    if (text === undefined || text === pool.utf8(i)) continue;
    out.append(source, copied, at);
    writeUtf8Entry(out, text, pool.origin);
    copied = at + 3 + u2At(bytes, at + 1);
  }
  out.append(source, copied, pool.end);
  for (const text of added.keys()) writeUtf8Entry(out, text, pool.origin);
  out.append(source, pool.end);
  putU2(out.bytes, 8, count + added.size);
  return out.toBuffer();
}

function mapText(text: string, role: TextRole, names: NameMap): string {
  switch (role) {
    case "class":
      return text.startsWith("[") ? mapDescriptor(text, names.className) : names.className(text);
    case "descriptor":
      return mapDescriptor(text, names.className);
    case "signature":
      return mapSignature(text, names.className);
    case "package":
      return names.packageName(text);
    case "string":
      return names.string(text);
    case "name":
      return text;
  }
}
