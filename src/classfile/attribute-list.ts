// How attributes are held, found and copied. What each one contains is in attributes.ts.
import { damaged, putU2, u2At } from "./bytes.js";
import type { MethodHeader } from "./code.js";
import { Input, Role, type IndexVisitor, type Layout, type Output } from "./layout.js";
import { forEachOperandIndex } from "./operand-scan.js";
import type { Pool } from "./pool.js";

/** An attribute as it lies in its class file, a value that a pass made, or both once the first has been decoded. */
export interface Attribute {
  readonly name: string;
  readonly raw?: { readonly pool: Pool; readonly start: number; readonly end: number; readonly method?: MethodHeader };
  value?: unknown;
}

/** It is its own `raw`. A program has more attributes than anything else, and a second object for each would show. */
class ReadAttribute implements Attribute {
  readonly raw: NonNullable<Attribute["raw"]> = this;
  value: unknown = undefined;

  constructor(
    readonly name: string,
    readonly pool: Pool,
    readonly start: number,
    readonly end: number,
    readonly method: MethodHeader | undefined,
  ) {}
}

export type Layouts = ReadonlyMap<string, Layout<unknown>>;

export function readAttributes(input: Input, method?: MethodHeader): Attribute[] {
  // Here and for members, an array of the right size spares the collector much: one that grows has room for 17.
  const attributes = new Array<Attribute>(input.u2());
  for (let i = 0; i < attributes.length; i++) {
    const name = input.pool.utf8(input.u2());
    const start = input.skip(input.u4());
    attributes[i] = new ReadAttribute(name, input.pool, start, input.position, method);
  }
  return attributes;
}

export function decode<T>(attribute: Attribute, layout: Layout<T>): T {
  const { raw } = attribute;
  if (raw && attribute.value === undefined) {
    const input = new Input(raw.pool, raw.start, raw.end, raw.method);
    const value = layout.read(input);
    if (input.position !== raw.end) damaged(input.origin, `its ${attribute.name} attribute has the wrong length`);
    attribute.value = value;
  }
  return attribute.value as T;
}

export function scanAttributes(input: Input, layouts: Layouts, visitor: IndexVisitor): void {
  const outerEnd = input.end;
  for (let n = input.u2(); n > 0; n--) {
    const name = input.pool.utf8(input.u2());
    visitor.index(input.position - 2, Role.name);
    const start = input.skip(input.u4());
    const end = input.position;
    const layout = layouts.get(name);
    if (layout) {
      input.position = start;
      input.end = end;
      layout.scan(input, visitor);
      input.position = end;
      input.end = outerEnd;
    } else if (end - start >= 2) visitor.unknown?.(name);
  }
}

/** With `recode`, even untouched attributes are decoded and encoded, so that equal meaning gives equal bytes. */
export function writeAttributes(
  out: Output,
  attributes: readonly Attribute[],
  layouts: Layouts,
  recode: boolean,
): void {
  const countAt = out.reserve(2);
  let count = 0;
  for (const attribute of attributes) if (writeAttribute(out, attribute, layouts, recode)) count++;
  putU2(out.bytes, countAt, count);
}

export function writeAttribute(out: Output, attribute: Attribute, layouts: Layouts, recode: boolean): boolean {
  const { name, raw } = attribute;
  const layout = layouts.get(name);
  // An unknown attribute that is long enough to hold a pool index cannot follow its class to a new pool.
  if (!layout && raw!.end - raw!.start >= 2) {
    out.onDropped(name);
    return false;
  }
  out.u2(out.pool.utf8(name));
  out.sized(() => {
    if (!layout) out.append(raw!.pool.bytes, raw!.start, raw!.end);
    else if (recode || !raw || !copyRenumbered(out, raw, layout)) layout.write(out, decode(attribute, layout));
  });
  return true;
}

/** Copies an attribute's bytes and renumbers its indexes. False if it holds an attribute that cannot be copied. */
function copyRenumbered(
  out: Output,
  { pool, start, end }: NonNullable<Attribute["raw"]>,
  layout: Layout<unknown>,
): boolean {
  const shift = out.length - start;
  out.append(pool.bytes, start, end);
  let copied = true;
  const renumber = (at: number): void => putU2(out.bytes, at + shift, out.pool.copy(pool, u2At(pool.bytes, at)));
  layout.scan(new Input(pool, start, end), {
    index: renumber,
    instructions: (from, to) =>
      forEachOperandIndex(pool, from, to, (at, narrow) => {
        if (!narrow) return renumber(at);
        const index = out.pool.copy(pool, pool.bytes[at]!);
        out.bytes[at + shift] = index;
        copied &&= index <= 0xff;
      }),
    unknown: () => (copied = false),
  });
  if (!copied) out.length = start + shift;
  return copied;
}

export function attributeList(layouts: () => Layouts): Layout<readonly Attribute[]> {
  return {
    read: (input) => readAttributes(input),
    write: (out, attributes) => writeAttributes(out, attributes, layouts(), true),
    scan: (input, visitor) => scanAttributes(input, layouts(), visitor),
  };
}
