// What became of each entry of an archive, layer by layer.
import type { ClassFile } from "../../classfile/class-file.js";
import { fail, type Place } from "../../diagnostics/diagnostic.js";
import { isLoadable, type Part, type Slot } from "../../program/input.js";
import { isUnread, layerPrefix, ROOT_LAYER } from "../../program/layer-paths.js";
import { classesOfLayer } from "../../program/layering.js";
import type { Program, Resource } from "../../program/program.js";
import { serviceOf } from "../../program/services.js";
import { visibleSlots } from "../../program/views.js";
import type { BuiltLayer, BuiltVariant } from "./variant.js";

/** An entry of the output. */
export interface Item {
  readonly slot: Slot;
  readonly layer: number;
  readonly path: string;
  readonly cls?: ClassFile;
  /** Undefined where it is still the slot's. */
  readonly bytes?: Buffer;
}

export const entryNameOf = ({ slot, layer, path }: Item): string => slot.root + layerPrefix(layer) + path;

const origins = new WeakMap<Program, Map<Place, ClassFile | Resource>>();

function resultFor(program: Program, origin: Place): ClassFile | Resource | undefined {
  if (!origins.has(program))
    origins.set(
      program,
      new Map(
        [...program.classes.values(), ...program.modules, ...program.resources].map((each) => [each.origin, each]),
      ),
    );
  return origins.get(program)!.get(origin);
}

function itemFor(slot: Slot, { layer, view, results }: BuiltLayer): Item | undefined {
  if (!slot.cls) {
    const resource = resultFor(results[0]!, slot.origin) as Resource | undefined;
    return resource && { slot, layer, path: resource.path, bytes: resource.edited ? resource.read() : undefined };
  }
  const { program, twin } = view.copies.get(slot.cls) ?? { program: 0, twin: slot.cls };
  const cls = resultFor(results[program]!, twin.origin) as ClassFile | undefined;
  if (!cls) return undefined;
  // A class that is not where its name says keeps the folder that it is in.
  const old = `${slot.cls.name}.class`;
  const path =
    slot.path === old || slot.path.endsWith(`/${old}`)
      ? `${slot.path.slice(0, -old.length)}${cls.name}.class`
      : slot.path;
  return { slot, layer, path, cls, bytes: cls === twin ? undefined : cls.pool.bytes };
}

/** The root holds all that its JVM sees, and a layer what differs from those below. */
export function itemsOf(part: Part, { profile, layers, dropped }: BuiltVariant): Item[] {
  // Unless the layers are made anew, an entry that repeats the one below stays, as anything untouched does.
  const keepsRepeats = profile.releases.length === 0 && !profile.apiOnly;
  const visible = new Map<string, Item>();
  return layers.flatMap((built) => {
    let items = visibleSlots(part, built.release).flatMap((slot) =>
      dropped.has(slot.entry) || (isUnread(slot) && slot.layer !== built.layer) ? [] : (itemFor(slot, built) ?? []),
    );
    if (built.layer !== ROOT_LAYER) {
      refuseLostServices(visible, items);
      const needed = classesOfLayer(classesIn(visible.values()), classesIn(items));
      items = items.filter(
        (item) =>
          (item.slot.layer === built.layer && (keepsRepeats || isUnread(item.slot))) ||
          (isLoadable(item) ? needed.has(item.cls!) : isLayered(item, visible.get(keyOf(item)))),
      );
      refuseLayersInWebFolder(items);
    }
    if (layers.length > 1) for (const item of items) if (!isUnread(item.slot)) visible.set(keyOf(item), item);
    return items;
  });
}

function keyOf({ slot, path }: Item): string {
  return slot.root + path;
}

function classesIn(items: Iterable<Item>): Map<string, ClassFile> {
  return new Map([...items].flatMap((item) => (isLoadable(item) ? [[item.cls!.name, item.cls!]] : [])));
}

function refuseLayersInWebFolder(items: readonly Item[]): void {
  const slot = items.find((item) => item.slot.root !== "" && item.slot.layer === ROOT_LAYER)?.slot;
  if (slot)
    fail("usage", `${slot.entry.name} differs between releases, but ${slot.root} cannot have layers`, {
      place: slot.origin,
      help: "build one variant for each release",
    });
}

/** A layer cannot hide a service file that has lost its last provider. */
function refuseLostServices(below: ReadonlyMap<string, Item>, items: readonly Item[]): void {
  const services = new Set(items.filter(({ path }) => serviceOf(path) !== undefined).map(keyOf));
  for (const [key, item] of below)
    if (serviceOf(item.path) !== undefined && !services.has(key)) refuseUnversioned(item);
}

function refuseUnversioned({ path, slot }: Item): never {
  fail("api-mismatch", `${path} differs between releases, but the JVM reads META-INF only from the root`, {
    place: slot.origin,
    help: "let the same providers exist on every release",
  });
}

function isLayered(item: Item, below: Item | undefined): boolean {
  const contentOf = ({ bytes, slot }: Item): Buffer => bytes ?? slot.entry.read();
  const isSame =
    below && ((below.slot === item.slot && !below.bytes && !item.bytes) || contentOf(below).equals(contentOf(item)));
  if (!isSame && item.path.startsWith("META-INF/") && !item.path.endsWith(".kotlin_module")) refuseUnversioned(item);
  return !isSame && !item.path.startsWith("META-INF/") && !item.path.endsWith("/");
}
