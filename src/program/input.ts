// The inputs as they were read: each archive, those nested in it, and a slot for each entry.
import { withoutDuplicates } from "../archive/duplicates.js";
import type { Entry } from "../archive/entry.js";
import { isIndexFile } from "../archive/indexes.js";
import { Budget, checkSize, LARGEST_MANIFEST, LARGEST_TEXT } from "../archive/limits.js";
import { isManifestPath, parseManifest, type Manifest } from "../archive/manifest.js";
import { openArchive, openNested, type Archive } from "../archive/open.js";
import { isSignatureFile } from "../archive/signatures.js";
import { NEWEST_KNOWN_VERSION, releaseOfVersion, type ClassFile } from "../classfile/class-file.js";
import { hasClassMagic, readClass } from "../classfile/class-reader.js";
import type { Log, Place } from "../diagnostics/diagnostic.js";
import { Hierarchy } from "./hierarchy.js";
import { isMultiRelease, ROOT_LAYER, splitLayer } from "./layer-paths.js";
import type { Resource } from "./program.js";
import { serviceOf } from "./services.js";

/** An entry's name is `root`, the prefix of its `layer`, then `path`. */
export interface Slot {
  readonly entry: Entry;
  readonly origin: Place;
  readonly root: string;
  readonly layer: number;
  readonly path: string;
  /** One of these two. */
  readonly cls?: ClassFile;
  readonly resource?: Resource;
}

export interface Part {
  readonly archive: Archive;
  /** Its file holds more entries than `archive`: earlier copies of a name. */
  readonly hadDuplicates: boolean;
  readonly manifest?: Manifest;
  /** All entries but the manifest, the nested JARs and the folders that hold something. */
  readonly slots: readonly Slot[];
  readonly nested: ReadonlyMap<Entry, Part>;
}

const CLASSES_FOLDER = /^(?:WEB|BOOT)-INF\/classes\//;
const NESTED_JAR = /^(?:WEB|BOOT)-INF\/lib(?:-provided)?\/.+\.jar$/is;

/** Each input is read from `path` and called `label` in messages. */
export async function readInputs(inputs: readonly { path: string; label: string }[], log: Log): Promise<Part[]> {
  const budget = new Budget();
  const parts: Part[] = [];
  for (const { path, label } of inputs) parts.push(await readPart(openArchive(path, budget, label), budget, log));
  return parts;
}

/** Whether it is a class that lies where its name says. */
export function isLoadable({ cls, path }: Pick<Slot, "cls" | "path">): boolean {
  return cls !== undefined && path.length === cls.name.length + ".class".length && path.startsWith(cls.name);
}

/** These parts and those inside them, in class path order. */
export function allParts(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => [part, ...allParts([...part.nested.values()])]);
}

/** The layers above the root, in order. */
export function layersOf(parts: readonly Part[]): number[] {
  const layers = new Set<number>();
  for (const { slots } of allParts(parts)) for (const { layer } of slots) if (layer !== ROOT_LAYER) layers.add(layer);
  return [...layers].sort((a, b) => a - b);
}

/** Every folder that has one of these entries somewhere below it, with its final slash. */
export function foldersOf(names: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const name of names) {
    for (let end = name.lastIndexOf("/", name.length - 2); end > 0; end = name.lastIndexOf("/", end - 1)) {
      const folder = name.slice(0, end + 1);
      if (folders.has(folder)) break;
      folders.add(folder);
    }
  }
  return folders;
}

async function readPart(opened: Archive, budget: Budget, log: Log): Promise<Part> {
  const archive = withoutDuplicates(opened, log);
  const { file, entries } = archive;
  const manifestEntry = entries.find(({ name }) => isManifestPath(name));
  const manifest = manifestEntry && readManifest(manifestEntry, { file, entry: manifestEntry.name });
  const shape = {
    layered: isMultiRelease(manifest),
    packaged: entries.some(({ name }) => CLASSES_FOLDER.test(name) || NESTED_JAR.test(name)),
  };
  const filled = foldersOf(entries.map(({ name }) => name));
  const slots: Slot[] = [];
  const nested = new Map<Entry, Part>();
  for (const entry of entries) {
    if (entry === manifestEntry || filled.has(entry.name)) continue;
    const inflating = entry.prepare?.();
    if (inflating) await inflating;
    if (NESTED_JAR.test(entry.name)) nested.set(entry, await readPart(openNested(archive, entry, budget), budget, log));
    else slots.push(readSlot(entry, { file, entry: entry.name }, shape));
  }
  checkClasses(slots, log);
  return { archive, hadDuplicates: archive !== opened, manifest, slots, nested };
}

function readManifest(entry: Entry, place: Place): Manifest {
  checkSize("the manifest", entry.size, LARGEST_MANIFEST, place);
  return parseManifest(entry.read(), place);
}

function readSlot(entry: Entry, origin: Place, { layered, packaged }: { layered: boolean; packaged: boolean }): Slot {
  const root = (packaged && CLASSES_FOLDER.exec(entry.name)?.[0]) || "";
  const inRoot = entry.name.slice(root.length);
  const { layer, path } = layered ? splitLayer(inRoot) : { layer: ROOT_LAYER, path: inRoot };
  const bytes = path.endsWith(".class") ? entry.read() : undefined;
  if (bytes && hasClassMagic(bytes)) return { entry, origin, root, layer, path, cls: readClass(bytes, origin) };
  if (entry.size > LARGEST_TEXT && serviceOf(path) !== undefined)
    checkSize("the service file", entry.size, LARGEST_TEXT, origin);
  const onClassPath = !packaged || root !== "" || path.startsWith("META-INF/");
  const resource = {
    origin,
    path,
    onClassPath,
    unsearched: entry.size > LARGEST_TEXT || isIndexFile(entry.name) || isSignatureFile(entry.name),
    edited: false,
    read: () => entry.read(),
  };
  return { entry, origin, root, layer, path, resource };
}

function checkClasses(slots: readonly Slot[], log: Log): void {
  const newer = slots.flatMap(({ cls }) => (cls && cls.major > NEWEST_KNOWN_VERSION ? cls : []));
  const [first] = newer;
  if (first) {
    const others = newer.length > 1 ? ` (and ${newer.length - 1} more)` : "";
    log.report(
      "new-class-version",
      `${first.origin.entry}${others} has class version ${first.major}, Java ${releaseOfVersion(first.major)}, which is newer than jstrip knows`,
      {
        place: first.origin,
        help: "test the result, and look for a newer jstrip",
      },
    );
  }
  // Versions of a class from different layers or folders never meet, so they make no cycle together.
  const root = new Map<string, ClassFile>();
  for (const slot of slots) if (slot.layer === ROOT_LAYER && isLoadable(slot)) root.set(slot.cls!.name, slot.cls!);
  new Hierarchy(root, () => undefined).refuseCycles();
}
