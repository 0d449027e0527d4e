// The names that a condition can use: variables, then static final fields with a known value.
import { attributeOf } from "../../classfile/attributes.js";
import { placeIn, type ClassFile, type Member } from "../../classfile/class-file.js";
import { isLiteral, isMethod } from "../../classfile/constants.js";
import { javaMember, simpleName } from "../../classfile/descriptors.js";
import type { Scope } from "../../config/condition.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { resolved } from "../../program/resolution.js";
import type { Pushable } from "../fold/known.js";
import { NO_FACTS, type Facts } from "../fold/propagation.js";
import type { Job } from "../job.js";
import { fieldsNamedBy, isStaticFinalField, ownersNamedBy, type Bindings } from "./bindings.js";
import { constantFields, constantResult, enumConstantFact } from "./constant-members.js";
import { toVariableValue } from "./conversion.js";

const DEEPEST_DERIVATION = 64;

export function conditionScope(hierarchy: Hierarchy, bindings: Bindings, job: Job): Scope {
  const valueOf = knownValues(hierarchy, bindings);
  const fieldsByName = new Map<string, Member[]>();
  return {
    lookup(name) {
      job.used.add(name);
      if (!fieldsByName.has(name))
        fieldsByName.set(name, fieldsNamedBy(ownersNamedBy(hierarchy, name), name).filter(isStaticFinalField));
      const [field, rival] = fieldsByName.get(name)!;
      // A variable that sets a field is read through the field, which has converted it to its type.
      if (!field || (rival && job.variables.has(name))) return job.variables.get(name);
      const place = placeIn(hierarchy.find(field.owner)!);
      if (rival)
        fail("condition", `${name} could mean ${javaMember(field)} or ${javaMember(rival)}`, {
          place,
          help: "write its class's full name",
        });
      const value = valueOf(field);
      if (value) return toVariableValue(field.descriptor, value);
      return (
        job.variables.get(name) ??
        fail("condition", `a condition reads ${name}, whose value is known only at run time`, {
          place,
          help: `set it with -D ${name}=...`,
        })
      );
    },
    *known() {
      yield* job.variables.keys();
      for (const cls of hierarchy.classes.values())
        for (const field of cls.fields) if (isStaticFinalField(field)) yield `${simpleName(cls.name)}.${field.name}`;
    },
  };
}

/** Works values out when asked, through static initialisers and trivial getters. */
function knownValues(hierarchy: Hierarchy, bindings: Bindings): (member: Member) => Pushable | undefined {
  const values = new Map<Member, Pushable | undefined>([...bindings].map(([member, { value }]) => [member, value]));
  const analysed = new Set<ClassFile | Member>();
  let depth = 0;
  const facts: Facts = {
    ...NO_FACTS,
    of(reference) {
      const member = hierarchy.classes.has(reference.owner) ? resolved(hierarchy, reference) : undefined;
      const value = member && hierarchy.classes.has(member.owner) ? valueOf(member) : undefined;
      return value ? { value, read: "drop" } : enumConstantFact(hierarchy, reference);
    },
  };

  function valueOf(member: Member): Pushable | undefined {
    const inlined = isStaticFinalField(member) ? attributeOf(member, "ConstantValue") : undefined;
    if (inlined && isLiteral(inlined)) return inlined;
    const cls = hierarchy.classes.get(member.owner)!;
    const source = isMethod(member) ? member : isStaticFinalField(member) ? cls.member("<clinit>", "()V") : undefined;
    const code = source && attributeOf(source, "Code");
    if (values.has(member) || !code || analysed.has(source) || depth > DEEPEST_DERIVATION) return values.get(member);
    analysed.add(source);
    depth++;
    // Each round can read the fields that the one before found.
    for (let count = -1; count < values.size;) {
      count = values.size;
      const found =
        source === member
          ? [[member, constantResult(cls, member, code, facts)?.value] as const]
          : constantFields(cls, code, facts);
      for (const [each, value] of found) if (value && !values.has(each)) values.set(each, value);
    }
    depth--;
    // A getter that was asked about from inside a static initialiser may be known once that is done.
    if (source === member && depth > 0) analysed.delete(source);
    return values.get(member);
  }
  return valueOf;
}
