// A known local variable is still known inside the lambda that captures it.
import type { Member } from "../../classfile/class-file.js";
import type { Code } from "../../classfile/code.js";
import { groupBy } from "../../program/multimap.js";
import type { Draft } from "../draft.js";
import { isPushable, isWideValue, sameValue } from "../fold/known.js";
import { propagate, type Facts, type Locals } from "../fold/propagation.js";
import { isGeneratedMember } from "../remove/belongings.js";
import { implementationOf } from "../usage.js";

/** For each lambda that only this method makes and that captures a known value: the locals that its body starts with. */
export function knownCaptures(draft: Draft, method: Member, code: Code, facts: Facts): [Member, Locals][] {
  const sites = code.instructions.flatMap(({ constant }, index) => {
    const target = implementationOf(constant)?.member;
    const body = target && draft.own(target);
    return body && isGeneratedMember(body) ? { body, index } : [];
  });
  const findings = sites.length > 0 ? propagate(code, facts) : [];
  const live = sites.filter(({ index }) => findings[index]);
  return [...groupBy(live, ({ body }) => body)].flatMap(([body, own]) => {
    if (draft.usage.usersOfMember(body).some((user) => user !== method)) return [];
    const captures = own.map(({ index }) => findings[index]!.inputs);
    const locals = captures[0]!.flatMap((value, i) => {
      const isKnown = isPushable(value) && captures.every((other) => sameValue(value, other[i]!));
      return [isKnown ? value : undefined, ...(isWideValue(value) ? [undefined] : [])];
    });
    return locals.some(Boolean) ? [[body, locals]] : [];
  });
}
