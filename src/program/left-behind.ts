// A layer can replace a class, but cannot delete the classes that were nested in the old one.
import { Access, has } from "../classfile/access.js";
import { enclosingClassOf, isLocalOrAnonymous, nestingOf, type ClassFile } from "../classfile/class-file.js";
import { classesMentionedBy } from "../classfile/references.js";
import type { Slot } from "./input.js";

/**
 * Those of the visible classes that only a hidden version of their outer class could use. They are no part of what
 * this JVM runs: taken for live code, they would come back in the layer after the root has lost them.
 */
export function leftBehind(slots: readonly Slot[]): Set<Slot> {
  const byName = new Map(slots.flatMap((slot) => (slot.cls ? [[slot.cls.name, slot] as const] : [])));
  const isCandidate = (slot: Slot): boolean => {
    // The set ends the walk where damaged classes enclose each other.
    const chain = new Set([slot]);
    for (const { cls, layer } of chain) {
      const outer = cls?.name.includes("$") ? byName.get(enclosingClassOf(cls) ?? "") : undefined;
      if (outer && outer.layer > layer && isInternal(cls!)) return true;
      if (outer) chain.add(outer);
    }
    return false;
  };
  const unused = new Set(slots.filter(isCandidate));
  if (unused.size === 0) return unused;
  const users = slots.filter((slot) => slot.cls && !unused.has(slot));
  for (const { cls } of users) {
    for (const name of classesMentionedBy(cls!.pool)) {
      const used = byName.get(name);
      if (used && unused.delete(used)) users.push(used);
    }
  }
  return unused;
}

function isInternal(cls: ClassFile): boolean {
  return isLocalOrAnonymous(cls) || has(nestingOf(cls) ?? cls, Access.private);
}
