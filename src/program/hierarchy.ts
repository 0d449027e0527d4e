import { Access, has } from "../classfile/access.js";
import { damaged } from "../classfile/bytes.js";
import { enclosingClassOf, type ClassFile, type Member } from "../classfile/class-file.js";
import { dotted } from "../classfile/descriptors.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { ClassSource } from "./jdk.js";
import { mentionIndexOf } from "./mentions.js";
import { addTo } from "./multimap.js";

export interface Ancestry {
  /** The class itself, then its superclasses. */
  readonly classes: readonly ClassFile[];
  /** Every superinterface, each once. */
  readonly interfaces: readonly ClassFile[];
  /** Supertypes that are nowhere to be found. */
  readonly unknown: readonly string[];
  /** The one of those that ends the superclass chain. */
  readonly unknownSuperclass?: string;
}

const DEEPEST_HIERARCHY = 1000;

function union<T>(lists: readonly (readonly T[])[]): readonly T[] {
  const filled = lists.filter(({ length }) => length > 0);
  return filled.length > 1 ? [...new Set(filled.flat())] : (filled[0] ?? []);
}

function tooDeep({ name, origin }: ClassFile): never {
  return fail("limit", `${dotted(name)} is in a hierarchy more than ${DEEPEST_HIERARCHY} deep`, { place: origin });
}

function isOwnSupertype({ name, origin }: ClassFile): never {
  return damaged(origin, `${dotted(name)} is its own supertype (a cyclic hierarchy)`);
}

/** The program's classes and its libraries, and how they extend each other. */
export class Hierarchy {
  private readonly ancestries = new Map<string, Ancestry | "open">();
  private readonly nestings = new Map<ClassFile, readonly ClassFile[]>();
  private readonly descendants = new Map<string, ReadonlySet<ClassFile>>();
  private children?: Map<string, ClassFile[]>;
  private heirs?: Map<string, ClassFile[]>;

  /** `classpath` is the part of `libraries` that may inherit from the program. */
  constructor(
    readonly classes: ReadonlyMap<string, ClassFile>,
    readonly libraries: ClassSource,
    private readonly classpath?: ClassSource,
  ) {}

  find(name: string): ClassFile | undefined {
    return this.classes.get(name) ?? this.libraries(name);
  }

  /** The member that the class itself declares. */
  declared(cls: ClassFile, name: string, descriptor: string): Member | undefined {
    return cls.member(name, descriptor);
  }

  /** The same hierarchy as if these members had been deleted. */
  without(isGone: (member: Member) => boolean): Hierarchy {
    const view: Hierarchy = Object.create(this);
    view.declared = (cls, name, descriptor) => {
      const member = cls.member(name, descriptor);
      return member && !isGone(member) ? member : undefined;
    };
    return view;
  }

  ancestry(name: string, depth = 0): Ancestry {
    const known = this.ancestries.get(name);
    if (typeof known === "object") return known;
    const cls = this.find(name);
    if (!cls) return { classes: [], interfaces: [], unknown: [name], unknownSuperclass: name };
    if (known === "open") isOwnSupertype(cls);
    this.ancestries.set(name, "open");
    if (depth > DEEPEST_HIERARCHY) tooDeep(cls);
    const parent = cls.superName === undefined ? undefined : this.ancestry(cls.superName, depth + 1);
    // Most classes add no interface, and share their parent's lists.
    let { interfaces, unknown }: Pick<Ancestry, "interfaces" | "unknown"> = parent ?? { interfaces: [], unknown: [] };
    if (cls.interfaces.length > 0) {
      const direct = cls.interfaces.map((type) => this.ancestry(type, depth + 1));
      interfaces = union([...direct.map((each) => each.classes.slice(0, 1).concat(each.interfaces)), interfaces]);
      unknown = union([...direct.map((each) => each.unknown), unknown]);
    }
    const classes = [cls].concat(parent?.classes ?? []);
    const ancestry = { classes, interfaces, unknown, unknownSuperclass: parent?.unknownSuperclass };
    if (ancestry.classes.length > DEEPEST_HIERARCHY) tooDeep(cls);
    this.ancestries.set(name, ancestry);
    return ancestry;
  }

  /** Fails if one of the program's classes is its own supertype, or has too many above it. */
  refuseCycles(): void {
    /** How many of the program's classes each has above it, itself included; 0 while that is being worked out. */
    const depths = new Map<ClassFile, number>();
    const depthOf = (cls: ClassFile, below: number): number => {
      const known = depths.get(cls);
      if (known === 0) isOwnSupertype(cls);
      if (known !== undefined) return known;
      if (below >= DEEPEST_HIERARCHY) tooDeep(cls);
      depths.set(cls, 0);
      let depth = 1;
      for (let i = 0; i < cls.supertypes.length; i++) {
        const parent = this.classes.get(cls.supertypes[i]!);
        if (parent) depth = Math.max(depth, 1 + depthOf(parent, below + 1));
      }
      if (depth > DEEPEST_HIERARCHY) tooDeep(cls);
      depths.set(cls, depth);
      return depth;
    };
    this.classes.forEach((cls) => depthOf(cls, 0));
  }

  /** The class and all its supertypes that can be found, superclasses first. */
  lineage(name: string): ClassFile[] {
    const { classes, interfaces } = this.ancestry(name);
    return classes.concat(interfaces);
  }

  isSubtype(name: string, of: string): boolean {
    if (name === of) return true;
    const { classes, interfaces, unknown } = this.ancestry(name);
    return classes.some((cls) => cls.name === of) || interfaces.some((cls) => cls.name === of) || unknown.includes(of);
  }

  isInterface(name: string): boolean | undefined {
    const cls = this.find(name);
    return cls && has(cls, Access.interface);
  }

  /** The class, then those of the program that it is declared in, from the inside out. */
  enclosing(cls: ClassFile): readonly ClassFile[] {
    let known = this.nestings.get(cls);
    if (!known) {
      const chain = new Set([cls]);
      for (const each of chain) chain.add(this.classes.get(enclosingClassOf(each) ?? "") ?? each);
      this.nestings.set(cls, (known = [...chain]));
    }
    return known;
  }

  /** The program's classes that name this one as a supertype. */
  directSubtypes(name: string): readonly ClassFile[] {
    if (!this.children) {
      this.children = new Map();
      for (const cls of this.classes.values()) for (const parent of cls.supertypes) addTo(this.children, parent, cls);
    }
    return this.children.get(name) ?? [];
  }

  /** The classpath's classes that the program names and that inherit from it, by each of its classes above them. */
  get libraryHeirs(): ReadonlyMap<string, readonly ClassFile[]> {
    if (!this.heirs) {
      this.heirs = new Map();
      for (const name of this.classpath ? mentionIndexOf(this.classes).keys() : []) {
        if (this.classes.has(name) || /^(java\/|\[)/.test(name) || !this.classpath!(name)) continue;
        const [heir, ...above] = this.lineage(name);
        for (const cls of above) if (this.classes.has(cls.name)) addTo(this.heirs, cls.name, heir!);
      }
    }
    return this.heirs;
  }

  /** The program's classes below this one, at any depth. */
  subtypes(name: string): ReadonlySet<ClassFile> {
    const known = this.descendants.get(name);
    if (known) return known;
    const found = new Set(this.directSubtypes(name));
    this.descendants.set(name, found);
    for (const heir of this.libraryHeirs.get(name) ?? [])
      for (const child of this.directSubtypes(heir.name)) found.add(child);
    for (const cls of found) for (const child of this.directSubtypes(cls.name)) found.add(child);
    return found;
  }
}
