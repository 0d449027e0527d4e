import { attributeOf, withAttribute } from "../classfile/attributes.js";
import { isSynthetic, placeIn, withAttributes, type ClassFile, type Member } from "../classfile/class-file.js";
import type { Code } from "../classfile/code.js";
import type { MemberName } from "../classfile/constants.js";
import { classesIn, elementClass, javaMember } from "../classfile/descriptors.js";
import { firstLineOf } from "../classfile/references.js";
import { Failure, type Place } from "../diagnostics/diagnostic.js";
import { Hierarchy } from "../program/hierarchy.js";
import { addTo } from "../program/multimap.js";
import type { Program, Resource } from "../program/program.js";
import { belongsTo, classElement, keyOf, type Action, type Decision, type Element, type Reason } from "./decisions.js";
import type { Job } from "./job.js";
import { MemberMap } from "./member-map.js";
import { Usage } from "./usage.js";

/**
 * The decisions about one program, which itself never changes. Members are always named by the program's own
 * objects; `current` gives what has become of one. `rewrite` applies it all.
 */
export class Draft {
  readonly hierarchy: Hierarchy;
  /** The hierarchy without the removed members. */
  readonly after: Hierarchy;
  readonly usage: Usage;
  /** In the order in which they were made. */
  readonly decisions: Decision[] = [];
  readonly removedClasses = new Map<string, Decision>();
  /** By owner. */
  readonly removedMembers = new Map<string, MemberMap<Decision>>();
  readonly removedResources = new Set<Resource>();
  readonly editedMembers = new Map<Member, Member>();
  readonly addedMethods = new Map<string, Member[]>();
  /** The classes with a member that is removed, edited or added. */
  readonly changedOwners = new Set<string>();
  readonly deprecatedClasses = new Set<string>();
  /** Removed classes whose names must stay, as empty classes. */
  readonly hollowClasses = new Set<string>();
  /** The old names of the classes that replace others. */
  readonly renamedClasses: string[] = [];
  /** The ordinals that folding has relied on. */
  readonly foldedOrdinals = new Map<Member, number>();
  /** Members and bodies that are no longer in the program, for finding what only they used. */
  readonly lostCode: { readonly method: Member; readonly decision: Decision }[] = [];
  /** Something that the program only refers to is removed. */
  removesForeign = false;
  /** A reference can mean a removed member only if it has one of these names, which spares resolving all the others. */
  readonly removedNames = new Set<string>();
  private readonly recorded = new Map<string, Decision>();

  constructor(
    readonly program: Program,
    readonly job: Job,
  ) {
    this.hierarchy = new Hierarchy(program.classes, job.libraries, job.classpath);
    this.after = this.hierarchy.without((member) => this.removalOf(member) !== undefined);
    this.usage = new Usage(this.hierarchy, this.removedClasses);
  }

  /** The first reason for an action on an element stands. */
  record(element: Element, action: Action, { text, cause, asked }: Reason): Decision {
    const key = `${action} ${keyOf(element)}`;
    let decision = this.recorded.get(key);
    if (!decision) {
      this.recorded.set(key, (decision = { element, action, text, cause, asked }));
      this.decisions.push(decision);
    }
    return decision;
  }

  decisionOn(element: Element, action: Action): Decision | undefined {
    return this.recorded.get(`${action} ${keyOf(element)}`);
  }

  removeClass(name: string, reason: Reason): void {
    if (this.removedClasses.has(name)) return;
    const decision = this.record(classElement(name), "removed", reason);
    this.removedClasses.set(name, decision);
    this.removesForeign ||= !this.program.classes.has(name);
    // Its members can be named through its subtypes. Through the class itself, they need no resolving to be known gone.
    if (this.hierarchy.directSubtypes(name).length > 0 || this.hierarchy.libraryHeirs.has(name))
      for (const member of this.hierarchy.find(name)?.members ?? []) this.removedNames.add(member.name);
  }

  /** The member may be one that the program only refers to. */
  removeMember(member: MemberName, reason: Reason): void {
    if (this.isRemoved(member)) return;
    const decision = this.record(member, "removed", reason);
    if (!this.removedMembers.has(member.owner)) this.removedMembers.set(member.owner, new MemberMap());
    this.removedMembers.get(member.owner)!.add(member, decision);
    this.removedNames.add(member.name);
    this.changedOwners.add(member.owner);
    const own = this.own(member);
    if (own) this.lostCode.push({ method: this.current(own), decision });
    else this.removesForeign = true;
  }

