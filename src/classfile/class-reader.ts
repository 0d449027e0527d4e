import type { Place } from "../diagnostics/diagnostic.js";
import { readAttributes, scanAttributes, type Attribute } from "./attribute-list.js";
import { findAttribute, layouts } from "./attributes.js";
import { damaged, s4At, u2At } from "./bytes.js";
import { ClassFile, type Member, type Members } from "./class-file.js";
import { Tag } from "./constants.js";
import { isFieldDescriptor, isMethodDescriptor } from "./descriptors.js";
import * as is from "./layout.js";
import { Pool } from "./pool.js";

export const MAGIC = 0xcafebabe;

export const headerLayout = is.record({
  access: is.u2,
  name: is.className,
  superName: is.optional(is.className),
  interfaces: is.list(is.className),
});

export function hasClassMagic(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && s4At(bytes, 0) >>> 0 === MAGIC;
}

/** Checks the structure (JVMS 4.1) and reads the header. Members, and what attributes hold, are read when first asked for. */
export function readClass(bytes: Buffer, origin: Place): ClassFile {
  if (!hasClassMagic(bytes)) damaged(origin, "it does not start with the magic number");
  const pool = new Pool(bytes, origin);
  checkPool(pool);
  const input = new is.Input(pool, pool.end, bytes.length);
  const { access, name, superName, interfaces } = headerLayout.read(input);
  const membersStart = input.position;
  checkMembers(input);
  const attributes = readAttributes(input);
  if (input.position < input.end) damaged(origin, `${input.end - input.position} bytes follow its end`);
  const bootstraps = findAttribute({ attributes }, "BootstrapMethods")?.raw;
  if (bootstraps) pool.bootstrapRows = bootstrapRows(new is.Input(pool, bootstraps.start, bootstraps.end));
  const major = u2At(bytes, 6);
  if (major < 45) damaged(origin, `its version, ${major}, is older than any Java`);
  const header = { minor: u2At(bytes, 4), major, access, name, superName, interfaces };
  return new ClassFile(header, { members: () => readMembers(pool, membersStart, name), attributes }, pool, false);
}

function checkPool({ bytes, offsets, count, origin }: Pool): void {
  const tagAt = (at: number): number => bytes[offsets[(bytes[at]! << 8) | bytes[at + 1]!] ?? 0]!;
  for (let i = 1; i < count; i++) {
    const at = offsets[i]!;
    const tag = bytes[at]!;
    if (tag <= Tag.Double || at === 0) continue;
    let sound: boolean;
    if (tag >= Tag.Fieldref && tag <= Tag.InterfaceMethodref)
      sound = tagAt(at + 1) === Tag.Class && tagAt(at + 3) === Tag.NameAndType;
    else if (tag === Tag.NameAndType) sound = tagAt(at + 1) === Tag.Utf8 && tagAt(at + 3) === Tag.Utf8;
    else if (tag === Tag.MethodHandle) sound = tagAt(at + 2) >= Tag.Fieldref && tagAt(at + 2) <= Tag.InterfaceMethodref;
    else if (tag === Tag.Dynamic || tag === Tag.InvokeDynamic) sound = tagAt(at + 3) === Tag.NameAndType;
    else sound = tagAt(at + 1) === Tag.Utf8;
    if (!sound) damaged(origin, `constant ${i} points at one that is missing or of the wrong kind`);
  }
}

function checkMembers(input: is.Input): void {
  const { bytes, offsets, origin } = input.pool;
  const text = (): void => {
    const index = input.u2();
    if (bytes[offsets[index] ?? 0] !== Tag.Utf8) damaged(origin, `constant ${index} should be a name and is not`);
  };
  for (let table = 0; table < 2; table++) {
    for (let members = input.u2(); members > 0; members--) {
      input.skip(2);
      text();
      text();
      for (let attributes = input.u2(); attributes > 0; attributes--) {
        text();
        input.skip(input.u4());
      }
    }
  }
}

function bootstrapRows(input: is.Input): number[] {
  return Array.from({ length: input.u2() }, () => {
    const row = input.skip(2);
    input.skip(2 * input.u2());
    return row;
  });
}

function readMembers(pool: Pool, start: number, owner: string): Members {
  const input = new is.Input(pool, start, pool.bytes.length);
  const members = (areMethods: boolean): Member[] => {
    const list = new Array<Member>(input.u2());
    for (let i = 0; i < list.length; i++) {
      const access = input.u2();
      const name = pool.utf8(input.u2());
      const descriptor = pool.utf8(input.u2());
      if (!(areMethods ? isMethodDescriptor(descriptor) : isFieldDescriptor(descriptor)))
        damaged(pool.origin, `${name} has a bad descriptor`);
      const member = { owner, name, descriptor, access, attributes: [] as Attribute[] };
      member.attributes = readAttributes(input, areMethods ? member : undefined);
      list[i] = member;
    }
    return list;
  };
  return { fields: members(false), methods: members(true) };
}

/** Visits every pool index outside the pool itself. */
export function scanClass(pool: Pool, visitor: is.IndexVisitor): void {
  const input = new is.Input(pool, pool.end, pool.bytes.length);
  headerLayout.scan(input, visitor);
  for (let table = 0; table < 2; table++) {
    for (let n = input.u2(); n > 0; n--) {
      const at = input.skip(6);
      visitor.index(at + 2, is.Role.name);
      visitor.index(at + 4, is.Role.descriptor);
      scanAttributes(input, layouts, visitor);
    }
  }
  scanAttributes(input, layouts, visitor);
}
