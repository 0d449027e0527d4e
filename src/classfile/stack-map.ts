// The StackMapTable attribute (JVMS 4.7.4), whose frames each say how they differ from the one before.
import { fail, type Place } from "../diagnostics/diagnostic.js";
import { damaged } from "./bytes.js";
import { isWide, toSlots, Verify, type Frame, type VerificationType } from "./code.js";
import * as is from "./layout.js";

/** A frame as it is stored: locals are listed by value, not by slot, and `newAt` is a byte offset. */
export interface FrameDelta {
  readonly offsetDelta: number;
  /** How many locals of the frame before go; `Infinity` in a full frame. */
  readonly chopped: number;
  readonly appended: readonly VerificationType[];
  readonly stack: readonly VerificationType[];
}

const OBJECT_TAG = 7;
const UNINITIALIZED_TAG = 8;
const ONE_ITEM = 64;
const ONE_ITEM_EXTENDED = 247;
const SAME_EXTENDED = 251;
const FULL = 255;
const MOST_FRAME_SLOTS = 10_000_000;
const NONE: readonly VerificationType[] = [];

const type: is.Layout<VerificationType> = {
  read(input) {
    const tag = input.u1();
    if (tag > UNINITIALIZED_TAG) damaged(input.origin, "a stack map frame has an unknown type");
    return tag === OBJECT_TAG ? is.className.read(input) : tag === UNINITIALIZED_TAG ? { newAt: input.u2() } : tag;
  },
  write(out, value) {
    out.u1(typeof value === "number" ? value : typeof value === "string" ? OBJECT_TAG : UNINITIALIZED_TAG);
    if (typeof value === "string") is.className.write(out, value);
    else if (typeof value === "object") out.u2(value.newAt);
  },
  scan(input, visitor) {
    const tag = input.u1();
    if (tag === OBJECT_TAG) is.className.scan(input, visitor);
    else if (tag === UNINITIALIZED_TAG) input.skip(2);
  },
};
const types = is.list(type);

function readKind(input: is.Input): number {
  const kind = input.u1();
  return kind >= 2 * ONE_ITEM && kind < ONE_ITEM_EXTENDED
    ? damaged(input.origin, "a stack map frame is of an unknown kind")
    : kind;
}

const hasOneItem = (kind: number): boolean => kind >= ONE_ITEM && kind <= ONE_ITEM_EXTENDED;

export const frameDelta: is.Layout<FrameDelta> = {
  read(input) {
    const kind = readKind(input);
    const offsetDelta = kind < ONE_ITEM_EXTENDED ? kind % ONE_ITEM : input.u2();
    if (kind === FULL) return { offsetDelta, chopped: Infinity, appended: types.read(input), stack: types.read(input) };
    const growth = kind > ONE_ITEM_EXTENDED ? kind - SAME_EXTENDED : 0;
    const appended = growth > 0 ? Array.from({ length: growth }, () => type.read(input)) : NONE;
    return {
      offsetDelta,
      chopped: Math.max(0, -growth),
      appended,
      stack: hasOneItem(kind) ? [type.read(input)] : NONE,
    };
  },
  write(out, { offsetDelta, chopped, appended, stack }) {
    const growth = appended.length - chopped;
    if (growth === 0 && offsetDelta < ONE_ITEM) out.u1(stack.length * ONE_ITEM + offsetDelta);
    else {
      out.u1(chopped === Infinity ? FULL : stack.length > 0 ? ONE_ITEM_EXTENDED : SAME_EXTENDED + growth);
      out.u2(offsetDelta);
    }
    for (const list of [appended, stack]) {
      if (chopped === Infinity) types.write(out, list);
      else for (const item of list) type.write(out, item);
    }
  },
  scan(input, visitor) {
    const kind = readKind(input);
    if (kind >= ONE_ITEM_EXTENDED) input.skip(2);
    if (kind === FULL) {
      types.scan(input, visitor);
      types.scan(input, visitor);
    } else for (let n = hasOneItem(kind) ? 1 : kind - SAME_EXTENDED; n > 0; n--) type.scan(input, visitor);
  },
};

export function sameType(a: VerificationType | undefined, b: VerificationType | undefined): boolean {
  return a === b || (typeof a === "object" && typeof b === "object" && a.newAt === b.newAt);
}

/** The same object where `map` changes nothing. */
export function mapFrame(frame: Frame, map: (type: VerificationType) => VerificationType): Frame {
  const same = (item: VerificationType): boolean => map(item) === item;
  return frame.locals.every(same) && frame.stack.every(same)
    ? frame
    : { locals: frame.locals.map(map), stack: frame.stack.map(map) };
}

export function moveNews(frame: Frame, move: (newAt: number) => number): Frame {
  return mapFrame(frame, (item) => (typeof item === "object" ? { newAt: move(item.newAt) } : item));
}

function withoutTrailingTops(locals: readonly VerificationType[]): readonly VerificationType[] {
  let count = locals.length;
  while (locals[count - 1] === Verify.top) count--;
  return count === locals.length ? locals : locals.slice(0, count);
}

function byValue(slots: readonly VerificationType[]): readonly VerificationType[] {
  return withoutTrailingTops(slots.filter((_, slot) => !isWide(slots[slot - 1])));
}

/** The whole frames, by byte offset. */
export function expandFrames(
  deltas: readonly FrameDelta[],
  entryLocals: readonly VerificationType[],
  origin: Place,
): Map<number, Frame> {
  const frames = new Map<number, Frame>();
  let slots = 0;
  let values = byValue(entryLocals);
  let locals = entryLocals;
  let offset = -1;
  for (const { offsetDelta, chopped, appended, stack } of deltas) {
    if (chopped > 0 || appended.length > 0) {
      values = [...values.slice(0, Math.max(0, values.length - chopped)), ...appended];
      locals = toSlots(withoutTrailingTops(values));
    }
    // Three bytes can repeat 65,535 locals.
    if ((slots += values.length) > MOST_FRAME_SLOTS)
      fail("limit", `${origin.entry} has a method whose stack map lists too many locals`, { place: origin });
    frames.set((offset += offsetDelta + 1), { locals, stack });
  }
  return frames;
}

export function compressFrames(
  frames: ReadonlyMap<number, Frame>,
  entryLocals: readonly VerificationType[],
): FrameDelta[] {
  let before = byValue(entryLocals);
  let lastOffset = -1;
  return [...frames].map(([offset, { locals, stack }]) => {
    const values = byValue(locals);
    const growth = values.length - before.length;
    const extendsBefore = values.every((value, i) => i >= before.length || sameType(value, before[i]));
    const short = extendsBefore && (growth === 0 ? stack.length <= 1 : stack.length === 0 && Math.abs(growth) <= 3);
    const change = short
      ? { chopped: Math.max(0, -growth), appended: values.slice(before.length) }
      : { chopped: Infinity, appended: values };
    const offsetDelta = offset - lastOffset - 1;
    before = values;
    lastOffset = offset;
    return { offsetDelta, ...change, stack };
  });
}
