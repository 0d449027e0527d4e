import { fail, type Place } from "../diagnostics/diagnostic.js";
import { ByteReader, damaged, s4At, u2At } from "./bytes.js";
import { isMemberRef, ReferenceKind, Tag, type Constant, type Dynamic, type MemberRef } from "./constants.js";
import { isFieldDescriptor, isMethodDescriptor } from "./descriptors.js";
import { newTable } from "./slabs.js";
import { textAt } from "./text-cache.js";

/** The bytes that follow each tag; 0 where the tag is unknown or the size varies. */
const ENTRY_SIZE = Uint8Array.of(0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2);
const MEMBER_KINDS = ["field", "method", "interfaceMethod"] as const;
const DEEPEST_DYNAMIC = 64;
const LARGEST_DYNAMIC = 200_000;

/** A class file's constant pool. Opening it only finds the entries; each is decoded when first asked for. */
export class Pool {
  readonly count: number;
  /** Where each entry's tag is; 0 for index 0 and for the slot after a long or a double. */
  readonly offsets: Int32Array;
  /** Where the pool ends. */
  readonly end: number;
  /** Where each row of `BootstrapMethods` starts. The class reader fills it in. */
  bootstrapRows: readonly number[] = [];
  private decoded?: (string | Constant | undefined)[];

  constructor(
    readonly bytes: Buffer,
    readonly origin: Place,
  ) {
    const count = new ByteReader(bytes, origin, 8, bytes.length).u2();
    const { length } = bytes;
    const offsets = newTable(count);
    let at = 10;
    for (let i = 1; i < count; i++) {
      if (at + 3 > length) damaged(origin, "its constant pool is cut short");
      const tag = bytes[at]!;
      offsets[i] = at;
      if (tag === Tag.Utf8) at += 3 + ((bytes[at + 1]! << 8) | bytes[at + 2]!);
      else at += 1 + (ENTRY_SIZE[tag] || damaged(origin, `constant ${i} has the unknown tag ${tag}`));
      if (tag === Tag.Long || tag === Tag.Double) i++;
    }
    if (at > length) damaged(origin, "its constant pool is cut short");
    this.count = count;
    this.offsets = offsets;
    this.end = at;
  }

  /** 0 where there is no entry. */
  tag(index: number): number {
    const at = this.offsets[index];
    return at ? this.bytes[at]! : 0;
  }

  /** The indexes of the entries with these tags, whether or not anything uses them. */
  entriesTagged(firstTag: number, lastTag = firstTag): number[] {
    const { bytes, offsets, count } = this;
    const found: number[] = [];
    for (let i = 1; i < count; i++) {
      const tag = bytes[offsets[i]!]!;
      if (tag >= firstTag && tag <= lastTag) found.push(i);
    }
    return found;
  }

  /** False only if the class file lacks this text: a cheap way to pass over most classes. Only ASCII is searched for. */
  mayHold(text: string): boolean {
    return this.bytes.includes(text, 0, "latin1") || /[^ -~]/.test(text);
  }

  utf8(index: number): string {
    const decoded = (this.decoded ??= new Array<undefined>(this.count));
    const known = decoded[index];
    if (typeof known === "string") return known;
    const { bytes } = this;
    const at = this.body(index, Tag.Utf8);
    const text = textAt(bytes, at + 2, at + 2 + ((bytes[at]! << 8) | bytes[at + 1]!));
    return (decoded[index] = text ?? damaged(this.origin, `constant ${index} is not Modified UTF-8`));
  }

  /** The text of a Class, String, Module or Package entry. */
  named(index: number, tag: number): string {
    return this.utf8(u2At(this.bytes, this.body(index, tag)));
  }

  className(index: number): string {
    return this.named(index, Tag.Class);
  }

  /** These three read one part of a Fieldref, Methodref or InterfaceMethodref entry, without decoding the rest. */
  memberOwner(index: number): string {
    return this.className(u2At(this.bytes, this.offsets[index]! + 1));
  }

  memberName(index: number): string {
    return this.utf8(u2At(this.bytes, this.body(u2At(this.bytes, this.offsets[index]! + 3), Tag.NameAndType)));
  }

  memberDescriptor(index: number): string {
    return this.utf8(u2At(this.bytes, this.body(u2At(this.bytes, this.offsets[index]! + 3), Tag.NameAndType) + 2));
  }

  nameAndType(index: number): { name: string; descriptor: string } {
    const at = this.body(index, Tag.NameAndType);
    return { name: this.utf8(u2At(this.bytes, at)), descriptor: this.utf8(u2At(this.bytes, at + 2)) };
  }

