// Whether a selector of `remove-calls` or `redirect` means the method that an instruction calls.
import { Access, has } from "../../classfile/access.js";
import { annotationsOf } from "../../classfile/attributes.js";
import { isBridge, isVirtual, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isMemberRef, isMethod, memberKey, type MemberName } from "../../classfile/constants.js";
import { forEachOperand } from "../../classfile/references.js";
import type { Selector } from "../../config/selector.js";
import { isObjectMethod } from "../../program/libraries.js";
import { resolve } from "../../program/resolution.js";
import type { Draft } from "../draft.js";
import { matchesAnnotation } from "../mark/annotation-match.js";
import { isEmptySelection, memberRefsOf, selectIn } from "../mark/selection.js";
import { targetOfBridge, warnOfUnknown } from "../remove/overrides.js";
import { isDeserialiser } from "../remove/serializable-lambdas.js";
import { LAMBDA_FACTORY } from "../usage.js";
import { referencedCall } from "./method-references.js";

export type Match = (call: MemberName) => Selector | undefined;

export class CallMatcher {
  private readonly known = new Map<string, Selector | undefined>();

  constructor(
    private readonly draft: Draft,
    private readonly selectors: readonly Selector[],
  ) {
    // A method that is declared and never called is no typo.
    for (const selector of selectors)
      if (!isEmptySelection(selectIn(draft.hierarchy, selector))) draft.job.used.add(selector);
  }

  /** The first selector that means it. */
  match(call: MemberName): Selector | undefined {
    if (!isMethod(call) || call.owner.startsWith("[")) return undefined;
    const key = memberKey(call);
    if (!this.known.has(key)) {
      const matching = this.selectors.filter((selector) => this.means(selector, call));
      for (const selector of matching) this.draft.job.used.add(selector);
      this.known.set(key, matching[0]);
    }
    return this.known.get(key);
  }

  /**
   * The methods that call or refer to one that `match` accepts, each with its first selector. A bridge is part of the
   * method that it calls, not a caller.
   */
  callers(match: Match): Map<Member, Selector> {
    const { draft } = this;
    const callers = new Map<Member, Selector>();
    for (const cls of draft.program.classes.values()) {
      const references = memberRefsOf(cls);
      if (references.filter(match).length === 0 && !references.some(({ owner }) => owner === LAMBDA_FACTORY)) continue;
      for (const method of cls.methods) {
        if (isBridge(method) || isDeserialiser(method) || draft.isRemoved(method)) continue;
        forEachOperand(draft.current(method), (constant) => {
          const called = referencedCall(constant)?.member ?? constant;
          const selector = isMemberRef(called) && match(called);
          if (selector && !callers.has(method)) callers.set(method, selector);
        });
      }
    }
    return callers;
  }

  private means(selector: Selector, call: MemberName): boolean {
    const { hierarchy } = this.draft;
    if (selector.kind === "annotation") return this.isAnnotated(selector, call);
    const isWildcard = selector.kind === "class" || selector.member.wildcard;
    if (isWildcard && (call.name === "<init>" || isObjectMethod(call.name, call.descriptor))) return false;
    if (
      selector.kind === "member" &&
      !selector.member.matches(call.name, call.descriptor) &&
      !this.overridesMatch(selector, call)
    )
      return false;
    if (selector.classes.matches(call.owner)) return true;
    if (call.name === "<init>") return false;

    const called = resolve(hierarchy, call);
    const overrides = called.kind !== "found" || isVirtual(called.member);
    const declares = (cls: ClassFile): boolean =>
      this.descriptorsOf(call).some((descriptor) => {
        const there = resolve(hierarchy, { owner: cls.name, name: call.name, descriptor });
        if (there.kind !== "found") return there.kind === "unknown" && called.kind === "unknown";
        return (called.kind === "found" && there.member === called.member) || (overrides && isVirtual(there.member));
      });
    if (hierarchy.lineage(call.owner).some((cls) => selector.classes.matches(cls.name) && declares(cls))) return true;
    const unknown = hierarchy.ancestry(call.owner).unknown.find((name) => selector.classes.matches(name));
    if (unknown === undefined || called.kind !== "found") return unknown !== undefined;
    if (overrides) warnOfUnknown(this.draft, unknown, "which methods of its subtypes override its own");
    return overrides && !isWildcard;
  }

  /** The call's own, and those of the methods that it overrides through bridges. */
  private descriptorsOf(call: MemberName): string[] {
    const called = resolve(this.draft.hierarchy, call);
    const siblings =
      called.kind === "found" ? this.draft.hierarchy.find(called.member.owner)!.membersNamed(call.name) : [];
    const bridges = siblings.filter(
      (each) => isBridge(each) && called.kind === "found" && targetOfBridge(this.draft, each) === called.member,
    );
    return [call.descriptor, ...bridges.map(({ descriptor }) => descriptor)];
  }

  private overridesMatch(selector: Selector & { kind: "member" }, call: MemberName): boolean {
    const siblings = this.draft.program.classes.get(call.owner)?.membersNamed(call.name) ?? [];
    return (
      siblings.some(isBridge) &&
      this.descriptorsOf(call).some((descriptor) => selector.member.matches(call.name, descriptor))
    );
  }

  private isAnnotated(selector: Selector, call: MemberName): boolean {
    const { classes } = this.draft.program;
    if (!classes.has(call.owner)) return false;
    return this.draft.hierarchy.lineage(call.owner).some((cls) => {
      const method =
        classes.has(cls.name) &&
        (call.name !== "<init>" || cls.name === call.owner) &&
        cls.member(call.name, call.descriptor);
      if (!method) return false;
      const sweeps =
        call.name !== "<init>" && !isObjectMethod(call.name, call.descriptor) && !has(method, Access.synthetic);
      return (sweeps ? [method, cls] : [method]).some((holder) =>
        matchesAnnotation(selector, annotationsOf(holder), (name) => this.draft.hierarchy.find(name)),
      );
    });
  }
}
