// A replacement takes its target's name, and the target goes with all that is nested in it.
import { Access, has } from "../../classfile/access.js";
import { textOf } from "../../classfile/annotations.js";
import { attributeOf, editAttribute, withAttribute, type InnerClass } from "../../classfile/attributes.js";
import { nestingOf, type ClassFile, type Member } from "../../classfile/class-file.js";
import { dotted, packageOf, simpleName } from "../../classfile/descriptors.js";
import { didYouMean } from "../../diagnostics/nearest.js";
import { groupBy } from "../../program/multimap.js";
import { mapClasses, type Program } from "../../program/program.js";
import type { Job } from "../job.js";
import { describeMarker, placeOfMarker, type Marker } from "../mark/markers.js";
import { classNamed } from "../mark/selection.js";
import { mapOrDrop, unlessEmpty } from "../mend/gone.js";
import { rewritten } from "../mend/rewrite.js";
import { rekeyEnumSwitches } from "./enum-switches.js";
import { isInFamily, renameClasses } from "./renaming.js";

export interface ClassSwap {
  readonly marker: Marker;
  readonly target: ClassFile;
}

export function targetClassOf({ classes }: Program, marker: Marker, { log }: Job): ClassFile | undefined {
  const { cls } = marker;
  const name = textOf(marker.annotation, "value") ?? "";
  const scopes = [nestingOf(cls)?.outer, packageOf(cls.name)].flatMap((scope) => (scope ? `${dotted(scope)}.` : []));
  const target = [...scopes, ""].map((scope) => classNamed(scope + name, (each) => classes.get(each))).find(Boolean);
  const isRelated = target && (isInFamily(cls.name, target.name) || isInFamily(target.name, cls.name));
  if (target && !isRelated && cls.superName !== target.name) return target;
  const problem = !target
    ? `the input has no class ${name}`
    : isRelated
      ? "a class cannot replace itself, or one that it is nested in or encloses"
      : "it extends the class that it replaces";
  const help = target ? undefined : didYouMean(name, [...classes.keys()].map(name.includes(".") ? dotted : simpleName));
  log.report("replaces", `${describeMarker(marker)}: ${problem}`, { place: placeOfMarker(marker), help });
  return undefined;
}

export function swapClasses(program: Program, swaps: readonly ClassSwap[], job: Job): Program {
  if (swaps.length === 0) return program;
  const targetOf = (name: string): ClassFile | undefined =>
    swaps.find(({ target }) => isInFamily(name, target.name))?.target;
  const renames = new Map(swaps.map(({ marker, target }) => [marker.cls.name, target.name]));
  const survivors = mapClasses(rekeyEnumSwitches(program, swaps, job), (cls) => (targetOf(cls.name) ? undefined : cls));
  const moved = renameClasses(survivors, renames, job);

  const hostOf = (cls: ClassFile): string => {
    const placed = targetOf(cls.name) ?? cls;
    return attributeOf(placed, "NestHost") ?? placed.name;
  };
  const nests = groupBy(
    [...moved.classes.values()].filter((cls) => cls.major >= FIRST_VERSION_WITH_NESTS),
    hostOf,
  );
  const hosts = new Set(swaps.flatMap(({ marker, target }) => [hostOf(target), hostOf(marker.cls)]));
  return mapClasses(moved, (original) => {
    const target = targetOf(original.name);
    let cls = target ? inPlaceOf(target, original) : original;
    cls = cls.with({
      attributes: editAttribute(cls.attributes, "InnerClasses", (rows) => mendRows(rows, moved, swaps)),
    });
    cls = cls.with({
      attributes: editAttribute(cls.attributes, "PermittedSubclasses", (names) =>
        mapOrDrop(names, (name, i) =>
          names.indexOf(name) === i && (moved.classes.has(name) || !targetOf(name)) ? name : undefined,
        ),
      ),
    });
    const host = hostOf(cls);
    if (hosts.has(host) && (target || host === cls.name) && cls.major >= FIRST_VERSION_WITH_NESTS)
      cls = inNest(cls, host, nests.get(host)!);
    return cls.edited ? rewritten(cls, job.log) : cls;
  });
}

const FIRST_VERSION_WITH_NESTS = 55;
const VISIBILITY = Access.public | Access.protected | Access.private;

function inNest(cls: ClassFile, host: string, nest: readonly ClassFile[]): ClassFile {
  const isHost = host === cls.name;
  const members = isHost ? unlessEmpty(nest.map(({ name }) => name).filter((name) => name !== host)) : undefined;
  const attributes = withAttribute(cls.attributes, "NestMembers", members);
  return cls.with({ attributes: withAttribute(attributes, "NestHost", isHost ? undefined : host) });
}

/** `cls` is the renamed replacement, or is nested in it. */
function inPlaceOf(target: ClassFile, cls: ClassFile): ClassFile {
  let attributes = withAttribute(cls.attributes, "SourceFile", attributeOf(target, "SourceFile"));
  if (cls.name !== target.name) return cls.with({ attributes });
  attributes = editAttribute(attributes, "RuntimeInvisibleAnnotations", (annotations) =>
    unlessEmpty(annotations.filter(({ type }) => type !== "Ljstrip/Replaces;")),
  );
  const nesting = nestingOf(target);
  if (nesting)
    attributes = withAttribute(attributes, "InnerClasses", [nesting, ...(attributeOf(cls, "InnerClasses") ?? [])]);
  // A default constructor is as visible as its class.
  const isDefault = (method: Member): boolean =>
    method.name === "<init>" && method.descriptor === "()V" && !has(method, VISIBILITY) && !has(cls, Access.public);
  const visibility = (target.member("<init>", "()V")?.access ?? 0) & (Access.public | Access.protected);
  const methods = cls.methods.map((method) =>
    isDefault(method) ? { ...method, access: method.access | visibility } : method,
  );
  return cls.with({ access: cls.access | (target.access & Access.public), methods, attributes });
}

/** One row for each class, which says where it is now. */
function mendRows(
  rows: readonly InnerClass[],
  { classes }: Program,
  swaps: readonly ClassSwap[],
): readonly InnerClass[] {
  return mapOrDrop(rows, (row, index) => {
    const swap = swaps.find(({ target }) => isInFamily(row.inner, target.name));
    if (!swap) return row;
    const cls = classes.get(row.inner);
    if (!cls || rows.findIndex(({ inner }) => inner === row.inner) !== index) return undefined;
    if (row.inner !== swap.target.name) return nestingOf(cls);
    const place = nestingOf(swap.target);
    const kind = nestingOf(swap.marker.cls)?.access ?? (cls.access & ~Access.super) | Access.static;
    return place && { ...place, access: (kind & ~VISIBILITY) | (place.access & VISIBILITY) };
  });
}
