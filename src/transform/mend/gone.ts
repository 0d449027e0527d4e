import { OBJECT } from "../../classfile/descriptors.js";
import type { Draft } from "../draft.js";
import { MARKER_CLASSES } from "../mark/markers.js";

/** Whether no name of the class may stay. jstrip's own annotations never do. */
export function isGone(draft: Draft, name: string): boolean {
  return (draft.removedClasses.has(name) && !draft.hollowClasses.has(name)) || MARKER_CLASSES.has(name);
}

export function findGone(draft: Draft, names: Iterable<string>): string | undefined {
  for (const name of names) if (isGone(draft, name)) return name;
  return undefined;
}

export function nearestKeptSuperclass(draft: Draft, name: string): string {
  const { classes, unknownSuperclass } = draft.hierarchy.ancestry(name);
  return (
    [...classes.map((cls) => cls.name), unknownSuperclass ?? OBJECT].find((each) => !isGone(draft, each)) ?? OBJECT
  );
}

/** The same list where every item stays. */
export function keepOnly<T>(items: readonly T[], stays: (item: T) => boolean): readonly T[] {
  return items.every(stays) ? items : items.filter(stays);
}

/** The same list where `map` changes nothing. An item that maps to undefined goes. */
export function mapOrDrop<T>(items: readonly T[], map: (item: T, index: number) => T | undefined): readonly T[] {
  const mapped = items.map(map);
  return mapped.every((item, i) => item === items[i]) ? items : mapped.filter((item) => item !== undefined);
}

export function unlessEmpty<T>(items: readonly T[]): readonly T[] | undefined {
  return items.length > 0 ? items : undefined;
}
