// The methods that kotlinc writes for a declared one. Some hold a body for it and are known by name and descriptor.
// The others forward to it: they are the methods of a related name that no declaration accounts for, and that end in
// a call to it or to another of its twins.
import { Access, has } from "../classfile/access.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import { isMemberRef, type MemberRef } from "../classfile/constants.js";
import { methodType } from "../classfile/descriptors.js";
import { isInvoke } from "../classfile/opcodes.js";
import { forEachOperand } from "../classfile/references.js";
import { Hierarchy } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import { declarationsOf, defaultImplsOf, facadeOf, hostOfCompanion, interfaceOfImpls } from "./declarations.js";
import { present, withReceiver } from "./declarations.js";
import { isDelegation } from "./format/flags.js";
import { headerOf, Kind } from "./format/header.js";

const MARKER = "Lkotlin/jvm/internal/DefaultConstructorMarker;";
const AFFIXES = /^access\$(?=.*\$jd$)|\$jd$|\$default$|-impl(?=$|\$default$)/g;

const hierarchies = new WeakMap<Program["classes"], Hierarchy>();

export function hierarchyOf({ classes }: Program): Hierarchy {
  let hierarchy = hierarchies.get(classes);
  if (!hierarchy) hierarchies.set(classes, (hierarchy = new Hierarchy(classes, () => undefined)));
  return hierarchy;
}

/** The methods that hold the method's body, or a copy of it. */
export function bodiesOf(program: Program, method: Member): Member[] {
  const cls = program.classes.get(method.owner)!;
  const { name, descriptor } = method;
  const asStatic = withReceiver(descriptor, cls.name);
  return present(
    defaultImplsOf(program, cls)?.member(name, asStatic),
    cls.member(`${name}$suspendImpl`, asStatic),
    cls.member(`${name}$$forInline`, descriptor),
    privateConstructorBehind(program, cls, method),
  );
}

/** A sealed class's constructor, or one that takes a value class, is declared with a marker and calls one without. */
function privateConstructorBehind(program: Program, cls: ClassFile, method: Member): Member | undefined {
  const { name, descriptor } = method;
  if (!descriptor.endsWith(`${MARKER})V`) || !declarationsOf(program, cls)?.nodes.has(method)) return undefined;
  return cls.member(name, descriptor.replace(`${MARKER})`, ")"));
}

/** The methods that fill in default arguments: they take the same parameters, then bit masks, then a marker. */
export function defaultsOf(program: Program, method: Member): Member[] {
  const cls = program.classes.get(method.owner)!;
  const isConstructor = method.name === "<init>";
  const own = methodType(method.descriptor).parameters.filter((type) => type !== MARKER);
  const parameters = isConstructor || has(method, Access.static) ? own : [`L${cls.name};`, ...own];
  const start = `(${parameters.join("")}`;
  const ending = /^(I+)L(?:java\/lang\/Object|kotlin\/jvm\/internal\/DefaultConstructorMarker);\)/;
  const fits = ({ descriptor }: Member): boolean => {
    const masks = descriptor.startsWith(start) && ending.exec(descriptor.slice(start.length))?.[1];
    return typeof masks === "string" && masks.length <= Math.ceil(own.length / 32);
  };
  const named = present(cls, defaultImplsOf(program, cls)).flatMap((host) =>
    host.membersNamed(isConstructor ? "<init>" : `${method.name}$default`),
  );
  // The accessor of a constructor that takes one more int has the same descriptor.
  const callsIt = (twin: Member): boolean =>
    !declarationsOf(program, cls)?.nodes.has(twin) &&
    lastCallOf(twin)?.descriptor.replace(MARKER, "") === `(${own.join("")})V`;
  return named.filter((twin) => fits(twin) && (!isConstructor || callsIt(twin)));
}

