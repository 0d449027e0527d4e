// Puts a variant back into the shape of its input. Whatever did not change is the input's own entry, still compressed.
import { withContent, withName, newEntry, type Entry } from "../../archive/entry.js";
import { isIndexFile, mendIndex } from "../../archive/indexes.js";
import { LARGEST_TEXT } from "../../archive/limits.js";
import { isManifestPath, MANIFEST_PATH, type Manifest } from "../../archive/manifest.js";
import type { Archive } from "../../archive/open.js";
import { isSignatureFile, withoutDigests } from "../../archive/signatures.js";
import { emptyArchive, encodeZip } from "../../archive/write.js";
import { compareText, fail, type Log } from "../../diagnostics/diagnostic.js";
import { foldersOf, type Part } from "../../program/input.js";
import { ROOT_LAYER, splitLayer } from "../../program/layer-paths.js";
import { groupBy } from "../../program/multimap.js";
import { entryNameOf, itemsOf, type Item } from "./items.js";
import { manifestOf, reportLeftoverAttributes } from "./manifest.js";
import type { BuiltVariant } from "./variant.js";

export interface Packed {
  /** The input's own object when nothing in it changed. */
  readonly archive: Archive;
  /** Those of nested archives too. */
  readonly items: readonly Item[];
}

/** `fileName` is that of the output, and undefined for a nested archive. */
export async function pack(part: Part, variant: BuiltVariant, log: Log, fileName?: string): Promise<Packed> {
  const { archive } = part;
  const items = itemsOf(part, variant);
  const nested = new Map<Entry, Entry>();
  const nestedItems: (readonly Item[])[] = [];
  for (const [entry, inner] of part.nested) {
    if (variant.dropped.has(entry)) continue;
    const packed = await pack(inner, variant, log);
    // The bytes of the entry would bring back a hidden copy of a class.
    nested.set(
      entry,
      packed.archive === inner.archive && !inner.hadDuplicates
        ? entry
        : withContent(entry, await encodeZip(packed.archive)),
    );
    nestedItems.push(packed.items);
  }
  const allItems = [items, ...nestedItems].flat();

  const renamed = new Map(items.filter(isInPlace).map((item) => [item.slot.entry.name, entryNameOf(item)]));
  let entries = inInputOrder(part, items, nested);
  const names = new Set(entries.map(({ name }) => name));
  refuseClashes(part, items, entries.length > names.size);
  if (entries.length > names.size) entries = withoutRepeatedFolders(entries);
  const folders = foldersOf(names);
  const oldNames = foldersOf(archive.entries.map(({ name }) => name));
  for (const { name } of archive.entries) oldNames.add(name);
  const entryName = (name: string): string | undefined => {
    const target = renamed.get(name) ?? (name.endsWith("/") ? variant.relocation?.path(name) : undefined) ?? name;
    return names.has(target) || folders.has(target) || !oldNames.has(name) ? target : undefined;
  };
  let manifest = manifestOf(part, variant, {
    isOutermost: fileName !== undefined,
    hasLayers: items.some(({ layer }) => layer !== ROOT_LAYER),
    entryName,
  });
  reportLeftoverAttributes(part, manifest, variant, log);
  if (variant.profile.apiOnly) return { archive: withoutHistory(archive, entries, manifest), items: allItems };

  const isSame =
    manifest === part.manifest &&
    entries.length === archive.entries.length &&
    entries.every((entry, i) => entry === archive.entries[i]);
  const isSigned = entries.some(({ name }) => isSignatureFile(name) && /\.SF$/i.test(name));
  // An index spells the name of its JAR, and only that of the outermost changes.
  if (isSame && (isSigned || fileName === undefined || !entries.some(({ name }) => isIndexFile(name))))
    return { archive, items: allItems };
  if (isSigned) {
    log.report("signature-dropped", `the signature of ${archive.file} no longer holds, and is dropped`, {
      place: { file: archive.file },
      help: "sign the result with jarsigner",
    });
    entries = entries.filter(({ name }) => !isSignatureFile(name));
  }
  // Digests stay behind where `remove-resources` took the signature.
  if (isSigned || archive.entries.some(({ name }) => isSignatureFile(name) && !names.has(name)))
    manifest &&= withoutDigests(manifest);
  const finalNames = entries.map(({ name }) => name);
  entries = entries.map((entry) => {
    const index =
      isIndexFile(entry.name) &&
      entry.size <= LARGEST_TEXT &&
      mendIndex(entry.name, entry.read(), finalNames, renamed, fileName);
    return index ? withContent(entry, index) : entry;
  });
  return {
    archive: { ...archive, entries: manifest === part.manifest ? entries : withManifest(entries, manifest!) },
    items: allItems,
  };
}

