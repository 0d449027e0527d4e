// Reading a static member initialises its class. Where that could be noticed, folding has to leave the read in.
import { Access, has } from "../../classfile/access.js";
import type { Member } from "../../classfile/class-file.js";
import { isMemberRef, type MemberRef } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import type { Draft } from "../draft.js";

const QUIET_CLASSES =
  /^(\[|java\/lang\/(Object|Enum|String|StringBuilder|Boolean|Byte|Character|Short|Integer|Long|Float|Double|Math)$|kotlin\/(jvm\/internal\/Intrinsics|enums\/EnumEntriesKt)$)/;
const QUIET_METHODS = /^java\/lang\/(System\.(getProperty|getenv|arraycopy)|Class\.desiredAssertionStatus)$/;

/** False only if initialising the class provably does nothing but set its own fields. */
export function hasNoticeableInitialiser(draft: Draft, name: string): boolean {
  const { classes } = draft.program;
  const reached = new Set<Member>();
  const initialise = (type: string): void => {
    for (const cls of classes.has(type) ? draft.hierarchy.lineage(type) : []) {
      const initialiser = classes.has(cls.name) && cls.member("<clinit>", "()V");
      if (initialiser) reached.add(initialiser);
    }
  };
  initialise(name);
  /** Follows a use, and says whether it is quiet in itself. */
  const visit = (method: Member, used: MemberRef, op: number): boolean => {
    if (QUIET_CLASSES.test(used.owner) || QUIET_METHODS.test(`${used.owner}.${used.name}`)) return true;
    const target = draft.own(used);
    if (!target || op === Op.invokevirtual || op === Op.invokeinterface) return false;
    initialise(used.owner);
    if (used.kind !== "field") reached.add(target);
    return used.kind !== "field" || isOwnState(method, target) || isUnchanging(target);
  };
  const isOwnState = (method: Member, field: Member): boolean =>
    field.owner === method.owner &&
    (field.owner === name ||
      !has(field, Access.static) ||
      method.name === "<clinit>" ||
      has(draft.classOf(method), Access.enum));
  let quiet = true;
  for (const method of reached) {
    forEachOperand(draft.current(method), (constant, op) => {
      quiet &&= !isMemberRef(constant) || visit(method, constant, op);
    });
    if (!quiet || has(method, Access.native | Access.abstract)) return true;
  }
  return false;
}

/** A final array or builder can still be written to. */
function isUnchanging(field: Member): boolean {
  return has(field, Access.final) && !/^(\[|Ljava\/lang\/(StringBuilder|Object);)/.test(field.descriptor);
}
