// Which broken links the `ignore` selectors pass over.
import { annotationsOf, attributeOf } from "../../classfile/attributes.js";
import { ClassFile, enclosingClassOf, isSynthetic, type Member } from "../../classfile/class-file.js";
import { isDynamic, memberKey, type MemberName } from "../../classfile/constants.js";
import { packageOf } from "../../classfile/descriptors.js";
import { forEachOperand } from "../../classfile/references.js";
import type { Selector } from "../../config/selector.js";
import type { BrokenLink } from "../../program/link-check/broken-link.js";
import { matchesAnnotation } from "../mark/annotation-match.js";
import type { Classes } from "./mismatches.js";

/** A class selector takes the class's members too; an annotation selector takes only declarations. */
export function selectsName(selector: Selector, named: string | MemberName): boolean {
  if (selector.kind === "annotation") return false;
  if (typeof named === "string") return selector.kind === "class" && selector.classes.matches(named);
  return (
    selector.classes.matches(named.owner) &&
    (selector.kind === "class" || selector.member.matches(named.name, named.descriptor))
  );
}

export function selectsDeclaration(selector: Selector, element: ClassFile | Member, classes: Classes): boolean {
  if (selector.kind === "annotation")
    return matchesAnnotation(selector, annotationsOf(element), (name) => classes.get(name));
  return selectsName(selector, element instanceof ClassFile ? element.name : element);
}

export function isIgnored(link: BrokenLink, ignore: readonly Selector[], classes: Classes): boolean {
  if (ignore.length === 0) return false;
  const targets = [link.member ?? link.type, link.through ?? link.type];
  const users = usersOf(link.user, link.method, classes);
  return ignore.some(
    (selector) =>
      targets.some((target) => selectsName(selector, target)) ||
      users.some((user) => selectsDeclaration(selector, user, classes)),
  );
}

/** The method and its class, and whatever they were written inside, up to the package. */
function usersOf(cls: ClassFile, method: Member | undefined, classes: Classes): (ClassFile | Member)[] {
  const users = new Set<ClassFile | Member>(method ? [method, cls] : [cls]);
  const add = (element: ClassFile | Member | undefined): void => void (element && users.add(element));
  for (const user of users) {
    if (user instanceof ClassFile) {
      const outer = classes.get(enclosingClassOf(user) ?? "");
      const inside = attributeOf(user, "EnclosingMethod")?.method;
      add(outer);
      add(inside && outer?.member(inside.name, inside.descriptor));
    } else if (isSynthetic(user)) {
      for (const maker of classes.get(user.owner)?.methods ?? []) if (makesLambda(maker, user)) add(maker);
    }
  }
  add(classes.get(`${packageOf(cls.name)}/package-info`));
  return [...users];
}

function makesLambda(maker: Member, body: Member): boolean {
  let makes = false;
  forEachOperand(maker, (constant) => {
    const handle = isDynamic(constant) ? constant.args[1] : undefined;
    makes ||= handle?.kind === "handle" && memberKey(handle.member) === memberKey(body);
  });
  return makes;
}
