// kotlinc makes no class for a file without top-level declarations, so a facade that has lost them all goes too.
import { attributeOf } from "../../classfile/attributes.js";
import type { ClassFile, Member } from "../../classfile/class-file.js";
import { settle } from "../../classfile/class-writer.js";
import { classesNamedBy } from "../../classfile/references.js";
import { mapClasses, type Program } from "../../program/program.js";
import { declarationsOf, partsOf } from "../declarations.js";
import { headerOf, Kind } from "../format/header.js";
import { isAliasLost } from "./containers.js";
import type { Losses } from "./losses.js";

export function dropEmptyFacades(losses: Losses): Program {
  const { before, after } = losses;
  const declaresNothing = (cls: ClassFile): boolean => {
    const kind = headerOf(cls)?.kind;
    const old = before.classes.get(cls.name);
    if (!old || (kind !== Kind.file && kind !== Kind.part) || !cls.members.every(doesNothing)) return false;
    const aliases = declarationsOf(before, old)?.typeAliases;
    return (old !== cls || aliases?.length !== 0) && (aliases?.every((alias) => isAliasLost(alias, losses)) ?? false);
  };
  const withoutFiles = dropUnused(after, declaresNothing);
  const hasLostItsParts = (cls: ClassFile): boolean =>
    headerOf(cls)?.kind === Kind.facade &&
    partsOf(withoutFiles, cls).length === 0 &&
    partsOf(before, cls).length > 0 &&
    cls.members.every(doesNothing);
  return dropUnused(withoutFiles, hasLostItsParts);
}

function doesNothing(member: Member): boolean {
  return member.name === "<clinit>" && attributeOf(member, "Code")?.instructions.length === 1;
}

function dropUnused(program: Program, isEmpty: (cls: ClassFile) => boolean): Program {
  const all = [...program.classes.values()];
  const isUsed = ({ name }: ClassFile): boolean =>
    all.some((user) => user.name !== name && user.pool.mayHold(name) && classesNamedBy(settle(user).pool).has(name));
  return mapClasses(program, (cls) => (isEmpty(cls) && !isUsed(cls) ? undefined : cls));
}
