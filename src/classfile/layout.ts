// The small grammar in which attributes are described. One description gives the reader, the writer, and the scanner
// that finds every pool index without building anything.
import { ByteReader, ByteWriter } from "./bytes.js";
import type { MethodHeader } from "./code.js";
import { Tag, type Constant } from "./constants.js";
import type { PoolBuilder } from "./pool-builder.js";
import type { Pool } from "./pool.js";
import type { Place } from "../diagnostics/diagnostic.js";

/**
 * What a pool index is used as. All but `entry` point at a Utf8; `string` is a value that the program can see. They are
 * bits, since one entry can have several uses.
 */
export enum Role {
  entry = 0,
  name = 1,
  class = 2,
  descriptor = 4,
  signature = 8,
  package = 16,
  string = 32,
}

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
    room: Buffer,
  ) {
    super(room);
  }
}

export interface Layout<T> {
  read(input: Input): T;
  write(out: Output, value: T): void;
  scan(input: Input, visitor: IndexVisitor): void;
  readonly fixed?: Fixed;
}

/** The size of a value that always has the same, and where its indexes are. A list of such is scanned in one loop. */
interface Fixed {
  readonly size: number;
  readonly indexes: readonly { readonly offset: number; readonly role: Role }[];
}

function scanFixed(input: Input, visitor: IndexVisitor, { size, indexes }: Fixed, count: number): void {
  const { bytes } = input;
  const start = input.skip(size * count);
  for (let row = start; indexes.length > 0 && row < input.position; row += size) {
    for (let i = 0; i < indexes.length; i++) {
      const at = row + indexes[i]!.offset;
      if (bytes[at] !== 0 || bytes[at + 1] !== 0) visitor.index(at, indexes[i]!.role);
    }
  }
}

function fixedLayout<T>(fixed: Fixed, read: Layout<T>["read"], write: Layout<T>["write"]): Layout<T> {
  return { read, write, scan: (input, visitor) => scanFixed(input, visitor, fixed, 1), fixed };
}

function inSequence(layouts: readonly Layout<unknown>[]): Fixed | undefined {
  let size = 0;
  const indexes: Fixed["indexes"][number][] = [];
  for (const { fixed } of layouts) {
    if (!fixed) return undefined;
    indexes.push(...fixed.indexes.map(({ offset, role }) => ({ offset: size + offset, role })));
    size += fixed.size;
  }
  return { size, indexes };
}

export type ValueOf<L> = L extends Layout<infer T> ? T : never;

export const u1 = fixedLayout<number>(
  { size: 1, indexes: [] },
  (input) => input.u1(),
  (out, value) => out.u1(value),
);
export const u2 = fixedLayout<number>(
  { size: 2, indexes: [] },
  (input) => input.u2(),
  (out, value) => out.u2(value),
);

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
  return fixedLayout(
    { size: 2, indexes: [{ offset: 0, role }] },
    (input) => get(input.pool, input.u2()),
    (out, value) => out.u2(put(out.pool, value)),
  );
}

const text = (role: Role): Layout<string> =>
  index(
    role,
    (pool, i) => pool.utf8(i),
    (pool, value) => pool.utf8(value),
  );
const named = (tag: number): Layout<string> =>
  index(
    Role.entry,
    (pool, i) => pool.named(i, tag),
    (pool, value) => pool.named(tag, value),
  );

export const name = text(Role.name);
export const descriptor = text(Role.descriptor);
export const signature = text(Role.signature);
export const stringValue = text(Role.string);
export const className = named(Tag.Class);
export const moduleName = named(Tag.Module);
export const packageName = named(Tag.Package);
export const constant = index<Constant>(
  Role.entry,
  (pool, i) => pool.constant(i),
  (pool, value) => pool.constant(value),
);
export const nameAndType = index(
  Role.entry,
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
    fixed: layout.fixed,
  };
}

export function list<T>(item: Layout<T>, count: Layout<number> = u2): Layout<readonly T[]> {
  const { fixed } = item;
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
      if (fixed) scanFixed(input, visitor, fixed, count.read(input));
      else for (let n = count.read(input); n > 0; n--) item.scan(input, visitor);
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
    fixed: inSequence(layouts),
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