  /** Takes a member's removal back, to stub it instead. */
  restore(member: Member): void {
    this.removedMembers.get(member.owner)?.delete(member);
    this.recorded.delete(`removed ${keyOf(member)}`);
  }

  /** False for a decision that was taken back, or that a removal has overtaken. */
  stands(decision: Decision): boolean {
    const { element, action } = decision;
    if ("whole" in element) return action === "removed" || !this.removedClasses.has(element.name);
    return (
      !this.removedClasses.has(element.owner) &&
      (action === "removed" ? this.removalOf(element) === decision : !this.isRemoved(element))
    );
  }

  addMethod(method: Member): void {
    addTo(this.addedMethods, method.owner, method);
    this.changedOwners.add(method.owner);
  }

  removeResource(resource: Resource, reason: Reason): void {
    this.removedResources.add(resource);
    if (!resource.path.endsWith("/")) this.record({ whole: "resource", name: resource.path }, "removed", reason);
  }

  /** The decision that takes the member, or its class. */
  removalOf(member: MemberName): Decision | undefined {
    return this.removedMembers.get(member.owner)?.get(member) ?? this.removedClasses.get(member.owner);
  }

  isRemoved(member: MemberName): boolean {
    return this.removalOf(member) !== undefined;
  }

  /** Looks through array types. */
  removalOfType(name: string): Decision | undefined {
    return this.removedClasses.get(elementClass(name) ?? "");
  }

  /** The removal of a class in a member's descriptor. */
  removalIn(member: MemberName): Decision | undefined {
    const types = classesIn(member.descriptor);
    const removed = types.findIndex((type) => this.removedClasses.has(type));
    if (removed < 0 || (removed === types.length - 1 && this.accessTagOf(member) === types[removed])) return undefined;
    return this.removedClasses.get(types[removed]!);
  }

  /**
   * Before Java 11, javac reaches a private constructor through a synthetic one with a last parameter that is always
   * null. As its type it borrows an anonymous class, of which it needs only the name.
   */
  accessTagOf(member: MemberName): string | undefined {
    const own = member.name === "<init>" && /\$\d+;\)V$/.test(member.descriptor) && this.own(member);
    return own && isSynthetic(own) ? classesIn(member.descriptor).at(-1) : undefined;
  }

  /** The program's own member of that name. */
  own({ owner, name, descriptor }: MemberName): Member | undefined {
    return this.program.classes.get(owner)?.member(name, descriptor);
  }

  classOf(member: Member): ClassFile {
    return this.program.classes.get(member.owner)!;
  }

  current(member: Member): Member {
    return this.editedMembers.get(member) ?? member;
  }

  codeOf(method: Member): Code | undefined {
    return attributeOf(this.current(method), "Code");
  }

  edit(member: Member, edit: (current: Member) => Member): void {
    this.editedMembers.set(member, edit(this.current(member)));
    this.changedOwners.add(member.owner);
  }

  setCode(method: Member, code: Code, action: Action, reason: Reason): Decision {
    const decision = this.record(method, action, reason);
    this.lostCode.push({ method: this.current(method), decision });
    this.edit(method, (current) => withAttributes(current, withAttribute(current.attributes, "Code", code)));
    this.usage.index(method, this.current(method));
    return decision;
  }

  /** What Kotlin's compiler made for a member. */
  twinsOf(member: Member): readonly Member[] {
    return this.job.kotlin?.twinsOf(this.program, member) ?? [];
  }

  removeTwinsOf(member: Member, decision: Decision): void {
    for (const twin of this.twinsOf(member)) this.removeTwin(twin, decision);
  }

  /** A method that only passed on an interface's body stays if there is another body to inherit. */
  removeTwin(twin: Member, decision: Decision): void {
    if (this.isRemoved(twin)) return;
    const code = this.job.kotlin?.inheritedCodeOf(this.program, twin, (member) => this.isRemoved(member));
    if (code) this.setCode(twin, code, "rewritten", { text: "to call the body that it now inherits", cause: decision });
    else this.removeMember(twin, belongsTo(decision));
  }

  placeOf(member: Member, line = firstLineOf(member)): Place {
    return placeIn(this.classOf(member), line);
  }

  /** Runs an analysis of a method, and gives its place to a failure that has none. */
  within<T>(method: Member, analysis: () => T): T {
    try {
      return analysis();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const place = this.classOf(method).origin;
      throw new Failure(
        error.diagnostics.map((found) =>
          found.place ? found : { ...found, place, notes: [`in ${javaMember(method)}`] },
        ),
      );
    }
  }
}
