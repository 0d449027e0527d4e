// The rules that the layers of a multi-release JAR must keep.
import { attributeOf } from "../../classfile/attributes.js";
import { isTooNew, placeIn, type ClassFile } from "../../classfile/class-file.js";
import { dotted, javaMember, mapDescriptor } from "../../classfile/descriptors.js";
import { compareText, type Log } from "../../diagnostics/diagnostic.js";
import { reportTooNew } from "./class-version.js";
import { layerMismatches, type Classes, type Mismatch } from "./mismatches.js";

export interface Layer {
  /** The root's too, or 0 where that is unknown. */
  readonly release: number;
  /** All that a JVM of this release is meant to see, modules aside. */
  readonly classes: Classes;
  readonly modules: readonly ClassFile[];
}

interface Found extends Mismatch {
  readonly below: Layer;
  readonly above: Layer;
}

type Rename = (className: string) => string;

const unchanged: Rename = (name) => name;
const NOTES_SHOWN = 5;

/** Keys for `checkLayers` to tolerate. `rename` gives each class the name that it will have there. */
export function mismatchesOf(layers: readonly Layer[], rename: Rename = unchanged): Set<string> {
  return new Set([
    ...findMismatches(layers).map((found) => keyOf(found, rename)),
    ...layers.flatMap((layer, i) => tooNewIn(layer, layers[i - 1]).map((cls) => versionKey(cls, layer, rename))),
  ]);
}

/** The layers are in order, the root first. */
export function checkLayers(layers: readonly Layer[], tolerated: ReadonlySet<string>, log: Log): void {
  const inherited: string[] = [];
  const reported = new Set<string>();
  layers.forEach((layer, i) => {
    const tooNew = tooNewIn(layer, layers[i - 1]).filter(({ name }) => !reported.has(name));
    const isTolerated = (cls: ClassFile): boolean => tolerated.has(versionKey(cls, layer, unchanged));
    for (const { name } of tooNew) reported.add(name);
    for (const cls of tooNew.filter(isTolerated)) inherited.push(`${dotted(cls.name)} is too new for ${nameOf(layer)}`);
    reportTooNew(
      tooNew.filter((cls) => !isTolerated(cls)),
      layer.release,
      log,
    );
    if (i > 0) checkModule(layers[i - 1]!, layer, log);
  });

  for (const found of findMismatches(layers)) {
    const place = placeIn(found.cls);
    if (tolerated.has(keyOf(found, unchanged))) {
      if (found.failsValidation) inherited.push(describe(found));
    } else if (found.breaksApi) log.report("api-mismatch", describe(found), { place, help: helpFor(found) });
    else log.report("jar-validate", `jar --validate will object: ${describe(found)}`, { place });
  }
  if (inherited.length > 0) {
    const more = inherited.length > NOTES_SHOWN ? [`and ${inherited.length - NOTES_SHOWN} more`] : [];
    log.report("jar-validate", "jar --validate will object to differences that the input's own layers already had", {
      notes: [...inherited.sort(compareText).slice(0, NOTES_SHOWN), ...more],
    });
  }
}

function findMismatches(layers: readonly Layer[]): Found[] {
  return layers.slice(1).flatMap((above, i) => {
    const below = layers[i]!;
    return layerMismatches(below.classes, above.classes).map((mismatch) => ({ ...mismatch, below, above }));
  });
}

function tooNewIn({ release, classes }: Layer, below: Layer | undefined): ClassFile[] {
  if (release === 0) return [];
  // One that is no newer than the class that it overrides is not this layer's fault.
  return [...classes.values()].filter(
    (cls) => isTooNew(cls, release) && cls.major > (below?.classes.get(cls.name)?.major ?? 0),
  );
}

/** No release is in it, since the output's layers need not be the input's. */
function keyOf({ cls, member, aspect }: Mismatch, rename: Rename): string {
  const detail = member ? `${member.name}:${mapDescriptor(member.descriptor, rename)}` : "";
  return `${rename(cls.name)}.${detail} ${aspect === "dropped" ? "added" : aspect}`;
}

function versionKey(cls: ClassFile, { release }: Layer, rename: Rename): string {
  return `${rename(cls.name)} too new for ${release}`;
}

function nameOf({ release }: Layer): string {
  return release === 0 ? "the root" : `Java ${release}`;
}

function describe({ cls, member, aspect, below, above }: Found): string {
  const element = member ? javaMember(member) : dotted(cls.name);
  const [lower, higher] = [nameOf(below), nameOf(above)];
  if (aspect === "older") return `the class file of ${element} is older for ${higher} than for ${lower}`;
  if (aspect !== "added" && aspect !== "dropped")
    return `${element} differs in its ${aspect} between ${lower} and ${higher}`;
  const [having, lacking] = aspect === "added" ? [higher, lower] : [lower, higher];
  return member
    ? `${element} is public or protected for ${having} and not for ${lacking}`
    : `the public class ${element} is there for ${having} and missing for ${lacking}`;
}

function helpFor({ member, aspect }: Mismatch): string {
  if (aspect !== "added" && aspect !== "dropped") return "declare it alike for every release; only bodies may differ";
  const cure = "make it package-private, or keep it in every release, as @When(..., otherwise = Action.STUB) does";
  return member || aspect === "added" ? cure : `a layer cannot take a class away: ${cure}`;
}

function checkModule(below: Layer, above: Layer, log: Log): void {
  const [lower, higher] = [below.modules[0], above.modules[0]];
  if (!lower || !higher || lower === higher || moduleApi(lower) === moduleApi(higher)) return;
  const message = `jar --validate will object: module-info differs between ${nameOf(below)} and ${nameOf(above)}`;
  log.report("jar-validate", message, {
    place: higher.origin,
    help: "only `uses`, and a `requires` of a JDK module that is not transitive, may differ",
  });
}

const REQUIRES_TRANSITIVE = 0x20;

/** What the JAR File Specification wants to be the same in every layer's descriptor. */
function moduleApi(cls: ClassFile): string {
  const module = attributeOf(cls, "Module");
  if (!module) return "";
  const { name, flags, version, requires, exports, opens, provides } = module;
  const required = requires
    .filter((other) => other.flags & REQUIRES_TRANSITIVE || !/^(?:java|jdk)\./.test(other.name))
    .map((other) => [other.name, other.flags]);
  const lists = [required, exports, opens, provides].map((list) => list.map((item) => JSON.stringify(item)).sort());
  return JSON.stringify([name, flags, version, lists, attributeOf(cls, "ModuleMainClass")]);
}
