// The small grammar in which attributes are described. One description gives the reader, the writer, and the scanner
// that finds every pool index without building anything.
import { ByteReader, ByteWriter, u2At } from "./bytes.js";
import type { MethodHeader } from "./code.js";
import { Tag, type Constant } from "./constants.js";
import type { PoolBuilder } from "./pool-builder.js";
import type { Pool } from "./pool.js";
import type { Place } from "../diagnostics/diagnostic.js";

/** What a pool index is used as. All but `entry` point at a Utf8; `string` is a value that the program can see. */
export type Role = "entry" | "name" | "descriptor" | "signature" | "string";

export interface IndexVisitor {
  /** A two-byte index at this position of the class file. It is never 0. */
  index(at: number, role: Role): void;
  /** The instructions of a method, whose indexes are all of the `entry` kind. */
  instructions?(start: number, end: number): void;
  /** An attribute that is not in the table. */
  unknown?(name: string): void;
}

export class Input extends ByteReader {
  /** How deeply the value being read is nested. */
  depth = 0;

  constructor(
    readonly pool: Pool,
    start: number,
    end: number,
    /** The method that this is an attribute of: its stack map starts from its parameters. */
    readonly method?: MethodHeader,
  ) {
    super(pool.bytes, pool.origin, start, end);
  }
}

export class Output extends ByteWriter {
  constructor(
    readonly pool: PoolBuilder,
    readonly origin: Place,
    readonly major: number,
    readonly onDropped: (attribute: string) => void,
  ) {
    super(4096);
  }
}

export interface Layout<T> {
  read(input: Input): T;
  write(out: Output, value: T): void;
  scan(input: Input, visitor: IndexVisitor): void;
}

export type ValueOf<L> = L extends Layout<infer T> ? T : never;

export const u1: Layout<number> = { read: (i) => i.u1(), write: (o, n) => o.u1(n), scan: (i) => void i.skip(1) };
export const u2: Layout<number> = { read: (i) => i.u2(), write: (o, n) => o.u2(n), scan: (i) => void i.skip(2) };

/** The rest of the attribute, which holds no pool index. */
export const opaque: Layout<Buffer> = {
  read: (input) => input.take(input.end - input.position),
  write: (out, bytes) => out.append(bytes),
  scan: (input) => void (input.position = input.end),
};

function index<T>(
  role: Role,
  get: (pool: Pool, index: number) => T,
  put: (pool: PoolBuilder, value: T) => number,
): Layout<T> {
  return {
    read: (input) => get(input.pool, input.u2()),
    write: (out, value) => out.u2(put(out.pool, value)),
    scan(input, visitor) {
      const at = input.skip(2);
      if (u2At(input.bytes, at) !== 0) visitor.index(at, role);
    },
  };
}

const text = (role: Role): Layout<string> =>
  index(
    role,
    (pool, i) => pool.utf8(i),
    (pool, value) => pool.utf8(value),
  );
const named = (tag: number): Layout<string> =>
  index(
    "entry",
    (pool, i) => pool.named(i, tag),
    (pool, value) => pool.named(tag, value),
  );

export const name = text("name");
export const descriptor = text("descriptor");
export const signature = text("signature");
export const stringValue = text("string");
export const className = named(Tag.Class);
export const moduleName = named(Tag.Module);
export const packageName = named(Tag.Package);
export const constant = index<Constant>(
  "entry",
  (pool, i) => pool.constant(i),
  (pool, value) => pool.constant(value),
);
export const nameAndType = index(
  "entry",
  (pool, i) => pool.nameAndType(i),
  (pool, value) => pool.nameAndType(value.name, value.descriptor),
);

/** An index that may be 0. */
export function optional<T>(layout: Layout<T>): Layout<T | undefined> {
  return {
    read(input) {
      if (input.u2() === 0) return undefined;
      input.position -= 2;
      return layout.read(input);
    },
    write: (out, value) => (value === undefined ? out.u2(0) : layout.write(out, value)),
    scan: layout.scan,
  };
}

export function list<T>(item: Layout<T>, count: Layout<number> = u2): Layout<readonly T[]> {
  return {
    read(input) {
      const items: T[] = [];
      for (let n = count.read(input); n > 0; n--) items.push(item.read(input));
      return items;
    },
    write(out, items) {
      count.write(out, items.length);
      for (const value of items) item.write(out, value);
    },
    scan(input, visitor) {
      for (let n = count.read(input); n > 0; n--) item.scan(input, visitor);
    },
  };
}

export function record<F extends Record<string, Layout<unknown>>>(
  fields: F,
): Layout<{ readonly [K in keyof F]: ValueOf<F[K]> }> {
  const keys = Object.keys(fields);
  const layouts = Object.values(fields);
  return {
    read(input) {
      const value: Record<string, unknown> = {};
      for (let i = 0; i < keys.length; i++) value[keys[i]!] = layouts[i]!.read(input);
      return value as { [K in keyof F]: ValueOf<F[K]> };
    },
    write(out, value) {
      for (let i = 0; i < keys.length; i++) layouts[i]!.write(out, value[keys[i]!]);
    },
    scan(input, visitor) {
      for (let i = 0; i < layouts.length; i++) layouts[i]!.scan(input, visitor);
    },
  };
}

/** A value whose first byte, its `tag`, picks the layout of the rest. */
export function tagged<T extends { readonly tag: unknown }>(
  tagOf: (byte: number) => T["tag"],
  byteOf: (tag: T["tag"]) => number,
  bodyOf: (tag: T["tag"], input?: Input) => Layout<object>,
): Layout<T> {
  return {
    read(input) {
      const tag = tagOf(input.u1());
      return { tag, ...bodyOf(tag, input).read(input) } as T;
    },
    write(out, value) {
      out.u1(byteOf(value.tag));
      bodyOf(value.tag).write(out, value);
    },
    scan: (input, visitor) => bodyOf(tagOf(input.u1()), input).scan(input, visitor),
  };
}
