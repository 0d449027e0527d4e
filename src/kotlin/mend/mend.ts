// Makes the metadata say what is left. It compares two states of the program, so it need not know why something went.
import type { ClassFile, Member } from "../../classfile/class-file.js";
import type { Log } from "../../diagnostics/diagnostic.js";
import { mapClasses, type Program } from "../../program/program.js";
import { declarationsOf, describersOf } from "../declarations.js";
import { dropUnreadSlots } from "../delegated-properties.js";
import { headerOf, Kind, withAnnotation, withElements, type Elements, type Header } from "../format/header.js";
import type { KotlinFunction } from "../format/model.js";
import { warnInlinedRemovals } from "../inlined.js";
import { mapModuleParts } from "../modules.js";
import { editableMetadata } from "../reading.js";
import { changedData } from "../writing.js";
import { aliasNameOf, isAliasLost, mendContainer } from "./containers.js";
import { mendCoroutineFunction, mendDebugInfo, namesLostFunction } from "./debug-info.js";
import { dropEmptyFacades } from "./facades.js";
import { Losses } from "./losses.js";
import { withoutLostTypes } from "./types.js";

/** What the two programs cannot show. */
export interface Removals {
  /** For classes outside the input. */
  isRemovedClass?(name: string): boolean;
  /** An inline function is unreachable just because it was inlined, so shrinking it away is worth no warning. */
  isShrunk?(member: Member): boolean;
}

export function mendMetadata(before: Program, after: Program, log: Log, removals: Removals = {}): Program {
  const { isRemovedClass, isShrunk } = removals;
  const changedIn = ({ classes }: Program): ClassFile[] =>
    [...before.classes.values()].filter((cls) => classes.get(cls.name) !== cls);
  const changed = changedIn(after);
  if (changed.length === 0 && !isRemovedClass) return after;

  const tidied = dropUnreadSlots(after, (cls) => before.classes.get(cls.name) !== cls);
  const losses = new Losses(before, dropEmptyFacades(new Losses(before, tidied, isRemovedClass)), isRemovedClass);
  warnInlinedRemovals(before, losses.after, changed, (member) => losses.lacks(member) && !isShrunk?.(member), log);

  const describers = changedIn(losses.after)
    .filter((cls) => headerOf(cls))
    .flatMap((cls) => (losses.after.classes.has(cls.name) ? describersOf(before, cls) : cls));
  const touched = new Set(describers);
  const isAffected = (cls: ClassFile, header: Header): boolean =>
    touched.has(cls) || namesLostClass(header, losses) || namesLostFunction(cls, header, losses);
  findLostAliases(losses, isAffected);

  const mended = mapClasses(losses.after, (cls) => {
    const header = headerOf(cls);
    if (!header) return cls;
    const named = before.classes.get(cls.name);
    // A class that took the place of another has nothing to do with that one's members.
    const old = named?.origin === cls.origin ? named : cls;
    if (!isAffected(old, header)) return mendDebugInfo(cls, losses);
    const elements = mendedElements(old, cls, header, losses, log);
    return mendDebugInfo(withAnnotation(cls, withElements(header.annotation, elements)), losses);
  });
  if (mended.classes.size === before.classes.size) return mended;
  return mapModuleParts(mended, log, (part) => {
    if (losses.lacksClass(part.className)) return undefined;
    return losses.lacksClass(part.facade ?? "") ? { ...part, facade: undefined } : part;
  });
}

/** Looks only at the stored strings, so that most classes need no decoding. */
function namesLostClass({ kind, d1, d2, facade }: Header, losses: Losses): boolean {
  if (facade !== undefined && losses.lacksClass(facade)) return true;
  return (kind === Kind.facade ? d1 : d2).some((text) =>
    text.endsWith(";") ? losses.lacksClass(text.slice(1, -1)) : /[/$]/.test(text) && losses.lacksType(text),
  );
}

function findLostAliases(losses: Losses, isAffected: (cls: ClassFile, header: Header) => boolean): void {
  for (const cls of losses.before.classes.values()) {
    const header = headerOf(cls);
    if (header?.kind !== Kind.file && header?.kind !== Kind.part) continue;
    const declarations = isAffected(cls, header) ? declarationsOf(losses.before, cls) : undefined;
    for (const alias of declarations?.typeAliases ?? []) {
      if (losses.lacksClass(cls.name) || isAliasLost(alias, losses))
        losses.aliases.add(aliasNameOf(cls, declarations!.container, alias.node.name));
    }
  }
}

function mendedElements(old: ClassFile, cls: ClassFile, header: Header, losses: Losses, log: Log): Elements {
  if (header.kind === Kind.facade) return { d1: header.d1.filter((part) => !losses.lacksClass(part)) };
  const metadata = editableMetadata(cls, header, log);
  if (!metadata) return {};
  const declarations = declarationsOf(losses.before, old);
  const root = declarations
    ? mendContainer(declarations, old, cls, losses)
    : mendCoroutineFunction(cls, metadata.root as KotlinFunction, losses);
  const data = changedData(cls, metadata, withoutLostTypes(metadata.rootName, root, losses), log);
  // A part that has lost its facade is an ordinary file.
  return losses.lacksClass(header.facade ?? "") ? { ...data, k: Kind.file, xs: undefined } : data;
}
