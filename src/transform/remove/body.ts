// What a removal does to the code that stays.
import { Access, has } from "../../classfile/access.js";
import { isBridge, isSynthetic, type Member } from "../../classfile/class-file.js";
import { editCode, keepHandlers } from "../../classfile/code-edit.js";
import { memberOf, type Code } from "../../classfile/code.js";
import { isMemberRef } from "../../classfile/constants.js";
import { Op } from "../../classfile/opcodes.js";
import { forEachOperand } from "../../classfile/references.js";
import { THROW_STACK, throwUnsupported } from "../bodies.js";
import { describe } from "../decisions.js";
import type { Draft } from "../draft.js";
import { pruneCode } from "../flow/control-flow.js";
import { indexesIn, Statements } from "../flow/statements.js";
import { fold } from "../fold/fold.js";
import { SWITCH_BOOTSTRAPS } from "../fold/intrinsics.js";
import { NO_FACTS } from "../fold/propagation.js";
import { caughtTypes } from "../usage.js";
import type { DanglingUse } from "./dangling.js";
import { withoutRemovedConstants } from "./enum-layout.js";
import { deleteInitialisers } from "./initialisers.js";
import { withoutRemovedArms } from "./switch-arms.js";
import { fillsSwitchTables, withoutRemovedRows } from "./switch-tables.js";
import { uncoveredBy, withUncoveredCalls } from "./uncovered-calls.js";

/** False only if `withoutBelongings` would change nothing. It does not decode the code, which most methods never need. */
export function mayHoldBelongings(draft: Draft, method: Member): boolean {
  let found =
    method.name === "<clinit>" ||
    isSynthetic(method) ||
    caughtTypes(method).some((type) => draft.removedClasses.has(type));
  forEachOperand(method, (constant, op) => {
    if (constant.kind === "class")
      found ||= (op === Op.instanceof || op === Op.checkcast) && draft.removalOfType(constant.name) !== undefined;
    else if (constant.kind === "callSite") found ||= constant.bootstrap.member.owner === SWITCH_BOOTSTRAPS;
    else if (isMemberRef(constant))
      found ||=
        constant.name === "ordinal" ||
        (op === Op.putfield && method.name === "<init>" && draft.isRemoved(constant)) ||
        uncoveredBy(draft, constant) !== undefined;
  });
  return found;
}

/** Takes out all that goes without asking: initialisers, handlers, `case` arms, and tests for removed types. */
export function withoutBelongings(draft: Draft, method: Member, original: Code): Code {
  const isRemovedType = (name: string): boolean => draft.removalOfType(name) !== undefined;
  let code = withoutRemovedConstants(draft, method, original);
  if (fillsSwitchTables(draft, method)) code = withoutRemovedRows(draft, code);
  else if (method.name.startsWith("<")) {
    const isInitialised = (field: Member | undefined): boolean =>
      field !== undefined && has(field, Access.static) === (method.name === "<clinit>") && draft.isRemoved(field);
    code = deleteInitialisers(code, (field) => isInitialised(draft.own(field)));
  }
  if (method.name === "<clinit>" && draft.job.kotlin)
    code = draft.job.kotlin.mendCode(draft.classOf(method), method, code, (member) => draft.isRemoved(member));
  // A bridge goes with the override that it calls.
  if (!isBridge(method)) code = withUncoveredCalls(draft, code);
  const handled = keepHandlers(code, ({ type }) => type === undefined || !isRemovedType(type));
  code = withoutRemovedArms(draft, handled === code ? code : pruneCode(handled));
  const testsRemoved = code.instructions.some(
    ({ op, constant }) =>
      (op === Op.instanceof || op === Op.checkcast) && constant?.kind === "class" && isRemovedType(constant.name),
  );
  return testsRemoved ? fold(code, { ...NO_FACTS, isRemovedType }) : code;
}

export function throwingAt(draft: Draft, code: Code, dangling: readonly DanglingUse[]): Code {
  const edited = editCode(code, new Map(dangling.map(({ index }) => [index, throwUnsupported(draft.job)])));
  return pruneCode({ ...edited, maxStack: code.maxStack + THROW_STACK });
}

/** Deletes the statements of a static initialiser that have these uses, and removes the fields that they set. */
export function withoutStatements(draft: Draft, code: Code, dangling: readonly DanglingUse[]): Code {
  const statements = new Statements(code);
  // A handler that only mentions the exception does not take its `try` along.
  const isVariable = (store: number): boolean => !statements.values.inputs[store]![0]?.given;
  const ranges = dangling.flatMap(({ index, removal }) => {
    const joined = statements.joined([statements.around(index)], isVariable);
    for (const at of indexesIn(joined)) {
      const instruction = code.instructions[at]!;
      const field =
        instruction.op === Op.putstatic && memberOf(instruction).owner === code.owner
          ? draft.own(memberOf(instruction))
          : undefined;
      if (field)
        draft.removeMember(field, {
          text: `because its initialiser uses ${describe(removal.element)}`,
          cause: removal,
        });
    }
    return joined;
  });
  return statements.delete(ranges);
}
