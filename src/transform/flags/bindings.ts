// Which fields and methods the variables set, and to what.
import { Access, has } from "../../classfile/access.js";
import { textOf } from "../../classfile/annotations.js";
import { attributeOf } from "../../classfile/attributes.js";
import { placeIn, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isLiteral, isMethod } from "../../classfile/constants.js";
import { dotted, javaMember, javaType, methodType } from "../../classfile/descriptors.js";
import { describeValue, type Value } from "../../config/value.js";
import { didYouMean } from "../../diagnostics/nearest.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { mentionIndexOf } from "../../program/mentions.js";
import type { Program } from "../../program/program.js";
import { sameValue, type Pushable } from "../fold/known.js";
import type { Job } from "../job.js";
import { describeMarker, markersIn, placeOfMarker } from "../mark/markers.js";
import { classNamed } from "../mark/selection.js";
import { canBeFlag, enumConstantsOf, toFieldValue, toVariableValue } from "./conversion.js";

export interface Binding {
  readonly value: Pushable;
  /** Completes "set". */
  readonly reason: string;
}

export type Bindings = ReadonlyMap<Member, Binding>;

export function isStaticFinalField(member: Member): boolean {
  return !isMethod(member) && has(member, Access.static) && has(member, Access.final);
}

function canBeSet(field: Member): boolean {
  return isStaticFinalField(field) && !has(field, Access.enum);
}

export function typeOfFlag(member: Member): string {
  return isMethod(member) ? methodType(member.descriptor).result : member.descriptor;
}

/** The classes that the part of `com.acme.Features.PRO` or `Features.PRO` before the last dot can mean. */
export function ownersNamedBy({ classes }: Hierarchy, name: string): ClassFile[] {
  const owner = name.slice(0, Math.max(0, name.lastIndexOf(".")));
  if (owner === "") return [];
  const qualified = classNamed(owner, (each) => classes.get(each));
  const ending = `.${owner.replaceAll("$", ".")}`;
  return qualified
    ? [qualified]
    : [...classes.values()].filter((cls) => cls.name.replace(/[/$]/g, ".").endsWith(ending));
}

export function fieldsNamedBy(owners: readonly ClassFile[], name: string): Member[] {
  return owners
    .flatMap((cls) => cls.membersNamed(name.slice(name.lastIndexOf(".") + 1)))
    .filter((member) => !isMethod(member));
}

export function bindFlags(program: Program, hierarchy: Hierarchy, job: Job): Bindings {
  const { variables, log, used } = job;
  const wanted = new Map<Member, { variable: string; through: string }>();
  for (const marker of markersIn(program, "Flag")) {
    const { member } = marker;
    const variable = textOf(marker.annotation, "value") ?? "";
    const isGetter = member && has(member, Access.static) && member.descriptor.startsWith("()");
    if (!member || !(isGetter || canBeSet(member))) {
      log.report(
        "marker",
        `${describeMarker(marker)}: a flag is a static final field, or a static method without parameters`,
        { place: placeOfMarker(marker) },
      );
    } else if (variables.has(variable))
      wanted.set(member, { variable, through: ` through @Flag(${JSON.stringify(variable)})` });
  }
  // A variable that names the field is the more specific, so it comes second and wins.
  for (const { variable } of wanted.values()) used.add(variable);
  for (const variable of variables.keys()) {
    const field = fieldSetBy(hierarchy, variable, job);
    if (field) wanted.set(field, { variable, through: "" });
  }

  const bindings = new Map<Member, Binding>();
  for (const [member, { variable, through }] of wanted) {
    used.add(variable);
    const value = checkedValue(hierarchy, member, variable, variables.get(variable)!, job);
    if (value) bindings.set(member, { value, reason: `by ${variable} = ${variables.get(variable)}${through}` });
  }
  return bindings;
}

function fieldSetBy(hierarchy: Hierarchy, variable: string, { log, used }: Job): Member | undefined {
  const owners = ownersNamedBy(hierarchy, variable);
  const fields = fieldsNamedBy(owners, variable);
  const [field] = fields;
  if (owners.length === 0 || (fields.length === 1 && canBeSet(field!))) return field;
  const [owner] = owners as [ClassFile];
  const ownerText = variable.slice(0, variable.lastIndexOf("."));
  // `db.url` is a plain variable even if some class happens to be called `db`.
  if (!field && dotted(owner.name).length !== ownerText.length && !/^\p{Lu}/u.test(ownerText)) return undefined;
  used.add(variable);
  const problem = !field
    ? `${dotted(owner.name)} has no such field`
    : fields.length > 1
      ? `it could mean ${fields.map(javaMember).join(" or ")}`
      : has(field, Access.enum)
        ? "it is an enum constant"
        : "the field is not static and final";
  const help = field
    ? undefined
    : didYouMean(
        variable,
        owner.fields.filter(isStaticFinalField).map(({ name }) => `${ownerText}.${name}`),
      );
  log.report("flag-value", `cannot set ${variable}: ${problem}`, { place: placeIn(owner), help });
  return undefined;
}

function checkedValue(
  hierarchy: Hierarchy,
  member: Member,
  variable: string,
  given: Value,
  { log }: Job,
): Pushable | undefined {
  const type = typeOfFlag(member);
  const place = placeIn(hierarchy.find(member.owner)!);
  const value = canBeFlag(hierarchy, type) ? toFieldValue(hierarchy, type, given) : undefined;
  if (!value) {
    const constants = enumConstantsOf(hierarchy, type);
    const ways = "a flag has a primitive type, String, or an enum type that is in the input or on the classpath";
    log.report(
      "flag-value",
      `${variable} is ${describeValue(given)}, which does not fit ${javaMember(member)} of type ${javaType(type)}`,
      {
        place,
        help: constants ? `its constants are ${constants.join(", ")}` : canBeFlag(hierarchy, type) ? undefined : ways,
      },
    );
    return undefined;
  }
  const inlined = attributeOf(member, "ConstantValue");
  if (!inlined || !isLiteral(inlined) || sameValue(inlined, value)) return value;
  const users = (mentionIndexOf(hierarchy.classes).get(member.owner) ?? []).map(({ name }) => dotted(name));
  log.report(
    "inlined-constant",
    `cannot set ${javaMember(member)} to ${given}: it is a compile-time constant, which the compiler has inlined into its users, dropping the other branches`,
    {
      place,
      notes: [`classes that name ${dotted(member.owner)}, and so may hold a copy: ${users.join(", ")}`],
      help: `declare it as  static final ${javaType(type).replace("java.lang.", "")} ${member.name} = ${opaqueInitialiser(type, String(toVariableValue(type, inlined)))};  and compile again`,
    },
  );
  return undefined;
}

/** An expression with that value which is no compile-time constant. */
function opaqueInitialiser(type: string, value: string): string {
  const literal = JSON.stringify(value);
  if (type.length > 1 || type === "C") return `${literal}.${type === "C" ? "charAt(0)" : "intern()"}`;
  const name = javaType(type).replace(/^./, (first) => first.toUpperCase());
  return `${type === "I" ? "Integer" : name}.parse${name}(${literal})`;
}
