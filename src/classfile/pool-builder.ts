import { fail, type Place } from "../diagnostics/diagnostic.js";
import { ByteWriter, putU2, u2At } from "./bytes.js";
import { Tag, type Constant, type Dynamic } from "./constants.js";
import { encodeModifiedUtf8 } from "./modified-utf8.js";
import type { Pool } from "./pool.js";

const MEMBER_TAGS = { field: Tag.Fieldref, method: Tag.Methodref, interfaceMethod: Tag.InterfaceMethodref };

export function tooLarge(origin: Place, what: string): never {
  return fail("too-large", `${origin.entry} would not fit a class file: ${what}`, {
    place: origin,
    help: "split the class or the method in the source",
  });
}

export function writeUtf8Entry(out: ByteWriter, text: string, origin: Place): void {
  out.u1(Tag.Utf8);
  const at = out.reserve(2);
  const length = encodeModifiedUtf8(out, text);
  if (length > 0xffff) tooLarge(origin, "a name or a string is longer than 65,535 bytes");
  putU2(out.bytes, at, length);
}

/** Builds a new pool that holds only what is asked of it, so nothing of removed code can stay behind. */
export class PoolBuilder {
  private count = 1;
  private readonly low: ByteWriter;
  private readonly rest: ByteWriter;
  private readonly texts = new Map<string, number>();
  /** The other entries: by tag, then by content. */
  private readonly entries: Map<number | bigint, number>[] = [];
  private readonly known = new Map<Constant, number>();
  private readonly bootstraps = new Map<string, number>();
  /** Where the entries of the pool that was last copied from have gone. */
  private copies?: { readonly pool: Pool; readonly indexes: number[] };
  readonly bootstrapRows: number[][] = [];

  /** `ldc` has one byte for its index, so its constants take the first places, as far as those reach. */
  constructor(
    private readonly origin: Place,
    loadedByLdc: ReadonlySet<Constant>,
    room: Buffer,
  ) {
    const first = [...loadedByLdc].slice(0, 255);
    this.low = new ByteWriter(5 * first.length);
    this.rest = new ByteWriter(room);
    this.count += first.length;
    first.forEach((constant, i) => this.known.set(constant, i + 1));
    first.forEach((constant, i) => this.add(constant, i + 1));
  }

  /** Every name, descriptor and string so far. */
  get allTexts(): Iterable<string> {
    return this.texts.keys();
  }

  hasText(text: string): boolean {
    return this.texts.has(text);
  }

  utf8(text: string): number {
    let index = this.texts.get(text);
    if (index === undefined) {
      this.texts.set(text, (index = this.count++));
      writeUtf8Entry(this.rest, text, this.origin);
    }
    return index;
  }

  /** A Class, String, MethodType, Module or Package entry. */
  named(tag: number, text: string, place = 0): number {
    return this.entry(tag, this.utf8(text), 2, place);
  }

  nameAndType(name: string, descriptor: string): number {
    return this.entry(Tag.NameAndType, pair(this.utf8(name), this.utf8(descriptor)), 4, 0);
  }

  constant(constant: Constant): number {
    let index = this.known.get(constant);
    if (index === undefined) this.known.set(constant, (index = this.add(constant, 0)));
    return index;
  }

  /** The index here of another pool's entry. */
  copy(pool: Pool, index: number): number {
    if (this.copies?.pool !== pool) this.copies = { pool, indexes: new Array<number>(pool.count).fill(0) };
    return (this.copies.indexes[index] ||= this.addCopy(pool, index));
  }

  writeTo(out: ByteWriter): void {
    if (this.count > 0xffff) tooLarge(this.origin, "it needs more than 65,535 constants");
    out.u2(this.count);
    out.append(this.low.bytes, 0, this.low.length);
    out.append(this.rest.bytes, 0, this.rest.length);
  }

