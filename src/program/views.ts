// What each JVM sees of the inputs. A pass only ever handles one plain program: a multi-release input gives one for
// each layer, and where archives hold different classes of one name, each further copy gets a program of its own, so
// that no copy keeps removed code.
import { Access, has } from "../classfile/access.js";
import type { ClassFile } from "../classfile/class-file.js";
import { slashed } from "../classfile/descriptors.js";
import { Hierarchy } from "./hierarchy.js";
import { allParts, isLoadable, type Part, type Slot } from "./input.js";
import { isUnread, ROOT_LAYER } from "./layer-paths.js";
import { leftBehind } from "./left-behind.js";
import { addTo } from "./multimap.js";
import { LAUNCHER_METHODS, type Launcher, type Program } from "./program.js";

export interface View {
  /** The first is what the JVM loads; the others each put one more hidden copy in its place. */
  readonly programs: readonly Program[];
  /** For each class that is not the first of its name: the program that has it, or a class with the same bytes. */
  readonly copies: ReadonlyMap<ClassFile, { readonly program: number; readonly twin: ClassFile }>;
}

export function isModuleInfo(cls: ClassFile): boolean {
  return has(cls, Access.module) && cls.superName === undefined;
}

/** The slots that a JVM of this release sees. */
export function visibleSlots({ slots }: Part, release: number): readonly Slot[] {
  if (slots.every(({ layer }) => layer === ROOT_LAYER)) return slots;
  const newest = new Map<string, Slot>();
  for (const slot of slots) {
    const key = isUnread(slot) ? slot.entry.name : slot.root + slot.path;
    if (slot.layer <= release && slot.layer >= (newest.get(key)?.layer ?? ROOT_LAYER)) newest.set(key, slot);
  }
  return [...newest.values()];
}

/** `manifest` holds the attributes that the profile sets. */
export function viewOf(
  inputs: readonly Part[],
  release: number,
  manifest: ReadonlyMap<string, string> = new Map(),
): View {
  const parts = allParts(inputs);
  const slots = parts.flatMap((part) => {
    const visible = visibleSlots(part, release);
    const unused = visible === part.slots || release === ROOT_LAYER ? undefined : leftBehind(visible);
    return unused ? visible.filter((slot) => !unused.has(slot)) : visible;
  });
  const classSlots = slots.filter(({ cls }) => cls && !isModuleInfo(cls));
  const classes = new Map<string, ClassFile>();
  const variants = new Map<string, ClassFile[]>();
  const copies = new Map<ClassFile, { program: number; twin: ClassFile }>();
  for (const slot of [...classSlots.filter(isLoadable), ...classSlots.filter((each) => !isLoadable(each))]) {
    const cls = slot.cls!;
    const first = classes.get(cls.name);
    if (!first) {
      classes.set(cls.name, cls);
      continue;
    }
    const known = [first, ...(variants.get(cls.name) ?? [])];
    const program = known.findIndex(({ pool }) => pool.bytes.equals(cls.pool.bytes));
    if (program < 0) addTo(variants, cls.name, cls);
    copies.set(cls, program < 0 ? { program: known.length, twin: cls } : { program, twin: known[program]! });
  }

  // The root of each archive was checked when it was read.
  if (parts.length > 1 || release !== ROOT_LAYER) new Hierarchy(classes, () => undefined).refuseCycles();

  const loaded: Program = {
    classes,
    modules: slots.flatMap(({ cls }) => (cls && isModuleInfo(cls) ? cls : [])),
    resources: slots.flatMap(({ resource }) => resource ?? []),
    launchers: inputs.flatMap((part) => launchersOf(part, manifest)),
  };
  const programs = [loaded];
  for (let copy = 0; ; copy++) {
    const hidden = [...variants.values()].flatMap((list) => list[copy] ?? []);
    if (hidden.length === 0) return { programs, copies };
    programs.push({ ...loaded, classes: new Map([...classes, ...hidden.map((cls) => [cls.name, cls] as const)]) });
  }
}

function launchersOf({ manifest }: Part, overrides: ReadonlyMap<string, string>): Launcher[] {
  return [...LAUNCHER_METHODS.keys()].flatMap((attribute) => {
    const set = [...overrides].findLast(([name]) => name.toLowerCase() === attribute.toLowerCase());
    const value = (set ? set[1] : manifest?.get(attribute))?.trim();
    return value ? { attribute, className: slashed(value) } : [];
  });
}
