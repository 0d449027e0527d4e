// The passes that markers, selectors and flags drive, on one program.
import { isMethod } from "../classfile/constants.js";
import { Hierarchy } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import { redirectCalls } from "./calls/redirect.js";
import { dropUnusedStandIns, removeCalls } from "./calls/remove-calls.js";
import { classElement, type Decision } from "./decisions.js";
import { Draft } from "./draft.js";
import { bindFlags } from "./flags/bindings.js";
import { Flags } from "./flags/flags.js";
import { conditionScope } from "./flags/scope.js";
import type { Job } from "./job.js";
import { mark } from "./mark/mark.js";
import { describeMarker } from "./mark/markers.js";
import { completeRemoval } from "./remove/removal.js";
import { removeWhatReplacementLacks, reportMisfits } from "./replace/fit.js";
import { replace } from "./replace/replace.js";

/** Decides everything. `inherited` are removals that another layer or copy of the program imposes on this one. */
export function decide(input: Program, job: Job, inherited: readonly Decision[]): Draft {
  const before = new Hierarchy(input.classes, job.libraries);
  const replaced = replace(input, conditionScope(before, bindFlags(input, before, job), job), job);
  const draft = new Draft(replaced.program, job);
  for (const { marker, target } of replaced.methods)
    draft.record(target, "replaced", { text: `by ${describeMarker(marker)}` });
  for (const swap of replaced.classes) {
    const decision = draft.record(classElement(swap.target.name), "replaced", {
      text: `by ${describeMarker(swap.marker)}`,
    });
    draft.renamedClasses.push(swap.marker.cls.name);
    removeWhatReplacementLacks(draft, before, swap, decision);
  }

  const bindings = bindFlags(draft.program, draft.hierarchy, job);
  mark(draft, conditionScope(draft.hierarchy, bindings, job));
  for (const decision of inherited) {
    const { element } = decision;
    if ("whole" in element) draft.removeClass(element.name, decision);
    else if (draft.own(element)) draft.removeMember(element, decision);
  }
  job.log.stopOnErrors();

  const withConstants = removeCalls(draft);
  redirectCalls(draft);
  new Flags(draft).apply(bindings, withConstants);
  completeRemoval(draft);
  dropUnusedStandIns(draft);
  for (const swap of replaced.classes) reportMisfits(draft, before, swap);

  const newBodies = draft.decisions.flatMap(({ element, action }) =>
    !("whole" in element) && isMethod(element) && ["set", "stubbed", "emptied", "replaced"].includes(action)
      ? (draft.own(element) ?? [])
      : [],
  );
  job.kotlin?.warnInlinedFlags(draft.program, newBodies, job.log);
  return draft;
}
