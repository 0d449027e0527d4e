// Protocol buffers to the model and back, by the schema.
import { BinaryReader, BinaryWriter, WireType } from "@protobuf-ts/runtime";
import type { Message, RawField } from "./model.js";
import { isMessage, isText, SCHEMA, type Field, type FieldKind, type MessageName, type TextKind } from "./schema.js";

/** A message as the code that works by the schema sees it. */
export type Fields = Record<string, unknown>;

/** What the indexes in a message refer to. */
export interface Tables {
  text(index: number, kind: TextKind): string;
  type(index: number, depth: number): Message;
}

export type IndexOf = (text: string, kind: TextKind) => number;

/** Says in a few words what is wrong with the bytes. */
export class Malformed extends Error {}

const DEEPEST_MESSAGE = 200;
const NONE: readonly never[] = [];
const utf8Decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const utf8Encoder = new TextEncoder();

/** Kotlin's own readers refuse a message without these. */
const REQUIRED: Partial<Record<MessageName, string>> = {
  Annotation: "classId",
  Class: "classId",
  Function: "name",
  Property: "name",
  TypeAlias: "name",
  PackageParts: "name",
};

const layouts = new Map(
  Object.entries(SCHEMA).map(([name, fields]) => [
    name,
    {
      byNumber: new Map(fields.map((field) => [field[0], field])),
      blank: Object.fromEntries(fields.filter((field) => field[3]).map((field) => [field[1], NONE])),
    },
  ]),
);

export const readerOf = (bytes: Uint8Array): BinaryReader => new BinaryReader(bytes, utf8Decoder);

/** What `read` gives, or why it could not. The wire reader throws plain errors for bytes that it cannot read. */
export function attempt<T>(read: () => T): T | Malformed {
  try {
    return read();
  } catch (error) {
    return error instanceof Malformed ? error : new Malformed("it is cut short or garbled", { cause: error });
  }
}

export function decodeMessage<T extends Message>(name: MessageName, bytes: Uint8Array, tables?: Tables, depth = 0): T {
  return readMessage(readerOf(bytes), bytes.length, name, tables, depth) as unknown as T;
}

function readMessage(
  reader: BinaryReader,
  end: number,
  name: MessageName,
  tables: Tables | undefined,
  depth: number,
): Fields {
  if (depth > DEEPEST_MESSAGE) throw new Malformed(`it nests more than ${DEEPEST_MESSAGE} deep`);
  const { byNumber, blank } = layouts.get(name)!;
  const message: Fields = { ...blank };
  const append = (key: string, value: unknown): void => {
    const list = (message[key] ?? NONE) as unknown[];
    if (list.length === 0) message[key] = [value];
    else list.push(value);
  };
  while (reader.pos < end) {
    const [number, wireType] = reader.tag();
    const field = byNumber.get(number);
    if (!field || field[2] === "opaque") {
      const raw: RawField = { number, wireType, bytes: reader.skip(wireType) };
      if (field) message[field[1]] = raw;
      else append("unknown", raw);
      continue;
    }
    const [, key, kind, repeated] = field;
    if (wireType === wireTypeOf(kind)) {
      const value = readValue(reader, kind, tables, depth);
      if (repeated) append(key, value);
      else message[key] = value;
    } else if (repeated && wireType === WireType.LengthDelimited) {
      const packedEnd = reader.uint32() + reader.pos;
      while (reader.pos < packedEnd) append(key, readValue(reader, kind, tables, depth));
    } else throw new Malformed(`field ${number} of a ${name} has the wrong wire type`);
  }
  if (reader.pos !== end) throw new Malformed(`a ${name} has the wrong length`);
  const required = REQUIRED[name];
  if (required && message[required] === undefined) throw new Malformed(`a ${name} has no name`);
  return message;
}

function readValue(reader: BinaryReader, kind: FieldKind, tables: Tables | undefined, depth: number): unknown {
  if (kind === "int") return reader.int32();
  if (kind === "utf8") return reader.string();
  if (kind === "typeId") return tables!.type(reader.int32(), depth + 1);
  if (isText(kind)) return tables!.text(reader.int32(), kind);
  return readMessage(reader, reader.uint32() + reader.pos, kind as MessageName, tables, depth + 1);
}

function wireTypeOf(kind: FieldKind): WireType {
  return kind === "utf8" || isMessage(kind) ? WireType.LengthDelimited : WireType.Varint;
}

/** The content of each length-delimited field of this number, without decoding the message. */
export function rawFieldsNumbered(bytes: Uint8Array, wanted: number): Uint8Array[] {
  const found: Uint8Array[] = [];
  for (const reader = readerOf(bytes); reader.pos < reader.len;) {
    const [number, wireType] = reader.tag();
    if (number === wanted && wireType === WireType.LengthDelimited) found.push(reader.bytes());
    else reader.skip(wireType);
  }
  return found;
}

/** Types are always written in place, which every reader accepts. */
export function encodeMessage(name: MessageName, message: Message, indexOf?: IndexOf): Uint8Array {
  const writer = new BinaryWriter(utf8Encoder);
  writeMessage(writer, name, message as Fields, indexOf);
  return writer.finish();
}

export function withLength(bytes: Uint8Array): Uint8Array {
  return new BinaryWriter(utf8Encoder).bytes(bytes).finish();
}

function writeMessage(writer: BinaryWriter, name: MessageName, message: Fields, indexOf?: IndexOf): void {
  for (const field of SCHEMA[name]) {
    const value = message[field[1]];
    if (value !== undefined && field[2] !== "typeId") writeField(writer, field, value, indexOf);
  }
  for (const raw of (message as Message).unknown ?? NONE) writeRaw(writer, raw);
}

function writeField(writer: BinaryWriter, [number, , kind, repeated]: Field, value: unknown, indexOf?: IndexOf): void {
  if (kind === "opaque") return writeRaw(writer, value as RawField);
  const values = repeated ? (value as unknown[]) : [value];
  if (values.length === 0) return;
  if (repeated === "packed") writer.tag(number, WireType.LengthDelimited).fork();
  for (const item of values) {
    if (repeated !== "packed") writer.tag(number, wireTypeOf(kind));
    if (kind === "int") writer.int32(item as number);
    else if (kind === "utf8") writer.string(item as string);
    else if (isText(kind)) writer.int32(indexOf!(item as string, kind));
    else {
      writer.fork();
      writeMessage(writer, kind as MessageName, item as Fields, indexOf);
      writer.join();
    }
  }
  if (repeated === "packed") writer.join();
}

function writeRaw(writer: BinaryWriter, { number, wireType, bytes }: RawField): void {
  writer.tag(number, wireType).raw(bytes);
}
