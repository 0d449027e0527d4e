// Turns markers and selectors into the first decisions. Everything else that goes follows from these.
import { elementOf } from "../../classfile/annotations.js";
import { isPackageInfo, type Member } from "../../classfile/class-file.js";
import { packageOf } from "../../classfile/descriptors.js";
import { evaluate, type Scope } from "../../config/condition.js";
import { resourceMatcher } from "../../config/globs.js";
import type { Selector } from "../../config/selector.js";
import { Failure, type Log } from "../../diagnostics/diagnostic.js";
import { resolve } from "../../program/resolution.js";
import { belongsTo, type Reason } from "../decisions.js";
import type { Draft } from "../draft.js";
import {
  ACTIONS,
  applyToClass,
  applyToMember,
  applyToPackages,
  isEnumBoilerplate,
  objectionTo,
  removePackageResources,
  type ActionName,
} from "./actions.js";
import {
  conditionOf,
  describeMarker,
  MARKER_CLASSES,
  markersIn,
  placeOfMarker,
  reachesSubpackages,
  type Marker,
} from "./markers.js";
import { foreignClasses, isEmptySelection, memberRefsOf, selectIn } from "./selection.js";

export function mark(draft: Draft, scope: Scope): void {
  const { program, job } = draft;
  const failing = markersIn(program, "When").filter((marker) => !holds(marker, scope, job.log));
  // Removal comes first, so that no other action is spent on what goes.
  for (const action of Object.keys(ACTIONS) as ActionName[]) {
    for (const marker of failing) if (actionOf(marker) === action) applyMarker(draft, action, marker);
    for (const selector of job.profile[action]) applySelector(draft, action, selector);
  }
  for (const marker of markersIn(program, "Replaces")) applyMarker(draft, "remove", marker);
  for (const name of MARKER_CLASSES)
    if (program.classes.has(name)) draft.removeClass(name, { text: "as one of jstrip's annotations", asked: true });
  for (const glob of job.profile.removeResources) {
    const matches = resourceMatcher(glob);
    const reason = { text: `by remove-resources ${glob}` };
    for (const resource of program.resources)
      if (matches(resource.path) || matches(resource.origin.entry!)) draft.removeResource(resource, reason);
  }
}

/** A bad condition is logged and counts as holding, so that one run reports them all. */
export function holds(marker: Marker, scope: Scope, log: Log): boolean {
  try {
    return evaluate(conditionOf(marker), scope);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    for (const found of error.diagnostics) log.add(found);
    return true;
  }
}

export function actionOf({ annotation }: Marker): ActionName {
  const value = elementOf(annotation, "otherwise");
  const name = value?.tag === "e" ? value.name.toLowerCase() : "";
  return Object.hasOwn(ACTIONS, name) ? (name as ActionName) : "remove";
}

/** A marker on a Kotlin property sits on a synthetic method, and means the property's members. */
function markedThrough({ program, job }: Draft, member: Member): readonly Member[] {
  return job.kotlin?.markedBy(program, member) ?? [];
}

/** kotlinc copies a function's annotations to its twins, which only ever follow the function. */
function hasCopiedAnnotations({ program, job }: Draft, member: Member): boolean {
  return job.kotlin?.isTwin(program, member) ?? false;
}

function applyMarker(draft: Draft, action: ActionName, marker: Marker): void {
  const { cls, member } = marker;
  const reason = { text: `by ${describeMarker(marker)}`, asked: true };
  if (member && hasCopiedAnnotations(draft, member)) return;
  if (member) {
    const objection = applyToMembers(draft, action, [member], reason);
    // javac copies the annotations of a record component to both its field and its accessor.
    const isCopy = cls.superName === "java/lang/Record" && cls.membersNamed(member.name).length > 1;
    if (objection && !isCopy)
      draft.job.log.report("marker", `${describeMarker(marker)}: ${objection}`, { place: placeOfMarker(marker) });
  } else if (isPackageInfo(cls.name)) {
    const marked = packageOf(cls.name);
    applyToPackages(
      draft,
      action,
      (name) => name === marked || (reachesSubpackages(marker) && name.startsWith(`${marked}/`)),
      reason,
    );
  } else applyToClass(draft, action, cls, reason);
}

