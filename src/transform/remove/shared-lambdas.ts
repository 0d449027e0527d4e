// Without line numbers, javac makes one body for equal lambdas and names it after the first method that has one.
import { mapConstants } from "../../classfile/code-edit.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { isMemberRef } from "../../classfile/constants.js";
import { freshLambdaName } from "../bodies.js";
import { describe } from "../decisions.js";
import type { Draft } from "../draft.js";

/** Renames each body that stays and is named after a method that does not. */
export function renameSharedLambdas(draft: Draft, cls: ClassFile): void {
  const taken = new Set<string>();
  for (const body of cls.methods) {
    const namesakes = cls.membersNamed(/^lambda\$(.+)\$\d+$/.exec(body.name)?.[1] ?? "");
    const cause = namesakes[0] && draft.removalOf(namesakes[0]);
    if (!cause || draft.isRemoved(body) || !namesakes.every((member) => draft.isRemoved(member))) continue;
    const name = freshLambdaName("shared", (each) => taken.has(each) || cls.membersNamed(each).length > 0);
    taken.add(name);
    draft.edit(body, (current) => ({ ...current, name }));
    for (const user of new Set(draft.usage.stayingUsersOfMember(body).filter((each) => !draft.isRemoved(each)))) {
      const code = mapConstants(draft.codeOf(user)!, (part) =>
        isMemberRef(part) && draft.own(part) === body ? { ...part, name } : part,
      );
      draft.setCode(user, code, "rewritten", {
        text: `because it shared a lambda with ${describe(cause.element)}`,
        cause,
      });
    }
  }
}
