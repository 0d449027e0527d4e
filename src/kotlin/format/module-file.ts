// `META-INF/*.kotlin_module`, which tells kotlinc the classes that hold each package's top-level declarations.
import { dotted, packageOf, simpleName, slashed } from "../../classfile/descriptors.js";
import { groupBy } from "../../program/multimap.js";
import { NEWEST_MAJOR_VERSION } from "./metadata.js";
import type { Message } from "./model.js";
import { decodeMessage, encodeMessage, Malformed } from "./wire.js";

interface PackageParts extends Message {
  readonly name: string;
  readonly parts: readonly string[];
  /** Each is one more than an index into `facades`, or 0 for none. */
  readonly facadeIds: readonly number[];
  readonly facades: readonly string[];
  /** The parts that `@JvmPackageName` put into another package. */
  readonly movedParts: readonly string[];
  readonly movedPackageIds: readonly number[];
  readonly movedFacadeIds: readonly number[];
}

interface Module extends Message {
  readonly packages: readonly PackageParts[];
  readonly jvmPackages: readonly string[];
}

/** A file's class. All three are internal names. */
export interface ModulePart {
  readonly kotlinPackage: string;
  readonly className: string;
  readonly facade?: string;
}

export interface ModuleFile {
  readonly parts: readonly ModulePart[];
  /** The bytes with other parts. */
  write(parts: readonly ModulePart[]): Buffer;
}

export function isModuleFile(path: string): boolean {
  return /^META-INF\/[^/]+\.kotlin_module$/.test(path);
}

export function readModuleFile(bytes: Buffer): ModuleFile {
  const count = bytes.readInt32BE(0);
  if (count < 2 || count > 16) throw new Malformed("it has no version");
  const [major, minor] = [bytes.readInt32BE(4), bytes.readInt32BE(8)];
  if (major > NEWEST_MAJOR_VERSION) throw new Malformed(`its version, ${major}.${minor}, is newer than jstrip knows`);
  const hasFlags = major > 1 || minor >= 4;
  const start = 4 * (1 + count + (hasFlags ? 1 : 0));
  const module = decodeMessage<Module>("Module", bytes.subarray(start));
  return {
    parts: module.packages.flatMap((listed) => partsOf(listed, module.jvmPackages)),
    write: (parts) => Buffer.concat([bytes.subarray(0, start), encodeMessage("Module", withParts(module, parts))]),
  };
}

function partsOf(listed: PackageParts, jvmPackages: readonly string[]): ModulePart[] {
  const part = (jvmPackage: string, name: string, facadeId = 0): ModulePart => {
    const prefix = jvmPackage === "" ? "" : `${slashed(jvmPackage)}/`;
    const facade = listed.facades[facadeId - 1];
    return { kotlinPackage: slashed(listed.name), className: prefix + name, facade: facade && prefix + facade };
  };
  const moved = listed.movedParts.flatMap((name, i) => {
    const jvmPackage = jvmPackages[listed.movedPackageIds[i] ?? listed.movedPackageIds.at(-1) ?? -1];
    return jvmPackage === undefined ? [] : part(jvmPackage, name, listed.movedFacadeIds[i]);
  });
  return [...listed.parts.map((name, i) => part(listed.name, name, listed.facadeIds[i])), ...moved];
}

function withParts(module: Module, all: readonly ModulePart[]): Module {
  const jvmPackages: string[] = [];
  const packages = [...groupBy(all, ({ kotlinPackage }) => kotlinPackage)].map(([name, parts]): PackageParts => {
    const facades: string[] = [];
    const facadeIds = (list: readonly ModulePart[]): number[] => {
      const ids = list.map(({ facade }) => (facade === undefined ? 0 : intern(facades, simpleName(facade)) + 1));
      return ids.slice(0, ids.findLastIndex((id) => id > 0) + 1);
    };
    const inPlace = parts.filter(({ className }) => packageOf(className) === name);
    const moved = parts.filter(({ className }) => packageOf(className) !== name);
    return {
      name: dotted(name),
      parts: inPlace.map(({ className }) => simpleName(className)),
      facadeIds: facadeIds(inPlace),
      facades,
      movedParts: moved.map(({ className }) => simpleName(className)),
      movedPackageIds: moved.map(({ className }) => intern(jvmPackages, dotted(packageOf(className)))),
      movedFacadeIds: facadeIds(moved),
      unknown: module.packages.find((old) => old.name === dotted(name))?.unknown,
    };
  });
  return { ...module, packages, jvmPackages };
}

function intern(list: string[], name: string): number {
  return list.includes(name) ? list.indexOf(name) : list.push(name) - 1;
}
