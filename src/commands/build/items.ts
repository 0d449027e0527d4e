// What became of each entry of an archive, layer by layer.
import type { ClassFile } from "../../classfile/class-file.js";
import { fail, type Place } from "../../diagnostics/diagnostic.js";
import type { Part, Slot } from "../../program/input.js";
import { layerPrefix, ROOT_LAYER } from "../../program/layer-paths.js";
import { classesOfLayer } from "../../program/layering.js";
import type { Program, Resource } from "../../program/program.js";
import { visibleSlots } from "../../program/views.js";
import type { BuiltLayer } from "./variant.js";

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

/** The root holds all that its JVM sees. A layer holds what differs from those below, and what the input had there. */
export function itemsOf(part: Part, layers: readonly BuiltLayer[]): Item[] {
  const visible = new Map<string, Item>();
  const keyOf = ({ slot, path }: Item): string => slot.root + path;
  const isLoadable = (item: Item): boolean => item.path === `${item.cls?.name}.class`;
  const classesIn = (items: Iterable<Item>): Map<string, ClassFile> =>
    new Map([...items].flatMap((item) => (isLoadable(item) ? [[item.cls!.name, item.cls!]] : [])));
  return layers.flatMap((built) => {
    let items = visibleSlots(part, built.release).flatMap((slot) => itemFor(slot, built) ?? []);
    if (built.layer !== ROOT_LAYER) {
      const needed = classesOfLayer(classesIn(visible.values()), classesIn(items));
      items = items.filter(
        (item) =>
          item.slot.layer === built.layer ||
          (isLoadable(item) ? needed.has(item.cls!) : isLayered(item, visible.get(keyOf(item)))),
      );
      const misplaced = items.find(({ slot }) => slot.root !== "" && slot.layer === ROOT_LAYER);
      if (misplaced)
        fail(
          "usage",
          `${misplaced.slot.entry.name} differs between releases, but ${misplaced.slot.root} cannot have layers`,
          { place: misplaced.slot.origin, help: "build one variant for each release" },
        );
    }
    if (layers.length > 1) for (const item of items) visible.set(keyOf(item), item);
    return items;
  });
}

function isLayered(item: Item, below: Item | undefined): boolean {
  const contentOf = ({ bytes, slot }: Item): Buffer => bytes ?? slot.entry.read();
  const isSame =
    below && ((below.slot === item.slot && !below.bytes && !item.bytes) || contentOf(below).equals(contentOf(item)));
  if (!isSame && item.path.startsWith("META-INF/") && !item.path.endsWith(".kotlin_module")) {
    fail("api-mismatch", `${item.path} differs between releases, but the JVM reads META-INF only from the root`, {
      place: item.slot.origin,
      help: "let the same providers exist on every release",
    });
  }
  return !isSame && !item.path.startsWith("META-INF/") && !item.path.endsWith("/");
}
