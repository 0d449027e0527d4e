// What kotlinc needs of a library beyond what javac does: the bodies that it inlines with all that they bring along,
// and the private or synthetic members and classes that stand for declarations of the API.
import { Access, has } from "../classfile/access.js";
import { enclosingClassOf, isLocalOrAnonymous, isSynthetic, nestingOf } from "../classfile/class-file.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import { forEachPart, isMemberRef, memberKey, type Constant } from "../classfile/constants.js";
import { classesOf, forEachOperand } from "../classfile/references.js";
import type { Program } from "../program/program.js";
import { declarationsOf, inlineMethodsOf, present, type Declarations } from "./declarations.js";
import { flagsOf, isExported, isPrivate, propertyFlagsOf } from "./format/flags.js";
import { headerOf, Kind } from "./format/header.js";
import { isClass } from "./format/model.js";
import { isModuleFile } from "./format/module-file.js";
import { bodiesOf, defaultsOf } from "./generated.js";
import { internalNameOf } from "./jvm-names.js";

export interface ApiNeeds {
  /** Kept with its body, even if private or synthetic. */
  keepsWhole(member: Member): boolean;
  /** Kept whole, although local, private or synthetic. */
  keepsClass(cls: ClassFile): boolean;
  keepsResource(path: string): boolean;
}

export function apiNeeds(program: Program): ApiNeeds {
  const { bodies, headers, copiedClasses, outlinedClasses } = new Needs(program);
  return {
    keepsWhole: (member) => bodies.has(memberKey(member)) || headers.has(memberKey(member)),
    keepsClass: ({ name }) => copiedClasses.has(name) || outlinedClasses.has(name),
    keepsResource: (path) => isModuleFile(path) || /\.kotlin_(builtins|metadata)$/.test(path),
  };
}

export class Needs {
  /** The keys of the methods whose code is needed. */
  readonly bodies = new Set<string>();
  /** The keys of the synthetic methods that are needed for their annotations. */
  readonly headers = new Set<string>();
  /** The classes that kotlinc copies along with an inline body. */
  readonly copiedClasses = new Set<string>();
  /** The classes that are needed only for what they declare. */
  readonly outlinedClasses = new Set<string>();
  private readonly unscanned: Member[] = [];

  constructor(private readonly program: Program) {
    for (const cls of program.classes.values()) {
      if (headerOf(cls)?.kind === Kind.part) this.outlinedClasses.add(cls.name);
      const declarations = declarationsOf(program, cls);
      if (declarations && !this.isLocal(cls)) this.addDeclarations(declarations);
    }
    for (const method of this.unscanned)
      forEachOperand(method, (operand) => forEachPart(operand, (constant) => this.addUse(constant)));
  }

  private addDeclarations(declarations: Declarations): void {
    const { container, constructors, functions, properties, typeAliases } = declarations;
    for (const { method, flags } of inlineMethodsOf(declarations)) {
      if (isPrivate(flags)) continue;
      for (const body of [method, ...bodiesOf(this.program, method), ...defaultsOf(this.program, method)])
        this.addBody(body);
    }
    for (const { node, holder } of properties) if (holder && !isPrivate(propertyFlagsOf(node))) this.addBody(holder);
    for (const { node, holder } of typeAliases) if (holder && !isPrivate(flagsOf(node))) this.addBody(holder);

    // `@JvmSynthetic`, and `@Deprecated` at the level HIDDEN.
    const exported = [
      ...[...constructors, ...functions].map(({ node, method }) => (isExported(flagsOf(node)) ? method : undefined)),
      ...properties.flatMap(({ node, getter, setter }) => (isExported(propertyFlagsOf(node)) ? [getter, setter] : [])),
    ];
    for (const method of present(...exported)) if (isSynthetic(method)) this.headers.add(memberKey(method));

    // Without a private subclass, a `when` over the others would pass for exhaustive.
    for (const subclass of isClass(container) ? container.sealedSubclasses : [])
      for (const cls of this.withEnclosing(this.program.classes.get(internalNameOf(subclass))))
        if (has(nestingOf(cls) ?? cls, Access.private)) this.outlinedClasses.add(cls.name);
  }

  private addBody(method: Member): void {
    if (this.bodies.has(memberKey(method))) return;
    this.bodies.add(memberKey(method));
    this.unscanned.push(method);
  }

  private addUse(constant: Constant): void {
    for (const name of classesOf(constant)) {
      const cls = this.program.classes.get(name);
      if (!cls || this.copiedClasses.has(name) || !this.isCopied(cls)) continue;
      this.copiedClasses.add(name);
      for (const method of cls.methods) this.addBody(method);
    }
    if (!isMemberRef(constant) || !constant.name.startsWith("access$")) return;
    const accessor = this.program.classes.get(constant.owner)?.member(constant.name, constant.descriptor);
    if (accessor) this.bodies.add(memberKey(accessor));
  }

  private isCopied(cls: ClassFile): boolean {
    const kind = headerOf(cls)?.kind;
    return this.isLocal(cls) || (isSynthetic(cls) && kind !== Kind.part && kind !== Kind.facade);
  }

  private isLocal(cls: ClassFile): boolean {
    return this.withEnclosing(cls).some(isLocalOrAnonymous);
  }

  private withEnclosing(cls: ClassFile | undefined): ClassFile[] {
    const chain = new Set(present(cls));
    for (const inner of chain)
      for (const outer of present(this.program.classes.get(enclosingClassOf(inner) ?? ""))) chain.add(outer);
    return [...chain];
  }
}