/** Passes over members that the action cannot apply to. If that is all of them, returns why. */
function applyToMembers(
  draft: Draft,
  action: ActionName,
  marked: readonly Member[],
  reason: Reason,
): string | undefined {
  const members = marked.flatMap((member) => {
    const property = markedThrough(draft, member);
    return property.length === 0 ? member : action === "remove" ? [...property, member] : property;
  });
  const suitable = members.filter((member) => objectionTo(action, member) === undefined);
  for (const member of suitable) applyToMember(draft, action, member, reason);
  return suitable.length === 0 && members.length > 0 ? objectionTo(action, members[0]!) : undefined;
}

function applySelector(draft: Draft, action: ActionName, selector: Selector): void {
  const { hierarchy, job } = draft;
  const reason = { text: `by ${action} ${selector.text}`, asked: true };
  const selection = selectIn(hierarchy, selector);
  const { packages, classes } = selection;
  if (packages.length > 0) applyToPackages(draft, action, (name) => packages.includes(name), reason);
  for (const cls of classes) applyToClass(draft, action, cls, reason);
  const isSwept = (member: Member): boolean =>
    selector.kind === "member" && selector.member.wildcard && isEnumBoilerplate(draft.classOf(member), member);
  const objection = applyToMembers(
    draft,
    action,
    selection.members.filter(
      (member) => !isSwept(member) && !(selector.kind === "annotation" && hasCopiedAnnotations(draft, member)),
    ),
    reason,
  );
  if (objection && packages.length + classes.length === 0 && !selector.optional) {
    job.log.report("marker", `${action} ${selector.text}: ${objection}`, { place: selector.place });
  }
  const reachesFurther = action === "remove" && removeBeyondDeclarations(draft, selector, reason);
  if (reachesFurther || !isEmptySelection(selection)) job.used.add(selector);
}

/** Resources, and what the program only refers to. Whether there was any. */
function removeBeyondDeclarations(draft: Draft, selector: Selector, reason: Reason): boolean {
  if (selector.kind === "annotation") return false;
  const foreign = foreignClasses(draft.hierarchy);
  const owners = foreign.filter((name) => selector.classes.matches(name));
  if (selector.kind === "class") {
    for (const name of owners) draft.removeClass(name, reason);
    const nested = foreign.filter(
      (name) => name.includes("$") && enclosingNames(name).some((outer) => selector.classes.matches(outer)),
    );
    for (const name of nested) {
      const outer = enclosingNames(name)
        .map((each) => draft.removedClasses.get(each))
        .find(Boolean);
      draft.removeClass(name, outer ? belongsTo(outer) : reason);
    }
    return (
      removePackageResources(draft, (name) => selector.classes.matchesPackage(name), reason) ||
      owners.length + nested.length > 0
    );
  }
  let found = false;
  for (const cls of draft.program.classes.values()) {
    for (const reference of memberRefsOf(cls).filter(({ name, descriptor }) =>
      selector.member.matches(name, descriptor),
    )) {
      const resolution = resolve(draft.hierarchy, reference);
      const declaring =
        resolution.kind === "found" ? [resolution.member.owner] : draft.hierarchy.ancestry(reference.owner).unknown;
      const owner = [...declaring, reference.owner].find(
        (name) => !draft.program.classes.has(name) && selector.classes.matches(name),
      );
      if (owner !== undefined) draft.removeMember({ ...reference, owner }, reason);
      found ||= owner !== undefined;
    }
  }
  return found;
}

function enclosingNames(name: string): string[] {
  return [...name.matchAll(/\$/g)].map(({ index }) => name.slice(0, index));
}
