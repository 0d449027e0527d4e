import { isSynthetic } from "../classfile/class-file.js";
import { packageOf } from "../classfile/descriptors.js";
import { resourceMatcher } from "../config/globs.js";
import { parseSelector } from "../config/selector.js";
import { exitCodeOf, Failure, Log } from "../diagnostics/diagnostic.js";
import { allParts, type Part } from "../program/input.js";
import { groupBy } from "../program/multimap.js";
import type { Explanation, WhyResult } from "../report/results.js";
import {
  belongsTo,
  chainOf,
  classElement,
  describe,
  keyOf,
  type Decision,
  type Element,
} from "../transform/decisions.js";
import { foreignClasses, selectIn } from "../transform/mark/selection.js";
import { prepare } from "./build/prepare.js";
import type { WhyOptions } from "./options.js";
import { outcome } from "./outcome.js";
import { hierarchyOf, refuseUnmatched } from "./selectors.js";

/** The shortest chain of reasons for what a build does to each selected element. Nothing is written. */
export async function why(options: WhyOptions): Promise<WhyResult> {
  return outcome<Pick<WhyResult, "explanations">>({ explanations: [] }, async (log) => {
    // The build's own warnings are not what was asked about.
    const { profiles, workshop } = await prepare([options.input], options, new Log());
    const elements = selectedElements(workshop.parts, options.selector);
    const explanations = profiles.flatMap((profile) => {
      const decisions: Decision[] = [];
      try {
        workshop.build(profile, decisions);
      } catch (error) {
        // A build that fails has still made its decisions, and they may be just what the user wants explained.
        if (!(error instanceof Failure) || exitCodeOf(error.diagnostics) === 2 || decisions.length === 0) throw error;
        for (const found of error.diagnostics) if (found.severity === "error") log.add(found);
      }
      const byElement = groupBy(decisions, ({ element }) => keyOf(element));
      return elements.flatMap((element) => fatesOf(element, byElement).map((fate) => explain(fate, profile.name)));
    });
    return { explanations };
  });
}

function selectedElements(parts: readonly Part[], text: string): Element[] {
  const slots = allParts(parts).flatMap((part) => part.slots);
  const paths = slots.flatMap(({ resource }) => resource?.path ?? []);
  const resources = [...new Set(paths.filter(text.includes("/") ? resourceMatcher(text) : (path) => path === text))];
  if (resources.length > 0) return resources.map((name) => ({ whole: "resource", name }));

  const selector = parseSelector(text);
  const hierarchy = hierarchyOf(slots.flatMap(({ cls }) => cls ?? []));
  const { packages, classes, members } = selectIn(hierarchy, selector);
  const inPackages = [...hierarchy.classes.values()].filter(
    (cls) => packages.includes(packageOf(cls.name)) && !isSynthetic(cls),
  );
  const elements = [...[...classes, ...inPackages].map(({ name }) => classElement(name)), ...members];
  const foreign =
    elements.length === 0 && selector.kind === "class"
      ? foreignClasses(hierarchy).filter((name) => selector.classes.matches(name))
      : [];
  if (elements.length + foreign.length === 0 && !selector.optional) refuseUnmatched(selector, hierarchy);
  return [...elements, ...foreign.map(classElement)];
}

/** One decision for each thing that is done to it. */
function fatesOf(element: Element, byElement: ReadonlyMap<string, readonly Decision[]>): Decision[] {
  const ofClass = "whole" in element ? [] : (byElement.get(keyOf(classElement(element.owner))) ?? []);
  const inherited = ofClass
    .filter(({ action }) => action !== "kept")
    .map((cause) => ({ element, action: cause.action, ...belongsTo(cause) }));
  const all = [...(byElement.get(keyOf(element)) ?? []), ...inherited].sort(
    (a, b) => chainOf(a).length - chainOf(b).length,
  );
  const fates = [...groupBy(all, ({ action }) => action).values()].map(([shortest]) => shortest!);
  return fates.length > 0
    ? fates
    : [{ element, action: "kept", text: "because nothing marks it, and nothing that it needs is removed" }];
}

function explain(fate: Decision, profile: string | undefined): Explanation {
  const chain = chainOf(fate).map(({ element, action, text }) => ({
    element: describe(element),
    action,
    reason: text,
  }));
  return { ...(profile !== undefined && { profile }), element: describe(fate.element), chain };
}
