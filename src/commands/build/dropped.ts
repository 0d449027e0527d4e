// What `remove-resources` takes besides resources: whole libraries, and class files that lie where no loader looks.
import type { Entry } from "../../archive/entry.js";
import { resourceMatcher } from "../../config/globs.js";
import type { Profile } from "../../config/profile.js";
import { allParts, isLoadable, type Part } from "../../program/input.js";
import { isModuleInfo } from "../../program/views.js";
import { classElement, type Decision } from "../../transform/decisions.js";

export interface Dropped {
  readonly entries: ReadonlySet<Entry>;
  /** Of those entries, and of the classes that no other archive holds. */
  readonly removals: readonly Decision[];
}

export function droppedBy({ removeResources }: Profile, inputs: readonly Part[]): Dropped {
  const entries = new Set<Entry>();
  const removals: Decision[] = [];
  const libraries = new Map<Part, string>();
  for (const glob of removeResources) {
    const matches = resourceMatcher(glob);
    const text = `by remove-resources ${glob}`;
    for (const { slots, nested } of allParts(inputs)) {
      const misplaced = slots.filter((slot) => slot.cls && !isLoadable(slot));
      const candidates = [...misplaced, ...[...nested.keys()].map((entry) => ({ entry, path: entry.name }))];
      for (const { entry } of candidates.filter(({ entry, path }) => matches(entry.name) || matches(path))) {
        entries.add(entry);
        removals.push({ element: { whole: "resource", name: entry.name }, action: "removed", text, asked: true });
        for (const part of nested.has(entry) ? allParts([nested.get(entry)!]) : []) libraries.set(part, text);
      }
    }
  }
  if (libraries.size === 0) return { entries, removals };
  const held = new Set(allParts(inputs).flatMap((part) => (libraries.has(part) ? [] : classesOf(part))));
  for (const [part, text] of libraries) {
    for (const name of classesOf(part).filter((each) => !held.has(each)))
      removals.push({ element: classElement(name), action: "removed", text, asked: true });
  }
  return { entries, removals };
}

function classesOf({ slots }: Part): string[] {
  return slots.flatMap((slot) => (isLoadable(slot) && !isModuleInfo(slot.cls!) ? slot.cls!.name : []));
}
