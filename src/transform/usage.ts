// Who refers to what. A question goes from the classes whose pools mention a name, to the entries there that name it,
// and only then to the methods that use those entries, so most code is never looked at.
import { attributeOf } from "../classfile/attributes.js";
import { u2At } from "../classfile/bytes.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import { exceptionTable } from "../classfile/code-tables.js";
import {
  forEachPart,
  isMemberRef,
  Tag,
  type Constant,
  type Dynamic,
  type MemberName,
  type MemberRef,
} from "../classfile/constants.js";
import { classesIn, classNameOf, descriptorOf, methodType } from "../classfile/descriptors.js";
import { Input } from "../classfile/layout.js";
import { forEachOperandIndex } from "../classfile/operand-scan.js";
import { classesMentionedBy, classesOf, forEachOperand, rawCodeOf } from "../classfile/references.js";
import type { Hierarchy } from "../program/hierarchy.js";
import { addTo } from "../program/multimap.js";

export const LAMBDA_FACTORY = "java/lang/invoke/LambdaMetafactory";

/** The interface method that a lambda or a method reference implements. */
export function functionalMethodOf(site: Constant): MemberRef | undefined {
  if (site.kind !== "callSite" || site.bootstrap.member.owner !== LAMBDA_FACTORY || site.args[0]?.kind !== "methodType")
    return undefined;
  return {
    kind: "interfaceMethod",
    owner: classNameOf(methodType(site.descriptor).result),
    name: site.name,
    descriptor: site.args[0].descriptor,
  };
}

/** The method that a lambda or a method reference runs. */
export function implementationOf(site: Constant | undefined): Dynamic["bootstrap"] | undefined {
  const handle = site?.kind === "callSite" && site.bootstrap.member.owner === LAMBDA_FACTORY ? site.args[1] : undefined;
  return handle?.kind === "handle" ? handle : undefined;
}

export function caughtTypes(method: Member): string[] {
  const code = rawCodeOf(method);
  if (code && u2At(code.pool.bytes, code.end) === 0) return [];
  const handlers = code
    ? exceptionTable.read(new Input(code.pool, code.end, code.pool.bytes.length))
    : (attributeOf(method, "Code")?.handlers ?? []);
  return handlers.flatMap(({ type }) => type ?? []);
}

const mentionIndexes = new WeakMap<object, Map<string, ClassFile[]>>();

/** Each class name that the pools mention, with the classes that do. Profiles that start from one program share it. */
export function mentionIndexOf(classes: ReadonlyMap<string, ClassFile>): ReadonlyMap<string, readonly ClassFile[]> {
  let index = mentionIndexes.get(classes);
  if (!index) {
    mentionIndexes.set(classes, (index = new Map()));
    for (const cls of classes.values()) for (const name of classesMentionedBy(cls.pool)) addTo(index, name, cls);
  }
  return index;
}

function forEachMemberIn(constant: Constant, visit: (member: MemberName) => void): void {
  forEachPart(constant, (part) => {
    const member = isMemberRef(part) ? part : functionalMethodOf(part);
    if (member) visit(member);
  });
}

/** What one class, as it was read, refers to. Most are asked only a few times, so its entries are searched, not indexed. */
class ClassUses {
  private static readonly known = new WeakMap<ClassFile, ClassUses>();
  private readonly memberEntries: readonly number[];
  private readonly owners: readonly string[];
  /** Handles, method types and dynamic constants. */
  private readonly compoundEntries: readonly number[];
  private readonly byClass = new Map<string, readonly Member[]>();
  private byEntry?: (Member[] | undefined)[];
  private caught?: readonly { caught: string; method: Member }[];

  private constructor(private readonly cls: ClassFile) {
    const { pool } = cls;
    this.memberEntries = pool.entriesTagged(Tag.Fieldref, Tag.InterfaceMethodref);
    this.owners = this.memberEntries.map((entry) => pool.memberOwner(entry));
    this.compoundEntries = pool.entriesTagged(Tag.MethodHandle, Tag.InvokeDynamic);
  }

  static of(cls: ClassFile): ClassUses {
    let uses = this.known.get(cls);
    if (!uses) this.known.set(cls, (uses = new ClassUses(cls)));
    return uses;
  }

  /** Visits the pool entries that name a member through this class, with the member's name. */
  forEachEntryThrough(owner: string, visit: (entry: number, name: string) => void): void {
    const { cls, owners, memberEntries } = this;
    for (let i = owners.indexOf(owner); i >= 0; i = owners.indexOf(owner, i + 1))
      visit(memberEntries[i]!, cls.pool.memberName(memberEntries[i]!));
    for (const entry of this.compoundEntries)
      forEachMemberIn(cls.pool.constant(entry), (member) => member.owner === owner && visit(entry, member.name));
  }

