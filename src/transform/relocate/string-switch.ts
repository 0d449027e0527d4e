// A `switch` on strings jumps by hash code to a chain of `equals` tests, so a renamed label needs a new key. Where the
// new key is already taken, the one chain is made to run on into the other.
import { editCode, type Edits } from "../../classfile/code-edit.js";
import { memberOf, type Code, type Instruction } from "../../classfile/code.js";
import { isInvoke, Op } from "../../classfile/opcodes.js";
import { pruneCode } from "../flow/control-flow.js";
import { javaHashCode } from "../fold/arithmetic.js";

interface Chain {
  readonly head: number;
  readonly keys: readonly number[];
  /** The jump that ends its last test. */
  readonly lastJump?: number;
}

const textAt = ({ instructions }: Code, index: number): string | undefined => {
  const constant = instructions[index]?.constant;
  return constant?.kind === "string" ? constant.value : undefined;
};

/** `after` is `before` with its strings renamed. Undefined if a label changed in a switch whose shape is unknown. */
export function rehashSwitches(before: Code, after: Code): Code | undefined {
  const changedHashes = new Set(
    before.instructions.flatMap((_, i) =>
      textAt(before, i) === textAt(after, i) ? [] : javaHashCode(textAt(before, i)!),
    ),
  );
  const edits: Edits = new Map();
  for (const [index, instruction] of after.instructions.entries()) {
    if (!instruction.cases?.some(({ key }) => changedHashes.has(key)) || !followsHashCode(after, index)) continue;
    const chains = instruction.cases.map(({ key, target }) => chainAt(before, after, key, target));
    if (chains.some((chain, i) => chain.lastJump === undefined && changedHashes.has(instruction.cases![i]!.key)))
      return undefined;
    const cases = groupsOf(chains).flatMap((group) => {
      group
        .slice(1)
        .forEach((next, i) =>
          edits.set(group[i]!.lastJump!, continuingAt(after.instructions[group[i]!.lastJump!]!, next.head)),
        );
      return [...new Set(group.flatMap(({ keys }) => keys))].map((key) => ({ key, target: group[0]!.head }));
    });
    edits.set(index, [{ ...instruction, cases }]);
  }
  return edits.size === 0 ? after : pruneCode(editCode(after, edits));
}

function followsHashCode({ instructions }: Code, index: number): boolean {
  return instructions
    .slice(Math.max(0, index - 3), index)
    .some((each) => isInvoke(each.op) && memberOf(each).name === "hashCode");
}

/** A test is the subject and the label in either order, `equals`, and a jump. */
function chainAt(before: Code, after: Code, key: number, head: number): Chain {
  const keys: number[] = [];
  let lastJump: number | undefined;
  for (let at = head; at > (lastJump ?? -1);) {
    const [call, jump] = before.instructions.slice(at + 2, at + 4);
    const label = [at, at + 1].find((index) => textAt(before, index) !== undefined);
    const isTest =
      call &&
      jump &&
      isInvoke(call.op) &&
      /^(equals|areEqual)$/.test(memberOf(call).name) &&
      (jump.op === Op.ifeq || jump.op === Op.ifne);
    if (!isTest || label === undefined || javaHashCode(textAt(before, label)!) !== key) break;
    keys.push(javaHashCode(textAt(after, label)!));
    lastJump = at + 3;
    at = jump.op === Op.ifeq ? jump.target! : at + 4;
  }
  return { head, keys: lastJump === undefined ? [key] : keys, lastJump };
}

/** Chains that share a key, with any that has no tests last. */
function groupsOf(chains: readonly Chain[]): Chain[][] {
  let groups: Chain[][] = [];
  for (const chain of chains) {
    const sharing = groups.filter((group) => group.some(({ keys }) => keys.some((key) => chain.keys.includes(key))));
    groups = [...groups.filter((group) => !sharing.includes(group)), [...sharing.flat(), chain]];
  }
  return groups.map((group) =>
    group.toSorted((a, b) => Number(a.lastJump === undefined) - Number(b.lastJump === undefined)),
  );
}

function continuingAt(jump: Instruction, target: number): Instruction[] {
  return jump.op === Op.ifeq ? [{ ...jump, target }] : [jump, { op: Op.goto, target }];
}
