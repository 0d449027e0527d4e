// Reading a static member initialises its class. Where that could be noticed, folding has to leave the read in.
import { Access, has } from "../../classfile/access.js";
import type { Member } from "../../classfile/class-file.js";
import { isMemberRef } from "../../classfile/constants.js";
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
  let noticeable = false;
  for (const method of reached) {
    noticeable ||= has(method, Access.native | Access.abstract);
    forEachOperand(draft.current(method), (constant, op) => {
      if (
        !isMemberRef(constant) ||
        QUIET_CLASSES.test(constant.owner) ||
        QUIET_METHODS.test(`${constant.owner}.${constant.name}`)
      )
        return;
      const target = draft.own(constant);
      if (
        !target ||
        op === Op.invokevirtual ||
        op === Op.invokeinterface ||
        (constant.kind === "field" && constant.owner !== method.owner && !has(target, Access.final))
      )
        noticeable = true;
      else if (constant.kind !== "field") reached.add(target);
      initialise(constant.owner);
    });
    if (noticeable) return true;
  }
  return false;
}