export function generatedFor(program: Program, method: Member): Member[] {
  const twins = new Set([method, ...bodiesOf(program, method), ...defaultsOf(program, method)]);
  const forwarders = new Map<Member, Member>();
  const base = baseName(method.name);
  const names = new Set([base, method.name, `${method.name}$default`, `access$${method.name}$jd`]);
  for (const cls of relatedClasses(program, method)) {
    for (const candidate of [...names].flatMap((name) => cls.membersNamed(name))) {
      const target = isGenerated(program, cls, candidate, method) && forwardedTo(program, candidate);
      if (target) forwarders.set(candidate, target);
    }
  }
  for (const twin of twins) {
    for (const [forwarder, target] of forwarders) if (target === twin) twins.add(forwarder);
    for (const copy of present(staticCopyOf(program, twin))) twins.add(copy);
  }
  twins.delete(method);
  return [...twins];
}

/** The `@JvmStatic` twin of a companion's method. That of an accessor may use the field instead of calling it. */
export function staticCopyOf(program: Program, method: Member): Member | undefined {
  const host = method.name.startsWith("<") ? undefined : hostOfCompanion(program, program.classes.get(method.owner)!);
  const copy = host?.member(method.name, method.descriptor);
  return copy && has(copy, Access.static) && !has(method, Access.static) ? copy : undefined;
}

function relatedClasses(program: Program, method: Member): ClassFile[] {
  const owner = program.classes.get(method.owner)!;
  const cls = interfaceOfImpls(program, owner) ?? owner;
  const family = has(cls, Access.interface) ? [cls, ...hierarchyOf(program).subtypes(cls.name)] : [cls];
  return [
    ...family.flatMap((each) => present(each, defaultImplsOf(program, each))),
    ...present(facadeOf(program, cls), hostOfCompanion(program, cls)),
  ];
}

/** False for what a person wrote, and where that cannot be told. */
function isGenerated(program: Program, cls: ClassFile, candidate: Member, original: Member): boolean {
  if (headerOf(cls)?.kind === Kind.facade) return true;
  const declaring = interfaceOfImpls(program, cls) ?? cls;
  const nodes = declarationsOf(program, declaring)?.nodes;
  if (!nodes) return false;
  const node = nodes.get(candidate) ?? nodes.get(methodWithBody(program, candidate) ?? candidate);
  // A delegating method has to stay where the delegate still has the method, from a supertype.
  return !node || ("name" in node && isDelegation(node) && !overridesInProgram(program, original));
}

/** The method that this one is the `DefaultImpls` body or the `$suspendImpl` of. */
export function methodWithBody(program: Program, body: Member): Member | undefined {
  const owner = program.classes.get(body.owner)!;
  const cls = interfaceOfImpls(program, owner) ?? owner;
  const name = body.name.replace(/\$suspendImpl$/, "");
  if (cls === owner && name === body.name) return undefined;
  return cls.membersNamed(name).find(({ descriptor }) => withReceiver(descriptor, cls.name) === body.descriptor);
}

export function overridesInProgram(program: Program, { owner, name, descriptor }: Member): boolean {
  const arity = methodType(descriptor).parameters.length;
  const isOverridden = (other: Member): boolean =>
    !has(other, Access.static | Access.private | Access.final) &&
    other.descriptor.startsWith("(") &&
    methodType(other.descriptor).parameters.length === arity;
  const [cls, ...supertypes] = hierarchyOf(program).lineage(owner);
  // An override with other parameter types has a bridge with those of the supertype.
  const spellings = cls!.membersNamed(name).filter((own) => own.descriptor === descriptor || has(own, Access.bridge));
  return supertypes.some((supertype) =>
    spellings.some((own) => present(supertype.member(name, own.descriptor)).some(isOverridden)),
  );
}

function baseName(name: string): string {
  return name.replace(AFFIXES, "");
}

function lastCallOf(method: Member): MemberRef | undefined {
  const base = baseName(method.name);
  let last: MemberRef | undefined;
  forEachOperand(method, (constant, op) => {
    if (isInvoke(op) && isMemberRef(constant) && baseName(constant.name) === base) last = constant;
  });
  return last;
}

export function forwardedTo(program: Program, method: Member): Member | undefined {
  const call = lastCallOf(method);
  if (!call) return undefined;
  for (const cls of hierarchyOf(program).lineage(call.owner)) {
    const target = cls.member(call.name, call.descriptor);
    if (target) return target;
  }
  return undefined;
}
