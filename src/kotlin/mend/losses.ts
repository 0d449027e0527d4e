// What happened to each class and member between two states of a program.
import { findAnnotation } from "../../classfile/attributes.js";
import { isSynthetic, type ClassFile, type Member } from "../../classfile/class-file.js";
import type { Program } from "../../program/program.js";
import { facadeOf, present } from "../declarations.js";
import { internalNameOf, isBuiltIn } from "../jvm-names.js";

const MARKERS = new Set(["When", "Flag", "Replaces", "Keep"].map((name) => `jstrip/${name}`));
const FUNCTION_TYPE_PARTS = /^kotlin\/(ExtensionFunctionType|ParameterName|coroutines\/Continuation)$/;
const DEPRECATED = "Ljava/lang/Deprecated;";

export class Losses {
  /** Type aliases have no class file, so they are added as they are found. Each is spelt as a class would be. */
  readonly aliases = new Set<string>();

  constructor(
    readonly before: Program,
    readonly after: Program,
    private readonly isRemovedOutside: (name: string) => boolean = () => false,
  ) {}

  lacksClass(name: string): boolean {
    if (this.after.classes.has(name)) return false;
    return this.before.classes.has(name) || this.aliases.has(name) || MARKERS.has(name) || this.isRemovedOutside(name);
  }

  lacksType(classId: string | undefined): boolean {
    if (classId === undefined || !this.lacksClass(internalNameOf(classId))) return false;
    // Kotlin's own library may be shrunk along with the program, and the language still has these.
    return !isBuiltIn(classId) && !FUNCTION_TYPE_PARTS.test(classId);
  }

  lacks(member: Member): boolean {
    return this.survivorOf(member) === undefined;
  }

  /** Whether the class had members of this name, and has none left. */
  lacksAllNamed(owner: string, name: string): boolean {
    const [old, now] = [this.before.classes.get(owner), this.after.classes.get(owner)];
    return old !== undefined && old !== now && old.membersNamed(name).length > 0 && !now?.membersNamed(name).length;
  }

  /** Whether kotlinc can no longer call it, which for a member of a multi-file part takes the facade's copy too. */
  isUnreachable(member: Member | undefined): boolean {
    return this.copiesOf(member).some((copy) => this.lacks(copy));
  }

  isHidden(member: Member | undefined): boolean {
    return this.gained(member, isSynthetic);
  }

  isDeprecated(member: Member | undefined): boolean {
    return this.gained(member, isAnnotatedDeprecated);
  }

  private gained(member: Member | undefined, test: (member: Member) => boolean): boolean {
    return this.copiesOf(member).some((copy) => present(this.survivorOf(copy)).some(test) && !test(copy));
  }

  private survivorOf({ owner, name, descriptor }: Member): Member | undefined {
    return this.after.classes.get(owner)?.member(name, descriptor);
  }

  private copiesOf(member: Member | undefined): Member[] {
    const owner = member && this.before.classes.get(member.owner);
    return present(member, owner && facadeOf(this.before, owner)?.member(member.name, member.descriptor));
  }
}

export function isAnnotatedDeprecated(element: ClassFile | Member): boolean {
  return findAnnotation(element, DEPRECATED) !== undefined;
}
