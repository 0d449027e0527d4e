// Who refers to what. Only the classes whose pools mention the thing asked about are ever looked into.
import { attributeOf, findAttribute } from "../classfile/attributes.js";
import { s4At } from "../classfile/bytes.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import { exceptionTable } from "../classfile/code-tables.js";
import {
  forEachPart,
  isMemberRef,
  type Constant,
  type Dynamic,
  type MemberName,
  type MemberRef,
} from "../classfile/constants.js";
import { classesIn, classNameOf, methodType } from "../classfile/descriptors.js";
import { Input } from "../classfile/layout.js";
import { classesMentionedBy, classesOf, forEachOperand } from "../classfile/references.js";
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
  const raw = findAttribute(method, "Code")?.raw;
  const table = raw && new Input(raw.pool, raw.start + 8, raw.end);
  table?.skip(s4At(table.bytes, raw!.start + 4) >>> 0);
  const handlers = table ? exceptionTable.read(table) : (attributeOf(method, "Code")?.handlers ?? []);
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

/** Its answers may include methods whose code no longer has the use. */
export class Usage {
  private readonly opened = new Set<ClassFile | string>();
  private readonly declarations = new Map<string, Member[]>();
  private readonly classUsers = new Map<string, Member[]>();
  /** By the owner that the reference names, then by name. */
  private readonly memberUsers = new Map<string, Map<string, Member[]>>();

  constructor(private readonly hierarchy: Hierarchy) {}

  mentioning(name: string): readonly ClassFile[] {
    return mentionIndexOf(this.hierarchy.classes).get(name) ?? [];
  }

  /** The members with this class in their descriptor. */
  declaredWith(name: string): readonly Member[] {
    this.openUsersOf(name);
    return this.declarations.get(name) ?? [];
  }

  /** The methods whose code names this class. */
  usersOfClass(name: string): readonly Member[] {
    this.openUsersOf(name);
    return this.classUsers.get(name) ?? [];
  }

  /** The methods whose code names a member of this name, through its class or a subtype. */
  usersOfMember({ owner, name }: MemberName): Member[] {
    const owners = [owner, ...(name === "<init>" ? [] : [...this.hierarchy.subtypes(owner)].map((cls) => cls.name))];
    return owners.flatMap((type) => {
      this.openUsersOf(type);
      return this.memberUsers.get(type)?.get(name) ?? [];
    });
  }

  /** Records the uses in `version`, which is `method` itself or an edit of it. */
  index(method: Member, version: Member): void {
    const note = (map: Map<string, Member[]>, key: string): void => {
      const users = map.get(key);
      if (!users) map.set(key, [method]);
      else if (users[users.length - 1] !== method) users.push(method);
    };
    const notePart = (part: Constant): void => {
      for (const name of classesOf(part)) note(this.classUsers, name);
      const member = isMemberRef(part) ? part : functionalMethodOf(part);
      if (!member) return;
      if (!this.memberUsers.has(member.owner)) this.memberUsers.set(member.owner, new Map());
      note(this.memberUsers.get(member.owner)!, member.name);
    };
    forEachOperand(version, (constant) => forEachPart(constant, notePart));
    for (const name of caughtTypes(version)) note(this.classUsers, name);
  }

  private openUsersOf(name: string): void {
    if (this.opened.has(name)) return;
    this.opened.add(name);
    for (const cls of this.mentioning(name)) {
      if (this.opened.has(cls)) continue;
      this.opened.add(cls);
      for (const member of cls.members)
        for (const type of classesIn(member.descriptor)) addTo(this.declarations, type, member);
      for (const method of cls.methods) this.index(method, method);
    }
  }
}
