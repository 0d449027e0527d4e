// Each class's metadata, decoded when it is first asked for.
import { placeIn, type ClassFile } from "../classfile/class-file.js";
import { dotted } from "../classfile/descriptors.js";
import type { Log } from "../diagnostics/diagnostic.js";
import { headerOf, Kind, type Header } from "./format/header.js";
import { decodeMetadata, hasMessage, NEWEST_MAJOR_VERSION, type Metadata } from "./format/metadata.js";
import { isClass, type Container, type KotlinClass } from "./format/model.js";
import { attempt, Malformed } from "./format/wire.js";

const decoded = new WeakMap<Header, Metadata | Malformed>();

function decode(header: Header): Metadata | Malformed {
  let metadata = decoded.get(header);
  if (!metadata) decoded.set(header, (metadata = attempt(() => decodeMetadata(header))));
  return metadata;
}

/** What a class or a file declares. Metadata that is too new to edit is still read, as that can only help. */
export function containerOf(cls: ClassFile | undefined): Container | undefined {
  const header = headerOf(cls);
  if (!header || header.kind === Kind.synthetic || header.kind === Kind.facade) return undefined;
  const metadata = decode(header);
  return metadata instanceof Malformed ? undefined : (metadata.root as Container);
}

export function kotlinClassOf(cls: ClassFile | undefined): KotlinClass | undefined {
  const container = containerOf(cls);
  return container && isClass(container) ? container : undefined;
}

export function isTooNew({ version }: Header): boolean {
  return (version[0] ?? 1) > NEWEST_MAJOR_VERSION;
}

/** Undefined where there is no message, and, with a warning, where it cannot be edited. */
export function editableMetadata(cls: ClassFile, header: Header, log: Log): Metadata | undefined {
  if (!hasMessage(header)) return undefined;
  const metadata = isTooNew(header) ? undefined : decode(header);
  if (metadata && !(metadata instanceof Malformed)) return metadata;
  const fault = metadata
    ? `does not parse: ${metadata.message}`
    : `has version ${header.version.join(".")}, which is newer than jstrip can edit`;
  log.report("kotlin-metadata", `the Kotlin metadata of ${dotted(cls.name)} ${fault}`, {
    place: placeIn(cls),
    notes: ["it was not mended, so kotlinc and kotlin-reflect may see names that are gone"],
    help: metadata
      ? "build from the compiler's own output, before any other tool has changed it"
      : "look for a newer jstrip",
  });
  return undefined;
}
