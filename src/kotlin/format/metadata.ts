// Decodes and encodes `d1` and `d2`. Encoding builds the string table anew, so a string that nothing uses is gone.
// An unknown field may hold an index into the string or the type table, though. So every number that can be read out
// of one pins the entry of that index, which keeps its place.
import { WireType } from "@protobuf-ts/runtime";
import { bytesOfStrings, stringsOfBytes } from "./bit-encoding.js";
import { Kind, type Header } from "./header.js";
import type { KotlinType, Message, TypeTable } from "./model.js";
import { forEachMessage } from "./rewrite.js";
import { TYPE_TABLE_FIELD, type MessageName, type TextKind } from "./schema.js";
import { readStringTable, writeStringTable, type TableString } from "./string-table.js";
import * as wire from "./wire.js";

export const NEWEST_MAJOR_VERSION = 2;

/** Types from the table are copied to each use, which a crafted table could make explode. */
const MOST_TABLE_USES = 1_000_000;

export interface Root extends Message {
  readonly typeTable?: TypeTable;
}

export interface Metadata {
  readonly rootName: MessageName;
  readonly root: Root;
  readonly strings: readonly TableString[];
  /** The indexes of the strings that known fields used. */
  readonly used: ReadonlySet<number>;
}

export interface Encoded {
  readonly d1: readonly string[];
  readonly d2: readonly string[];
  /** Strings that known fields no longer use, and that stay because an unknown one might. */
  readonly leftovers: readonly string[];
}

const ROOTS: Readonly<Record<number, MessageName>> = {
  [Kind.class]: "Class",
  [Kind.file]: "Package",
  [Kind.synthetic]: "Function",
  [Kind.part]: "Package",
};

/** False for a multi-file facade, and for synthetic classes other than lambdas. */
export function hasMessage({ kind, d1 }: Header): boolean {
  return kind !== Kind.facade && (kind !== Kind.synthetic || d1.length > 0);
}

export function splitData({ d1, d2 }: Pick<Header, "d1" | "d2">): { strings: TableString[]; message: Uint8Array } {
  const bytes = bytesOfStrings(d1);
  const reader = wire.readerOf(bytes);
  const strings = readStringTable(reader.bytes(), d2);
  return { strings, message: bytes.subarray(reader.pos) };
}

export function joinData(
  strings: readonly (TableString | undefined)[],
  message: Uint8Array,
): Pick<Header, "d1" | "d2"> {
  const { records, stored } = writeStringTable(strings);
  return { d1: stringsOfBytes(Buffer.concat([wire.withLength(records), message])), d2: stored };
}

export function decodeMetadata(header: Pick<Header, "kind" | "d1" | "d2">): Metadata {
  const rootName = ROOTS[header.kind];
  if (!rootName) throw new wire.Malformed(`it is of an unknown kind, ${header.kind}`);
  const { strings, message } = splitData(header);
  const used = new Set<number>();
  const text = (index: number, kind: TextKind): string => {
    const string = strings[index];
    if (!string) throw new wire.Malformed(`it has no string ${index}`);
    used.add(index);
    return kind === "classId" && string.isLocal ? `.${string.text}` : string.text;
  };
  return { rootName, root: wire.decodeMessage(rootName, message, tablesOf(message, text)), strings, used };
}

function tablesOf(message: Uint8Array, text: wire.Tables["text"]): wire.Tables {
  const [table] = wire.rawFieldsNumbered(message, TYPE_TABLE_FIELD);
  const rows = table ? wire.rawFieldsNumbered(table, 1) : [];
  const withoutTypes = { text, type: () => ({}) };
  const firstNullable = (table && wire.decodeMessage<TypeTable>("TypeTable", table, withoutTypes).firstNullable) ?? -1;
  let uses = 0;
  const tables: wire.Tables = {
    text,
    type: (index, depth) => {
      const row = rows[index];
      if (!row) throw new wire.Malformed(`it has no type ${index}`);
      if (++uses > MOST_TABLE_USES) throw new wire.Malformed("its types are too large");
      const type = wire.decodeMessage<KotlinType>("Type", row, tables, depth);
      return firstNullable >= 0 && index >= firstNullable ? { ...type, nullable: 1 } : type;
    },
  };
  return tables;
}

export function encodeMetadata({ rootName, root, strings, used }: Metadata): Encoded {
  const pinned = possibleIndexes(rootName, { ...root, typeTable: undefined } as Root);
  const table: (TableString | undefined)[] = [];
  const indexes = new Map<string, number>();
  const keyOf = ({ text, isClassId, isLocal }: TableString): string => `${isLocal ? 2 : isClassId ? 1 : 0}${text}`;
  for (const index of pinned) {
    const string = strings[index];
    if (string) indexes.set(keyOf((table[index] = string)), index);
  }

  const written = new Set<string>();
  let free = 0;
  const indexOf = (value: string, kind: TextKind): number => {
    const isLocal = kind === "classId" && value.startsWith(".");
    const string = { text: isLocal ? value.slice(1) : value, isClassId: kind === "classId", isLocal };
    const key = keyOf(string);
    written.add(string.text);
    if (!indexes.has(key)) {
      while (table[free]) free++;
      table[free] = string;
      indexes.set(key, free);
    }
    return indexes.get(key)!;
  };
  const trimmed: Root = { ...root, typeTable: pinnedTypes(root.typeTable, pinned) };
  const message = wire.encodeMessage(rootName, trimmed, indexOf);
  const leftovers = [...pinned].flatMap((index) => (used.has(index) ? strings[index]!.text : []));
  return { ...joinData(table, message), leftovers: leftovers.filter((text) => !written.has(text)) };
}

function pinnedTypes(table: TypeTable | undefined, pinned: ReadonlySet<number>): TypeTable | undefined {
  if (!table?.types.some((_, index) => pinned.has(index))) return undefined;
  return { ...table, types: table.types.map((type, index) => (pinned.has(index) ? type : { arguments: [] })) };
}

function possibleIndexes(rootName: MessageName, root: Root): Set<number> {
  const indexes = new Set<number>();
  forEachMessage(rootName, root, ({ unknown = [] }) => {
    for (const { wireType, bytes } of unknown) {
      if (wireType === WireType.Varint) indexes.add(varintAt(bytes, 0));
      // The bytes may be a packed list or a message, so a number may start at any of them after the length.
      else if (wireType === WireType.LengthDelimited) {
        const content = wire.readerOf(bytes).bytes();
        for (let at = 0; at < content.length; at++) indexes.add(varintAt(content, at));
      }
    }
  });
  return indexes;
}

/** Three bytes are enough, since an annotation's array holds at most 65,535 strings. */
function varintAt(bytes: Uint8Array, at: number): number {
  let value = 0;
  for (let i = 0; i < 3 && at + i < bytes.length; i++) {
    value |= (bytes[at + i]! & 0x7f) << (7 * i);
    if (bytes[at + i]! < 0x80) return value;
  }
  return -1;
}
