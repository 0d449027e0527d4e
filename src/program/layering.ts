import { enclosingClassOf, type ClassFile } from "../classfile/class-file.js";
import { sameMeaning } from "../classfile/class-writer.js";

/**
 * The classes that a layer must hold for its JVM to see `wanted` on top of `below`: those that differ, each with every
 * class that encloses it, as `jar --validate` demands. Both maps are keyed by class name.
 */
export function classesOfLayer(
  below: ReadonlyMap<string, ClassFile>,
  wanted: ReadonlyMap<string, ClassFile>,
): Set<ClassFile> {
  const layer = new Set<ClassFile>();
  for (const [name, cls] of wanted) {
    const lower = below.get(name);
    if (!lower || !sameMeaning(lower, cls)) layer.add(cls);
  }
  for (const cls of layer) {
    const outer = wanted.get(enclosingClassOf(cls) ?? "");
    if (outer) layer.add(outer);
  }
  return layer;
}