  constant(index: number, depth = 0): Constant {
    const decoded = (this.decoded ??= new Array<undefined>(this.count));
    const known = decoded[index];
    return typeof known === "object" ? known : (decoded[index] = this.decode(index, depth));
  }

  wrongKind(index: number): never {
    return damaged(this.origin, `constant ${index} is missing or of the wrong kind`);
  }

  private body(index: number, tag: number): number {
    const at = this.offsets[index];
    return at && this.bytes[at] === tag ? at + 1 : this.wrongKind(index);
  }

  private decode(index: number, depth: number): Constant {
    const { bytes } = this;
    const tag = this.tag(index);
    const at = this.offsets[index]! + 1;
    switch (tag) {
      case Tag.Fieldref:
      case Tag.Methodref:
      case Tag.InterfaceMethodref: {
        const { name, descriptor } = this.typedName(u2At(bytes, at + 2), tag !== Tag.Fieldref);
        return { kind: MEMBER_KINDS[tag - Tag.Fieldref]!, owner: this.className(u2At(bytes, at)), name, descriptor };
      }
      case Tag.Class:
        return { kind: "class", name: this.utf8(u2At(bytes, at)) };
      case Tag.String:
        return { kind: "string", value: this.utf8(u2At(bytes, at)) };
      case Tag.Integer:
        return { kind: "int", value: s4At(bytes, at) };
      case Tag.Float:
        return { kind: "float", bits: s4At(bytes, at) };
      case Tag.Long:
        return { kind: "long", value: bytes.readBigInt64BE(at) };
      case Tag.Double:
        return { kind: "double", bits: bytes.readBigInt64BE(at) };
      case Tag.MethodType:
        return { kind: "methodType", descriptor: this.utf8(u2At(bytes, at)) };
      case Tag.MethodHandle:
        if (bytes[at]! < ReferenceKind.getField || bytes[at]! > ReferenceKind.invokeInterface)
          damaged(this.origin, `constant ${index} is a method handle of an unknown kind`);
        return { kind: "handle", referenceKind: bytes[at]!, member: this.member(u2At(bytes, at + 1)) };
      case Tag.Dynamic:
      case Tag.InvokeDynamic:
        return this.dynamic(tag === Tag.Dynamic ? "dynamic" : "callSite", at, depth);
      default:
        return this.wrongKind(index);
    }
  }

  private typedName(index: number, ofMethod: boolean): { name: string; descriptor: string } {
    const typed = this.nameAndType(index);
    if (ofMethod ? isMethodDescriptor(typed.descriptor) : isFieldDescriptor(typed.descriptor)) return typed;
    return damaged(this.origin, `constant ${index} has a bad descriptor`);
  }

  private member(index: number): MemberRef {
    const member = this.tag(index) <= Tag.InterfaceMethodref ? this.constant(index) : undefined;
    return isMemberRef(member) ? member : damaged(this.origin, `constant ${index} is not a field or a method`);
  }

  private dynamic(kind: Dynamic["kind"], at: number, depth: number): Dynamic {
    const { bytes } = this;
    const row = this.bootstrapRows[u2At(bytes, at)] ?? damaged(this.origin, "a bootstrap method is missing");
    if (depth > DEEPEST_DYNAMIC) this.tooDynamic();
    const bootstrap = this.constant(u2At(bytes, row), depth + 1);
    if (bootstrap.kind !== "handle") damaged(this.origin, "a bootstrap method is not a method handle");
    const args = Array.from({ length: u2At(bytes, row + 2) }, (_, i) =>
      this.constant(u2At(bytes, row + 4 + 2 * i), depth + 1),
    );
    const dynamic = { kind, ...this.typedName(u2At(bytes, at + 2), kind === "callSite"), bootstrap, args };
    // Shared arguments can make a small pool spell an enormous tree.
    // Its height counts too: `depth` stops at an argument that was decoded earlier.
    const tree = { size: 1, height: 1 };
    for (const argument of args) {
      const below = trees.get(argument);
      tree.size += below?.size ?? 1;
      tree.height = Math.max(tree.height, 1 + (below?.height ?? 0));
    }
    if (tree.size > LARGEST_DYNAMIC || tree.height > DEEPEST_DYNAMIC) this.tooDynamic();
    trees.set(dynamic, tree);
    return dynamic;
  }

  private tooDynamic(): never {
    return fail("limit", `${this.origin.entry} nests dynamic constants too deeply`, { place: this.origin });
  }
}

const trees = new WeakMap<Constant, { size: number; height: number }>();