  methodsUsing(entry: number): readonly Member[] {
    if (!this.byEntry) {
      const byEntry = (this.byEntry = new Array<Member[] | undefined>(this.cls.pool.count));
      for (const method of this.cls.methods) {
        const code = rawCodeOf(method);
        if (!code) continue;
        const { bytes } = code.pool;
        forEachOperandIndex(code.pool, code.start, code.end, (at, narrow) => {
          const users = (byEntry[narrow ? bytes[at]! : u2At(bytes, at)] ??= []);
          if (users[users.length - 1] !== method) users.push(method);
        });
      }
    }
    return this.byEntry[entry] ?? [];
  }

  methodsNaming(name: string): readonly Member[] {
    const known = this.byClass.get(name);
    if (known) return known;
    const { cls, memberEntries, owners } = this;
    const { pool } = cls;
    const type = descriptorOf(name);
    const names = (text: string): boolean => text === name || (text.length >= type.length && text.includes(type));
    const users = [
      ...pool.entriesTagged(Tag.Class).filter((entry) => names(pool.className(entry))),
      ...memberEntries.filter((entry, i) => names(owners[i]!) || names(pool.memberDescriptor(entry))),
      ...this.compoundEntries.filter((entry) => compoundNames(pool.constant(entry), name)),
    ].flatMap((entry) => this.methodsUsing(entry));
    this.caught ??= cls.methods.flatMap((method) => caughtTypes(method).map((caught) => ({ caught, method })));
    for (const { caught, method } of this.caught) if (caught === name) users.push(method);
    this.byClass.set(name, users);
    return users;
  }

  membersDeclaredWith(name: string): Member[] {
    const type = descriptorOf(name);
    return this.cls.members.filter(
      ({ descriptor }) => descriptor.includes(type) && classesIn(descriptor).includes(name),
    );
  }
}

function compoundNames(constant: Constant, name: string): boolean {
  let found = false;
  forEachPart(constant, (part) => void (found ||= classesOf(part).includes(name)));
  return found;
}

/** Its answers may repeat a method, and may include those whose code no longer has the use. */
export class Usage {
  /** By the owner that the reference names, then by the member's name. */
  private readonly entries = new Map<string, Map<string, { uses: ClassUses; entry: number }[]>>();
  /** What edited code uses, by class, or by owner and name. */
  private readonly edits = new Map<string, Member[]>();

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly removedClasses: ReadonlyMap<string, unknown>,
  ) {}

  mentioning(name: string): readonly ClassFile[] {
    return mentionIndexOf(this.hierarchy.classes).get(name) ?? [];
  }

  /** The members with this class in their descriptor, in the classes that stay. */
  declaredWith(name: string): Member[] {
    return this.staying(name).flatMap((uses) => uses.membersDeclaredWith(name));
  }

  /** The methods whose code names this class, in the classes that stay. */
  usersOfClass(name: string): Member[] {
    return [...this.staying(name).flatMap((uses) => uses.methodsNaming(name)), ...(this.edits.get(name) ?? [])];
  }

  /** The methods whose code names a member of this name, through its class or a subtype. */
  usersOfMember({ owner, name }: MemberName): Member[] {
    const users: Member[] = [];
    const addThrough = (type: string): void => {
      for (const { uses, entry } of this.entriesThrough(type).get(name) ?? [])
        for (const user of uses.methodsUsing(entry)) users.push(user);
      for (const user of this.edits.get(`${type}.${name}`) ?? []) users.push(user);
    };
    addThrough(owner);
    if (name !== "<init>") for (const cls of this.hierarchy.subtypes(owner)) addThrough(cls.name);
    return users;
  }

  /** Records the uses in `version`, which is an edit of `method`. */
  index(method: Member, version: Member): void {
    const keys = new Set<string>();
    forEachOperand(version, (constant) => {
      forEachPart(constant, (part) => classesOf(part).forEach((name) => keys.add(name)));
      forEachMemberIn(constant, ({ owner, name }) => keys.add(`${owner}.${name}`));
    });
    for (const key of keys) addTo(this.edits, key, method);
  }

  private staying(name: string): ClassUses[] {
    return this.mentioning(name).flatMap((cls) => (this.removedClasses.has(cls.name) ? [] : ClassUses.of(cls)));
  }

  private entriesThrough(owner: string): ReadonlyMap<string, readonly { uses: ClassUses; entry: number }[]> {
    let byName = this.entries.get(owner);
    if (byName) return byName;
    this.entries.set(owner, (byName = new Map()));
    for (const cls of this.mentioning(owner)) {
      const uses = ClassUses.of(cls);
      uses.forEachEntryThrough(owner, (entry, name) => addTo(byName, name, { uses, entry }));
    }
    return byName;
  }
}
