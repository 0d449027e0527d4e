import type { Entry } from "../archive/entry.js";

export function sameContent(a: Entry, b: Entry): boolean {
  if (a.size !== b.size) return false;
  // Equal compressed bytes need no inflating, which a very large entry would not survive.
  const [left, right] = [a.packed(), b.packed()];
  if (left && right && left.method === right.method && left.data.equals(right.data)) return true;
  return a.read().equals(b.read());
}