  /** Entries that only point at others are copied without being decoded. The reader has checked what they point at. */
  private addCopy(pool: Pool, index: number): number {
    const tag = pool.tag(index);
    if (tag === Tag.Utf8) return this.copyText(pool, index);
    const pointsAtOne = tag === Tag.Class || tag === Tag.String || tag === Tag.Module || tag === Tag.Package;
    if (!pointsAtOne && (tag < Tag.Fieldref || tag > Tag.NameAndType)) return this.constant(pool.constant(index));
    const at = pool.offsets[index]!;
    const first = this.copy(pool, u2At(pool.bytes, at + 1));
    return pointsAtOne
      ? this.entry(tag, first, 2, 0)
      : this.entry(tag, pair(first, this.copy(pool, u2At(pool.bytes, at + 3))), 4, 0);
  }

  /** Its bytes are at hand, and need no encoding. */
  private copyText(pool: Pool, index: number): number {
    const text = pool.utf8(index);
    const known = this.texts.get(text);
    if (known !== undefined) return known;
    const at = pool.offsets[index]!;
    this.rest.append(pool.bytes, at, at + 3 + u2At(pool.bytes, at + 1));
    this.texts.set(text, this.count);
    return this.count++;
  }

  private add(constant: Constant, place: number): number {
    switch (constant.kind) {
      case "field":
      case "method":
      case "interfaceMethod": {
        const parts = pair(this.named(Tag.Class, constant.owner), this.nameAndType(constant.name, constant.descriptor));
        return this.entry(MEMBER_TAGS[constant.kind], parts, 4, place);
      }
      case "class":
        return this.named(Tag.Class, constant.name, place);
      case "string":
        return this.named(Tag.String, constant.value, place);
      case "methodType":
        return this.named(Tag.MethodType, constant.descriptor, place);
      case "int":
        return this.entry(Tag.Integer, constant.value | 0, 4, place);
      case "float":
        return this.entry(Tag.Float, constant.bits | 0, 4, place);
      case "long":
        return this.wideEntry(Tag.Long, constant.value);
      case "double":
        return this.wideEntry(Tag.Double, constant.bits);
      case "handle":
        return this.entry(Tag.MethodHandle, pair(constant.referenceKind, this.constant(constant.member)), 3, place);
      default: {
        const parts = pair(this.bootstrap(constant), this.nameAndType(constant.name, constant.descriptor));
        return this.entry(constant.kind === "dynamic" ? Tag.Dynamic : Tag.InvokeDynamic, parts, 4, place);
      }
    }
  }

  private bootstrap({ bootstrap, args }: Dynamic): number {
    const row = [this.constant(bootstrap), args.length, ...args.map((argument) => this.constant(argument))];
    const key = row.join();
    if (!this.bootstraps.has(key)) this.bootstraps.set(key, this.bootstrapRows.push(row) - 1);
    return this.bootstraps.get(key)!;
  }

  /** An entry whose `size` bytes spell `content`. A `place` other than 0 is one that was set aside for it. */
  private entry(tag: number, content: number, size: number, place: number): number {
    const entries = (this.entries[tag] ??= new Map());
    const existing = place ? undefined : entries.get(content);
    if (existing !== undefined) return existing;
    const out = place ? this.low : this.rest;
    let at = out.reserve(1 + size);
    out.bytes[at] = tag;
    for (let shift = 8 * size - 8; shift >= 0; shift -= 8) out.bytes[++at] = content >>> shift;
    const index = place || this.count++;
    entries.set(content, index);
    return index;
  }

  private wideEntry(tag: number, bits: bigint): number {
    const entries = (this.entries[tag] ??= new Map());
    if (!entries.has(bits)) {
      entries.set(bits, this.count);
      this.count += 2;
      this.rest.u1(tag);
      const at = this.rest.reserve(8);
      this.rest.bytes.writeBigInt64BE(bits, at);
    }
    return entries.get(bits)!;
  }
}

function pair(high: number, low: number): number {
  return (high << 16) | low;
}
