// What happens to each element, and why. Reports, `why` and error messages only read these; none works a reason out again.
import { memberKey, type MemberName } from "../classfile/constants.js";
import { dotted, javaMember } from "../classfile/descriptors.js";

export type Element = MemberName | { readonly whole: "class" | "package" | "resource"; readonly name: string };

export type Action =
  "removed" | "stubbed" | "emptied" | "hidden" | "deprecated" | "set" | "rewritten" | "replaced" | "relocated" | "kept";

export interface Reason {
  /** Completes "<element> <action>". */
  readonly text: string;
  /** The decision that led to this one. Without one, the text names a marker, an option or a root. */
  readonly cause?: Decision;
  /**
   * Someone asked for this, directly or by marking what it belongs to. Only then may a removal uncover an inherited
   * member: a cascade must not change what a call does.
   */
  readonly asked?: boolean;
}

export interface Decision extends Reason {
  readonly element: Element;
  readonly action: Action;
}

export const classElement = (name: string): Element => ({ whole: "class", name });

export function describe(element: Element): string {
  if (!("whole" in element)) return javaMember(element);
  return element.whole === "resource" ? element.name : dotted(element.name);
}

export function keyOf(element: Element): string {
  return "whole" in element ? `${element.whole} ${element.name}` : memberKey(element);
}

export function belongsTo(cause: Decision): Reason {
  return { text: `with ${describe(cause.element)}`, cause, asked: cause.asked };
}

export function uses(cause: Decision): Reason {
  return { text: `because it uses ${describe(cause.element)}`, cause };
}

export function chainOf(decision: Decision): Decision[] {
  const chain = [decision];
  for (const { cause } of chain) if (cause) chain.push(cause);
  return chain;
}

const LONGEST_CHAIN = 12;

/** A line for each step, as the notes of a message about the first. */
export function chainNotes(decision: Decision): string[] {
  const lines = chainOf(decision).map(
    ({ element, action, text }, i) => `${i === 0 ? "" : `${describe(element)} `}${action} ${text}`,
  );
  const hidden = lines.length - LONGEST_CHAIN;
  return hidden > 1 ? lines.toSpliced(LONGEST_CHAIN / 2, hidden, `... ${hidden} more steps`) : lines;
}
