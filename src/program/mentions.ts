import type { ClassFile } from "../classfile/class-file.js";
import { forEachMention } from "../classfile/references.js";

const mentionIndexes = new WeakMap<object, Map<string, ClassFile[]>>();

/** Each class name that the pools mention, with the classes that do. Profiles that start from one program share it. */
export function mentionIndexOf(classes: ReadonlyMap<string, ClassFile>): ReadonlyMap<string, readonly ClassFile[]> {
  let index = mentionIndexes.get(classes);
  if (!index) {
    mentionIndexes.set(classes, (index = new Map()));
    for (const cls of classes.values()) addMentions(index, cls);
  }
  return index;
}

function addMentions(index: Map<string, ClassFile[]>, cls: ClassFile): void {
  forEachMention(cls.pool, (name) => {
    const users = index.get(name);
    if (!users) index.set(name, [cls]);
    else if (users[users.length - 1] !== cls) users.push(cls);
  });
}