/** False for what a new layer holds beside the entry that it came from. */
function isInPlace({ slot, layer }: Item): boolean {
  return layer === ROOT_LAYER || layer === slot.layer;
}

function entryFor(item: Item): Entry {
  const { slot, bytes } = item;
  return bytes ? withContent(slot.entry, bytes, entryNameOf(item)) : withName(slot.entry, entryNameOf(item));
}

/** New layers come last. Folders stay as long as they hold something, and new ones are listed if the input lists its own. */
function inInputOrder(part: Part, items: readonly Item[], nested: ReadonlyMap<Entry, Entry>): Entry[] {
  const { archive, slots } = part;
  const bySource = groupBy(items.filter(isInPlace), ({ slot }) => slot.entry);
  const isSlot = new Set(slots.map(({ entry }) => entry));
  const listed = archive.entries.flatMap((entry) =>
    isSlot.has(entry)
      ? (bySource.get(entry)?.map(entryFor) ?? [])
      : part.nested.has(entry)
        ? (nested.get(entry) ?? [])
        : entry,
  );
  for (const item of items) if (!isInPlace(item)) listed.push(entryFor(item));

  const isFolder = (entry: Entry): boolean => entry.isDirectory && !isSlot.has(entry) && oldFolders.has(entry);
  const oldFolders = new Set(archive.entries.filter((entry) => entry.isDirectory));
  if (oldFolders.size === 0) return listed;
  const filled = foldersOf(listed.filter((entry) => !isFolder(entry)).map(({ name }) => name));
  const present = foldersOf(archive.entries.map(({ name }) => name));
  for (const { name } of listed) if (name.endsWith("/")) present.add(name);
  const added = [...filled].filter((name) => !present.has(name));
  if (added.length === 0) return listed.filter((entry) => !isFolder(entry) || filled.has(entry.name));
  return listed.flatMap((entry) => {
    if (isFolder(entry) && !filled.has(entry.name)) return [];
    const parents = present.has(entry.name.slice(0, entry.name.lastIndexOf("/") + 1))
      ? []
      : [...foldersOf([entry.name])].filter((name) => !present.has(name)).reverse();
    for (const name of parents) present.add(name);
    return [...parents.map((name) => newEntry(name, Buffer.alloc(0), entry)), entry];
  });
}

/** An empty folder may move, or be flattened, onto one that is listed already. */
function withoutRepeatedFolders(entries: readonly Entry[]): Entry[] {
  return [...groupBy(entries, ({ name }) => name).values()].map(([first]) => first!);
}

function refuseClashes({ archive }: Part, items: readonly Item[], hasTwins: boolean): void {
  const inactive =
    items.some(({ layer }) => layer !== ROOT_LAYER) &&
    items.find(
      ({ layer, path }) => layer === ROOT_LAYER && splitLayer(path).layer !== ROOT_LAYER && !path.endsWith("/"),
    );
  if (inactive) {
    fail(
      "usage",
      `${archive.file} has ${inactive.path} but is not a multi-release JAR, and adding layers would bring that to life`,
      {
        place: inactive.slot.origin,
        help: "say Multi-Release: true in the input's manifest, or pass --remove-resources 'META-INF/versions/**'",
      },
    );
  }
  for (const [name, [first, second]] of hasTwins ? groupBy(items, entryNameOf) : []) {
    if (second && !name.endsWith("/"))
      fail("relocate", `${first!.slot.entry.name} and ${second.slot.entry.name} would both become ${name}`, {
        place: { file: archive.file },
      });
  }
}

function withManifest(entries: readonly Entry[], manifest: Manifest): Entry[] {
  const old = entries.find(({ name }) => isManifestPath(name));
  const bytes = manifest.toBytes();
  return old
    ? entries.map((entry) => (entry === old ? withContent(old, bytes) : entry))
    : [newEntry(MANIFEST_PATH, bytes), ...entries];
}

/** An API JAR's bytes must not depend on when, or in which order, its input was packed. */
function withoutHistory({ file, path }: Archive, entries: readonly Entry[], manifest: Manifest | undefined): Archive {
  const files = entries
    .filter(({ name, isDirectory }) => !isDirectory && !isManifestPath(name))
    .sort((a, b) => compareText(a.name, b.name));
  const fresh = files.map((entry) => newEntry(entry.name, entry.read()));
  return { ...emptyArchive(file), path, entries: manifest ? withManifest(fresh, manifest) : fresh };
}
