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
import { classesOf, forEachOperand, rawCodeOf } from "../classfile/references.js";
import type { Hierarchy } from "../program/hierarchy.js";
import { mentionIndexOf } from "../program/mentions.js";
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
  /** What the handles, method types and dynamic constants name. */
  private readonly compoundMembers: { entry: number; member: MemberName }[] = [];
  private compoundClasses?: readonly { entry: number; names: readonly string[] }[];
  private readonly byClass = new Map<string, readonly Member[]>();
  private byEntry?: (Member[] | undefined)[];
  private caught?: readonly { caught: string; method: Member }[];

  private constructor(private readonly cls: ClassFile) {
    const { pool } = cls;
    this.memberEntries = pool.entriesTagged(Tag.Fieldref, Tag.InterfaceMethodref);
    this.owners = this.memberEntries.map((entry) => pool.memberOwner(entry));
    for (const entry of pool.entriesTagged(Tag.MethodHandle, Tag.InvokeDynamic))
      forEachMemberIn(pool.constant(entry), (member) => this.compoundMembers.push({ entry, member }));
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
    for (const { entry, member } of this.compoundMembers) if (member.owner === owner) visit(entry, member.name);
  }

  methodsUsing(entry: number): readonly Member[] {
    if (!this.byEntry) {
      const byEntry = (this.byEntry = new Array<Member[] | undefined>(this.cls.pool.count));
      for (const method of this.cls.methods) {
        const code = rawCodeOf(method);
        if (!code) continue;
        const { bytes } = code.pool;
        forEachOperandIndex(code.pool, code.start, code.end, (at, narrow) => {
          const users = (byEntry[narrow ? bytes[at]! : u2At(bytes, at)] ??= [method]);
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
    this.compoundClasses ??= pool
      .entriesTagged(Tag.MethodHandle, Tag.InvokeDynamic)
      .map((entry) => ({ entry, names: classesInParts(pool.constant(entry)) }));
    const entries = pool.entriesTagged(Tag.Class).filter((entry) => names(pool.className(entry)));
    memberEntries.forEach(
      (entry, i) => (names(owners[i]!) || names(pool.memberDescriptor(entry))) && entries.push(entry),
    );
    for (const compound of this.compoundClasses) if (compound.names.includes(name)) entries.push(compound.entry);
    const users = entries.flatMap((entry) => this.methodsUsing(entry));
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

function classesInParts(constant: Constant): string[] {
  const names: string[] = [];
  forEachPart(constant, (part) => names.push(...classesOf(part)));
  return names;
}

type EntriesByName = Map<string, { readonly uses: ClassUses; readonly entry: number }[]>;

/** The pool entries that name a member: by the owner that they name, then by the member's name. */
class EntryIndex {
  private readonly byOwner = new Map<string, EntriesByName>();

  constructor(private readonly candidatesFor: (owner: string) => readonly ClassUses[]) {}

  through(owner: string): EntriesByName {
    const known = this.byOwner.get(owner);
    if (known) return known;
    const byName: EntriesByName = new Map();
    for (const uses of this.candidatesFor(owner))
      uses.forEachEntryThrough(owner, (entry, name) => addTo(byName, name, { uses, entry }));
    this.byOwner.set(owner, byName);
    return byName;
  }
}

/** Its answers may repeat a method, and may include those whose code no longer has the use. */
export class Usage {
  private readonly everywhere = new EntryIndex((owner) => this.mentioning(owner).map((cls) => ClassUses.of(cls)));
  private readonly inStaying = new EntryIndex((owner) => this.staying(owner));
  /** What edited code uses: by class, and by owner and then name. */
  private readonly editedClassUses = new Map<string, Member[]>();
  private readonly editedMemberUses = new Map<string, Map<string, Member[]>>();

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
    return [
      ...this.staying(name).flatMap((uses) => uses.methodsNaming(name)),
      ...(this.editedClassUses.get(name) ?? []),
    ];
  }

  /** The methods whose code names a member of this name, through its class or a subtype. */
  usersOfMember(member: MemberName): Member[] {
    return this.usersAmong(member, this.everywhere);
  }

  /** The same, but it need not give those of removed classes, whose code is then never searched. */
  stayingUsersOfMember(member: MemberName): Member[] {
    return this.usersAmong(member, this.inStaying);
  }

  /** Records the uses in `version`, which is an edit of `method`. */
  index(method: Member, version: Member): void {
    const classes = new Set<string>();
    forEachOperand(version, (constant) => {
      for (const name of classesInParts(constant)) classes.add(name);
      forEachMemberIn(constant, ({ owner, name }) => {
        if (!this.editedMemberUses.has(owner)) this.editedMemberUses.set(owner, new Map());
        addTo(this.editedMemberUses.get(owner)!, name, method);
      });
    });
    for (const name of classes) addTo(this.editedClassUses, name, method);
  }

  private staying(name: string): ClassUses[] {
    return this.mentioning(name)
      .filter((cls) => !this.removedClasses.has(cls.name))
      .map((cls) => ClassUses.of(cls));
  }

  private usersAmong({ owner, name }: MemberName, index: EntryIndex): Member[] {
    const users: Member[] = [];
    const addThrough = (type: string): void => {
      index
        .through(type)
        .get(name)
        ?.forEach(({ uses, entry }) => uses.methodsUsing(entry).forEach((user) => users.push(user)));
      this.editedMemberUses
        .get(type)
        ?.get(name)
        ?.forEach((user) => users.push(user));
    };
    addThrough(owner);
    if (name === "<init>") return users;
    this.hierarchy.subtypes(owner).forEach((cls) => addThrough(cls.name));
    this.hierarchy.libraryHeirs.get(owner)?.forEach((cls) => addThrough(cls.name));
    return users;
  }
}
