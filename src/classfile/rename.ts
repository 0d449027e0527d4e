// Renames classes in a class file's bytes. Every Utf8 entry is mapped by the roles that it is used in. An entry whose
// roles agree is rewritten in place; a use that disagrees, such as a string that happens to spell a class's name, gets
// a new entry. No other index moves, so code and unknown attributes stay valid without being decoded.
import { ByteWriter, putU2, u2At } from "./bytes.js";
import { Tag } from "./constants.js";
import { mapDescriptor } from "./descriptors.js";
import { Role } from "./layout.js";
import { encodeModifiedUtf8 } from "./modified-utf8.js";
import { tooLarge, writeUtf8Entry } from "./pool-builder.js";
import { Pool } from "./pool.js";
import { forEachClassAt, forEachTextUse } from "./references.js";
import { mapSignature } from "./signatures.js";
import { keptCopy, workspace } from "./slabs.js";
import { textAt } from "./text-cache.js";

/** The policy. Each function returns its argument for what does not change. */
export interface NameMap {
  className(name: string): string;
  packageName(name: string): string;
  string(value: string): string;
}

/** The first of an entry's roles keeps the entry. */
const ROLES = [Role.name, Role.class, Role.descriptor, Role.signature, Role.package, Role.string];
const OPEN_BRACKET = 0x5b;
const room = workspace();

/** By class name, its new name as bytes; null where it stays. */
const encodedNames = new WeakMap<NameMap, Map<string, Buffer | null>>();

/** Undefined when nothing changes. */
export function renameInClass(pool: Pool, names: NameMap): Buffer | undefined {
  if (!encodedNames.has(names)) encodedNames.set(names, new Map());
  return new Renamer(pool, names, encodedNames.get(names)!).run();
}

class Renamer {
  private readonly out = new ByteWriter(room);
  /** How much of the class file has been dealt with. */
  private copied = 0;
  private changed = false;
  private readonly added = new Map<string, number>();
  /** By index and role, the added entry that such uses move to. */
  private readonly moved = new Map<string, number>();

  constructor(
    private readonly pool: Pool,
    private readonly names: NameMap,
    private readonly encoded: Map<string, Buffer | null>,
  ) {}

  run(): Buffer | undefined {
    const { pool, out, added } = this;
    const { bytes, offsets, count } = pool;
    const roles = new Uint8Array(count);
    let opaque = false;
    forEachTextUse(
      pool,
      (at, role) => {
        const index = (bytes[at]! << 8) | bytes[at + 1]!;
        if (bytes[offsets[index] ?? 0] !== Tag.Utf8) pool.wrongKind(index);
        roles[index]! |= role;
      },
      () => (opaque = true),
    );
    for (let i = 1; i < count; i++) {
      const bits = roles[i]!;
      if (bits === Role.name || bytes[offsets[i]!] !== Tag.Utf8) continue;
      // Text that nothing uses is blanked, so that no old name stays behind, unless an unknown attribute may use it.
      if (bits === 0) this.replace(i, opaque ? pool.utf8(i) : "");
      else if (!this.renameInBytes(i, bits)) this.renameText(i, bits);
    }
    if (!this.changed) return undefined;
    if (count + added.size > 0xffff) tooLarge(pool.origin, "it needs more than 65,535 constants");

    this.copyTo(pool.end);
    for (const text of added.keys()) writeUtf8Entry(out, text, pool.origin);
    out.append(bytes, pool.end);
    putU2(out.bytes, 8, count + added.size);
    if (added.size > 0) this.repoint();
    return keptCopy(out);
  }

  /** Nearly all entries that change are only ever types. Never making strings of those halves a relocation's work. */
  private renameInBytes(index: number, bits: number): boolean {
    const { pool, out } = this;
    const { bytes } = pool;
    const start = pool.offsets[index]! + 3;
    const end = start + u2At(bytes, start - 2);
    if (bits !== Role.class && (bits & ~(Role.descriptor | Role.signature)) !== 0) return false;
    this.copyTo(start);
    const outStart = out.length;
    if (bits === Role.class && bytes[start] !== OPEN_BRACKET) this.renameClassAt(start, end);
    else if (!forEachClassAt(bytes, start, end, this.renameClassAt)) {
      [out.length, this.copied] = [outStart - 3, start - 3];
      return false;
    }
    const length = out.length - outStart + end - this.copied;
    if (length > 0xffff) tooLarge(pool.origin, "a name or a string is longer than 65,535 bytes");
    putU2(out.bytes, outStart - 2, length);
    return true;
  }

  private readonly renameClassAt = (start: number, end: number): void => {
    const name = textAt(this.pool.bytes, start, end) ?? "";
    let bytes = this.encoded.get(name);
    if (bytes === undefined) this.encoded.set(name, (bytes = encodeIfNew(name, this.names.className(name))));
    if (bytes === null) return;
    this.copyTo(start);
    this.out.append(bytes);
    this.copied = end;
    this.changed = true;
  };

  private renameText(index: number, bits: number): void {
    const old = this.pool.utf8(index);
    const uses = ROLES.filter((role) => bits & role).map((role) => ({
      role,
      text: mapText(old, role, this.names),
    }));
    this.replace(index, uses[0]!.text);
    for (const { role, text } of uses) {
      this.changed ||= text !== old;
      if (text === uses[0]!.text) continue;
      if (!this.added.has(text)) this.added.set(text, this.pool.count + this.added.size);
      this.moved.set(`${index} ${role}`, this.added.get(text)!);
    }
  }

  private replace(index: number, text: string): void {
    const { pool } = this;
    if (text === pool.utf8(index)) return;
    const at = pool.offsets[index]!;
    this.copyTo(at);
    writeUtf8Entry(this.out, text, pool.origin);
    this.copied = at + 3 + u2At(pool.bytes, at + 1);
  }

  /** The uses are found again in the new bytes, where they lie elsewhere. */
  private repoint(): void {
    const bytes = this.out.toBuffer();
    const changes: [at: number, index: number | undefined][] = [];
    forEachTextUse(new Pool(bytes, this.pool.origin), (at, role) =>
      changes.push([at, this.moved.get(`${u2At(bytes, at)} ${role}`)]),
    );
    for (const [at, index] of changes) if (index !== undefined) putU2(bytes, at, index);
  }

  private copyTo(position: number): void {
    this.out.append(this.pool.bytes, this.copied, position);
    this.copied = position;
  }
}

function encodeIfNew(old: string, name: string): Buffer | null {
  if (name === old) return null;
  const out = new ByteWriter(3 * name.length);
  encodeModifiedUtf8(out, name);
  return out.toBuffer();
}

function mapText(text: string, role: Role, names: NameMap): string {
  switch (role) {
    case Role.class:
      return text.startsWith("[") ? mapDescriptor(text, names.className) : names.className(text);
    case Role.descriptor:
      return mapDescriptor(text, names.className);
    case Role.signature:
      return mapSignature(text, names.className);
    case Role.package:
      return names.packageName(text);
    case Role.string:
      return names.string(text);
    default:
      return text;
  }
}
