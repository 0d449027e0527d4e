// The strings of `d2`, and the records at the start of `d1` that say how to derive each string from what is stored.
import type { Message } from "./model.js";
import { decodeMessage, encodeMessage } from "./wire.js";

interface StringRecord extends Message {
  readonly range?: number;
  readonly predefined?: number;
  readonly operation?: number;
  readonly substring?: readonly number[];
  readonly replaceChar?: readonly number[];
  readonly text?: string;
}

interface StringTable extends Message {
  readonly records: readonly StringRecord[];
  readonly localNames: readonly number[];
}

export interface TableString {
  readonly text: string;
  /** False also for a class id that is stored as a plain string, as those with a `$` are. */
  readonly isClassId: boolean;
  readonly isLocal: boolean;
}

const Operation = { internalToClassId: 1, descriptorToClassId: 2 } as const;
const PRIMITIVES = ["Byte", "Double", "Float", "Int", "Long", "Short", "Boolean", "Char"];
const collections = (...names: string[]): string[] =>
  names.flatMap((name) => [`collections/${name}`, `collections/Mutable${name.replace(".", ".Mutable")}`]);

/** In the order of their indexes. */
export const PREDEFINED: readonly string[] = [
  ...["Any", "Nothing", "Unit", "Throwable", "Number", ...PRIMITIVES, "CharSequence", "String", "Comparable", "Enum"],
  ...["Array", ...PRIMITIVES.map((name) => `${name}Array`), "Cloneable", "Annotation"],
  ...collections("Iterable", "Collection", "List", "Set", "Map", "Map.Entry", "Iterator", "ListIterator"),
].map((name) => `kotlin/${name}`);

const PREDEFINED_INDEXES = new Map(PREDEFINED.map((name, index) => [name, index]));

export function readStringTable(bytes: Uint8Array, stored: readonly string[]): TableString[] {
  const { records, localNames } = decodeMessage<StringTable>("StringTable", bytes);
  const locals = new Set(localNames);
  const strings: TableString[] = [];
  for (const record of withoutRepeats(records, stored.length)) {
    const { range = 1, operation, predefined } = record;
    for (let n = 0; n < range && strings.length < stored.length; n++) {
      const isLocal = locals.has(strings.length);
      const isClassId = isLocal || Boolean(operation) || predefined !== undefined;
      strings.push({ text: derive(record, stored[strings.length]!), isClassId, isLocal });
    }
  }
  return strings;
}

/** When kotlinc copies an inlined object, it writes a record that covers N strings N times, which shifts the rest. */
function withoutRepeats(records: readonly StringRecord[], strings: number): readonly StringRecord[] {
  if (records.reduce((sum, { range = 1 }) => sum + range, 0) <= strings) return records;
  return records.filter(({ range = 1 }, i) => range === 1 || range !== records[i - 1]?.range);
}

function derive({ text: own, predefined, substring, replaceChar, operation }: StringRecord, stored: string): string {
  let text = own ?? PREDEFINED[predefined ?? -1] ?? stored;
  const [start = -1, end = -1] = substring ?? [];
  if (start >= 0 && start <= end && end <= text.length) text = text.slice(start, end);
  const [from, to] = (replaceChar ?? []).map((code) => String.fromCharCode(code));
  if (from !== undefined && to !== undefined) text = text.split(from).join(to);
  if (operation === Operation.descriptorToClassId && text.length >= 2) text = text.slice(1, -1);
  const nested = operation === Operation.descriptorToClassId || operation === Operation.internalToClassId;
  return nested ? text.replaceAll("$", ".") : text;
}

/** Holes become empty strings. */
export function writeStringTable(strings: readonly (TableString | undefined)[]): {
  records: Uint8Array;
  stored: string[];
} {
  const records: StringRecord[] = [];
  const localNames: number[] = [];
  const stored = Array.from(strings, (string, index) => {
    const [text, record] = storedFormOf(string);
    const last = records.at(-1);
    if (last && last.operation === record.operation && last.predefined === record.predefined)
      records[records.length - 1] = { ...last, range: (last.range ?? 1) + 1 };
    else records.push(record);
    if (string?.isLocal) localNames.push(index);
    return text;
  });
  const table: StringTable = { records, localNames };
  return { records: encodeMessage("StringTable", table), stored };
}

/** As kotlinc does, stores a class id as a descriptor, which the constant pool is likely to hold already. */
function storedFormOf(string: TableString | undefined): [string, StringRecord] {
  if (!string) return ["", {}];
  const { text, isClassId, isLocal } = string;
  if (!isClassId || isLocal || text.includes("$")) return [text, {}];
  const predefined = PREDEFINED_INDEXES.get(text);
  if (predefined !== undefined) return ["", { predefined }];
  return [`L${text.replaceAll(".", "$")};`, { operation: Operation.descriptorToClassId }];
}
