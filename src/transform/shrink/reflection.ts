// Follows reflection by constant name, and notes where it cannot.
import { Access, has } from "../../classfile/access.js";
import { attributeOf } from "../../classfile/attributes.js";
import { placeIn, type ClassFile, type Member } from "../../classfile/class-file.js";
import { memberOf } from "../../classfile/code.js";
import { forEachPart, isMemberRef, isMethod, Tag, type Constant, type MemberRef } from "../../classfile/constants.js";
import { elementClass, javaMember, methodType, slashed } from "../../classfile/descriptors.js";
import { isInvoke, Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import { mentionIndexOf } from "../../program/mentions.js";
import { describe, type Reason } from "../decisions.js";
import { NO_FACTS, propagate } from "../fold/propagation.js";
import type { Need, Reachability } from "./reachability.js";
import { Because, type Kept } from "./reasons.js";

type Lookup = "class" | "member" | "all members" | "constructor";

const LOOKUPS: readonly (readonly [Lookup, RegExp])[] = [
  ["class", /^java\/lang\/(Class\.forName|ClassLoader\.loadClass|invoke\/MethodHandles\$Lookup\.findClass)$/],
  [
    "member",
    /^java\/(lang\/Class\.get(Declared)?(Method|Field)|lang\/invoke\/MethodHandles\$Lookup\.(find(?!Class|Constructor)\w+|bind)|util\/concurrent\/atomic\/\w+\.newUpdater)$/,
  ],
  ["all members", /^java\/lang\/Class\.get(Declared)?(Methods|Fields)$/],
  [
    "constructor",
    /^java\/lang\/(Class\.(newInstance|get(Declared)?Constructors?)|invoke\/MethodHandles\$Lookup\.findConstructor)$/,
  ],
];
/** These two pass over nearly all other calls at once. */
const LOOKUP_OWNER = /^java\/(lang\/(Class|invoke\/MethodHandles\$Lookup)$|util\/concurrent\/atomic\/)|ClassLoader$/;
const LOOKUP_NAME = /^(forName|loadClass|find|bind|newUpdater|newInstance|get(Declared)?(Method|Field|Constructor)s?$)/;
const PLACES_SHOWN = 5;
const NONE: readonly number[] = [];

function lookupOf({ owner, name }: MemberRef): Lookup | undefined {
  if (!LOOKUP_NAME.test(name)) return undefined;
  const call = `${owner.endsWith("ClassLoader") ? "java/lang/ClassLoader" : owner}.${name}`;
  return LOOKUPS.find(([, pattern]) => pattern.test(call))?.[0];
}

/** The name of the class that a class literal, or a string, may stand for. */
function classHeldBy(constant: Constant, op: number): string | undefined {
  if (constant.kind === "class") return op <= Op.ldc2_w ? elementClass(constant.name) : undefined;
  return constant.kind === "string" && !constant.value.includes("/") ? slashed(constant.value) : undefined;
}

function stringsIn(method: Member): string[] {
  const strings: string[] = [];
  forEachOperand(method, (constant) =>
    forEachPart(constant, (part) => void (part.kind === "string" && strings.push(part.value))),
  );
  return strings;
}

/** The pool entries that may be lookups, by the name of their class. */
function lookupEntriesIn(classes: ReadonlyMap<string, ClassFile>): Map<string, readonly number[]> {
  const mentions = mentionIndexOf(classes);
  const owners = [...mentions.keys()].filter((name) => LOOKUP_OWNER.test(name));
  return new Map(
    [...new Set(owners.flatMap((name) => mentions.get(name)!))].map(({ name, pool }) => [
      name,
      pool.entriesTagged(Tag.Methodref).filter((index) => LOOKUP_NAME.test(pool.memberName(index))),
    ]),
  );
}

export class Reflection {
  /** Members that are looked up by name in a class that is not known. They stay in every class that does. */
  private readonly memberNames = new Map<string, Reason>();
  /** Classes that code holds as a `Class`. */
  private readonly handled = new Map<ClassFile, Reason>();
  private readonly lookupEntries: ReadonlyMap<string, readonly number[]>;
  /** Those of the names that the classes named earlier have yet to be searched for. */
  private readonly newNames = new Set<string>();
  private readonly named: ClassFile[] = [];
  private constructs = false;
  private readonly unfollowed: { method: Member; line?: number; call: MemberRef }[] = [];

  constructor(private readonly reach: Reachability) {
    this.lookupEntries = lookupEntriesIn(reach.hierarchy.classes);
  }

  observe({ kind, element, decision }: Need): void {
    if (kind === "runs") this.followIn(element, decision);
    if (kind !== "named") return;
    this.named.push(element);
    for (const member of this.memberNames.size > 0 ? element.members : []) {
      const reason = this.memberNames.get(member.name);
      if (reason) this.reach.expose(member, reason);
    }
  }

  /** One search of all classes serves many names, so this waits until nothing else is left to follow. */
  exposeByName(): void {
    if (this.newNames.size === 0) return;
    for (const { members } of this.named) {
      for (let i = 0; i < members.length; i++)
        if (this.newNames.has(members[i]!.name)) this.reach.expose(members[i], this.memberNames.get(members[i]!.name)!);
    }
    this.newNames.clear();
  }

  report(log: Log): void {
    const { unfollowed, reach } = this;
    const [first] = unfollowed;
    if (!first) return;
    const placeOf = ({ method, line }: typeof first): ReturnType<typeof placeIn> =>
      placeIn(reach.hierarchy.classes.get(method.owner)!, line);
    const notes = unfollowed
      .slice(0, PLACES_SHOWN)
      .map(
        (use) =>
          `${javaMember(use.method)} calls ${use.call.name}${use.line === undefined ? "" : ` at line ${use.line}`}`,
      );
    const example = `${describe({ whole: "package", name: first.method.owner.replace(/\/?[^/]*$/, "") })}.**`.replace(
      /^\./,
      "",
    );
    log.report(
      "reflection",
      `shrinking cannot follow the reflection in ${unfollowed.length} ${unfollowed.length === 1 ? "place" : "places"}`,
      {
        place: placeOf(first),
        notes: unfollowed.length > PLACES_SHOWN ? [...notes, `and ${unfollowed.length - PLACES_SHOWN} more`] : notes,
        help: `if it reaches the input's own classes, keep those, as in --keep '${example}'`,
      },
    );
  }

  private followIn(method: Member, cause: Kept): void {
    const { reach } = this;
    const { classes } = reach.hierarchy;
    const lookupEntries = this.lookupEntries.get(method.owner) ?? NONE;
    if (!cause.loadsNames && lookupEntries.length === 0) return;
    const { pool } = classes.get(method.owner)!;
    const mayMatter = (index: number, op: number): boolean =>
      pool.tag(index) === Tag.String
        ? classes.has(slashed(pool.named(index, Tag.String)))
        : op <= Op.ldc2_w || op === Op.invokedynamic || lookupEntries.includes(index);
    // Lists, made sets later, since nearly every method leaves them empty.
    const heldClasses: ClassFile[] = [];
    const calls: Lookup[] = [];
    const note = (part: Constant, op: number): void => {
      const lookup = isMemberRef(part) && lookupOf(part);
      if (lookup) calls.push(lookup);
      const name = classHeldBy(part, op);
      if (name !== undefined && classes.has(name)) heldClasses.push(classes.get(name)!);
    };
    forEachOperand(method, (constant, op) => forEachPart(constant, (part) => note(part, op)), mayMatter);
    if (heldClasses.length + calls.length === 0) return;

    const [held, lookups] = [new Set(heldClasses), new Set(calls)];
    const strings = stringsIn(method);
    const reason = new Because(cause, () => `because ${describe(method)} may reach it by reflection`);
    for (const cls of held) {
      this.handle(cls, reason);
      // Also through a helper, as in `field(Foo.class, "count")`.
      const members = reach.hierarchy
        .lineage(cls.name)
        .flatMap((type) =>
          lookups.has("all members") ? type.members : strings.flatMap((name) => type.membersNamed(name)),
        );
      for (const member of members) if (!member.name.startsWith("<")) reach.expose(member, reason);
    }
    if (lookups.has("constructor") && !this.constructs) {
      this.constructs = true;
      for (const [cls, why] of this.handled) this.exposeConstructors(cls, why);
    }
    if (lookups.size > 0) this.followLookups(method, held.size > 0, reason);
  }

  private handle(cls: ClassFile, reason: Reason): void {
    const { reach } = this;
    if (this.handled.has(cls)) return;
    this.handled.set(cls, reason);
    // A library that is handed the class may make an instance, or a proxy, and fill its fields.
    reach.needClass("instantiated", cls.name, reason);
    this.exposeConstructors(cls, reason);
    for (const member of cls.members)
      if (!isMethod(member) && !has(member, Access.static)) reach.expose(member, reason);
    if (!reach.hierarchy.isSubtype(cls.name, "java/util/ResourceBundle")) return;
    for (const other of reach.hierarchy.classes.values())
      if (other.name.startsWith(`${cls.name}_`)) this.handle(other, reason);
  }

  private exposeConstructors(cls: ClassFile, reason: Reason): void {
    for (const member of cls.membersNamed("<init>"))
      if (this.constructs || member.descriptor === "()V") this.reach.expose(member, reason);
  }

  private followLookups(method: Member, holdsClass: boolean, reason: Reason): void {
    const code = attributeOf(method, "Code")!;
    propagate(code, NO_FACTS).forEach((finding, index) => {
      const instruction = code.instructions[index]!;
      const call = memberOf(instruction);
      const lookup = finding && isInvoke(instruction.op) ? lookupOf(call) : undefined;
      if (!lookup || lookup === "constructor") return;
      const { parameters } = methodType(call.descriptor);
      const name = finding!.inputs.at(parameters.indexOf("Ljava/lang/String;") - parameters.length);
      if (lookup === "all members" ? !holdsClass : name?.kind !== "string")
        this.unfollowed.push({ method, line: instruction.line, call });
      else if (lookup === "member" && name?.kind === "string" && !this.memberNames.has(name.value)) {
        this.memberNames.set(name.value, reason);
        this.newNames.add(name.value);
      }
    });
  }
}
