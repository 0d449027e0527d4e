import type { Place } from "../diagnostics/diagnostic.js";
import { Access, has } from "./access.js";
import type { Attribute } from "./attribute-list.js";
import { attributeOf, findAttribute, type InnerClass } from "./attributes.js";
import type { MemberName } from "./constants.js";
import { packageOf, simpleName } from "./descriptors.js";
import type { Pool } from "./pool.js";

/** Searching this many is cheaper than indexing them, since most classes are asked only a few times. */
const FEW_MEMBERS = 48;

export const NEWEST_KNOWN_VERSION = 69;

/** The Java release that introduced a class file version: 52 is Java 8. */
export const releaseOfVersion = (major: number): number => major - 44;

export function isTooNew({ major }: ClassHeader, release: number): boolean {
  return releaseOfVersion(major) > release;
}

export interface Member extends MemberName {
  readonly access: number;
  readonly attributes: readonly Attribute[];
}

export interface ClassHeader {
  readonly minor: number;
  readonly major: number;
  readonly access: number;
  readonly name: string;
  readonly superName: string | undefined;
  readonly interfaces: readonly string[];
}

export interface Members {
  readonly fields: readonly Member[];
  readonly methods: readonly Member[];
}

export interface ClassBody extends Members {
  readonly attributes: readonly Attribute[];
}

/** A class. It never changes, so one parse serves every profile and release; `with` makes an edited copy. */
export class ClassFile implements ClassHeader, ClassBody {
  readonly minor: number;
  readonly major: number;
  readonly access: number;
  readonly name: string;
  readonly superName: string | undefined;
  readonly interfaces: readonly string[];
  readonly attributes: readonly Attribute[];
  readonly supertypes: readonly string[];
  private all?: readonly Member[];
  private declared: Members | (() => Members);
  private byName?: Map<string, Member[]>;

  constructor(
    header: ClassHeader,
    body: ClassBody | { readonly members: () => Members; readonly attributes: readonly Attribute[] },
    /** The pool that it was read with. That of an edited class lacks what the edits added. */
    readonly pool: Pool,
    readonly edited: boolean,
  ) {
    this.minor = header.minor;
    this.major = header.major;
    this.access = header.access;
    this.name = header.name;
    this.superName = header.superName;
    this.interfaces = header.interfaces;
    this.supertypes = header.superName === undefined ? header.interfaces : [header.superName, ...header.interfaces];
    this.attributes = body.attributes;
    this.declared = "fields" in body ? body : body.members;
  }

  /** The entry that it came from. Edited and renamed copies share this very object. */
  get origin(): Place {
    return this.pool.origin;
  }

  get fields(): readonly Member[] {
    return this.loaded().fields;
  }

  get methods(): readonly Member[] {
    return this.loaded().methods;
  }

  get members(): readonly Member[] {
    return (this.all ??= this.fields.concat(this.methods));
  }

  membersNamed(name: string): readonly Member[] {
    const { members } = this;
    if (members.length <= FEW_MEMBERS) {
      const named: Member[] = [];
      for (let i = 0; i < members.length; i++) if (members[i]!.name === name) named.push(members[i]!);
      return named;
    }
    if (!this.byName) {
      this.byName = new Map();
      for (const member of this.members) {
        const others = this.byName.get(member.name);
        if (others) others.push(member);
        else this.byName.set(member.name, [member]);
      }
    }
    return this.byName.get(name) ?? [];
  }

  member(name: string, descriptor: string): Member | undefined {
    const { fields, methods } = this.loaded();
    const declared = descriptor[0] === "(" ? methods : fields;
    const candidates = declared.length <= FEW_MEMBERS ? declared : this.membersNamed(name);
    for (let i = 0; i < candidates.length; i++) {
      if (candidates[i]!.name === name && candidates[i]!.descriptor === descriptor) return candidates[i];
    }
    return undefined;
  }

  /** The same object when every change is to the value that is already there. */
  with(changes: Partial<ClassHeader & ClassBody>): ClassFile {
    if (Object.entries(changes).every(([key, value]) => sameItems(this[key as keyof typeof changes], value)))
      return this;
    const { fields = this.fields, methods = this.methods, attributes = this.attributes } = changes;
    const { minor, major, access, name, superName, interfaces } = this;
    const header = { minor, major, access, name, superName, interfaces, ...changes };
    return new ClassFile(header, { fields, methods, attributes }, this.pool, true);
  }

  private loaded(): Members {
    return typeof this.declared === "function" ? (this.declared = this.declared()) : this.declared;
  }
}

function sameItems(a: unknown, b: unknown): boolean {
  return (
    a === b || (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, i) => item === b[i]))
  );
}

/** Before Java 5 this was an attribute, not a flag. */
export function isSynthetic(element: ClassFile | Member): boolean {
  return has(element, Access.synthetic) || findAttribute(element, "Synthetic") !== undefined;
}

export function isBridge(member: Member): boolean {
  return has(member, Access.bridge) && member.descriptor.startsWith("(");
}

/** An instance method that takes part in overriding. */
export function isVirtual(member: Member): boolean {
  return (
    member.descriptor.startsWith("(") && !has(member, Access.static | Access.private) && !member.name.startsWith("<")
  );
}

export function withAttributes<T extends { readonly attributes: readonly Attribute[] }>(
  holder: T,
  attributes: readonly Attribute[],
): T {
  return attributes === holder.attributes ? holder : { ...holder, attributes };
}

/** A nested class's own row of `InnerClasses`. */
export function nestingOf(cls: ClassFile): InnerClass | undefined {
  return attributeOf(cls, "InnerClasses")?.find(({ inner }) => inner === cls.name);
}

/** The class that a member, local or anonymous class is declared in. */
export function enclosingClassOf(cls: ClassFile): string | undefined {
  const declared = attributeOf(cls, "EnclosingMethod")?.owner;
  if (declared !== undefined) return declared;
  const nesting = nestingOf(cls);
  // Before Java 5, only the name of a local class says where it is.
  return nesting && (nesting.outer ?? /^(.+)\$\d/.exec(cls.name)?.[1]);
}

export function isLocalOrAnonymous(cls: ClassFile): boolean {
  if (findAttribute(cls, "EnclosingMethod")) return true;
  const nesting = nestingOf(cls);
  return nesting !== undefined && nesting.outer === undefined;
}

export function isPackageInfo(name: string): boolean {
  return simpleName(name) === "package-info";
}

/** Such as `com/acme/App.java`. */
export function sourcePathOf(cls: ClassFile): string | undefined {
  const file = attributeOf(cls, "SourceFile");
  const folder = packageOf(cls.name);
  return file === undefined || folder === "" ? file : `${folder}/${file}`;
}

export function placeIn(cls: ClassFile, line?: number): Place {
  const source = sourcePathOf(cls);
  return { ...cls.origin, ...(source !== undefined && { source, ...(line !== undefined && { line }) }) };
}
