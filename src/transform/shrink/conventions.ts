// What the JVM and the JDK use without any instruction naming it.
import { Access, has } from "../../classfile/access.js";
import { attributeOf } from "../../classfile/attributes.js";
import type { ClassFile } from "../../classfile/class-file.js";
import { Tag } from "../../classfile/constants.js";
import { classesIn } from "../../classfile/descriptors.js";
import { mentionIndexOf } from "../../program/mentions.js";
import type { Decision } from "../decisions.js";
import { isEnumBoilerplate } from "../mark/actions.js";
import { isEnumConstant } from "../remove/enum-layout.js";
import { isDeserialiser } from "../remove/serializable-lambdas.js";
import type { Observer, Reachability } from "./reachability.js";
import { neededBy } from "./reasons.js";

const SERIALIZABLE = "java/io/Serializable";
const HOOKS = new Set([
  "writeObject(Ljava/io/ObjectOutputStream;)V",
  "readObject(Ljava/io/ObjectInputStream;)V",
  "readObjectNoData()V",
  "writeReplace()Ljava/lang/Object;",
  "readResolve()Ljava/lang/Object;",
  "serialVersionUIDJ",
  "serialPersistentFields[Ljava/io/ObjectStreamField;",
]);

export function conventions(reach: Reachability): Observer {
  const { hierarchy } = reach;
  const readsObjects = [...mentionIndexOf(hierarchy.classes)].some(
    ([name, users]) => name.startsWith("java/io/ObjectInput") && users.some(callsReadObject),
  );
  return ({ kind, element: cls, decision }) => {
    if (kind === "instantiated") keepSerialForm(reach, cls, decision);
    if (kind !== "named") return;
    const reason = neededBy(decision);
    const components = attributeOf(cls, "Record");
    const canonical = components && `(${components.map(({ descriptor }) => descriptor).join("")})V`;
    const isPlain = !components && !has(cls, Access.enum | Access.annotation);
    for (const member of cls.members) {
      // Nearly every member is none of the following.
      if (isPlain && !has(member, Access.native) && !isDeserialiser(member)) continue;
      const isOfRecord =
        components?.some(
          ({ name, descriptor }) => member.name === name && member.descriptor.replace("()", "") === descriptor,
        ) ||
        (member.name === "<init>" && member.descriptor === canonical);
      const isOfEnum = has(cls, Access.enum) && (isEnumConstant(member) || isEnumBoilerplate(cls, member));
      const isNative = member.descriptor.startsWith("(") && has(member, Access.native);
      if (isOfRecord || isOfEnum || isNative || isDeserialiser(member) || has(cls, Access.annotation))
        reach.expose(member, reason);
      for (const name of isNative ? classesIn(member.descriptor) : []) reach.needClass("instantiated", name, reason);
    }
    // An object can arrive in a stream without any code here making one.
    if (readsObjects && !has(cls, Access.abstract) && hierarchy.isSubtype(cls.name, SERIALIZABLE))
      reach.needClass("instantiated", cls.name, reason);
  };
}

function callsReadObject({ pool }: ClassFile): boolean {
  return pool
    .entriesTagged(Tag.Methodref, Tag.InterfaceMethodref)
    .some((index) => /^read(Object|Unshared)$/.test(pool.memberName(index)));
}

function keepSerialForm(reach: Reachability, cls: ClassFile, cause: Decision): void {
  const { hierarchy } = reach;
  const { classes, unknown } = hierarchy.ancestry(cls.name);
  if (unknown.length === 0 && !hierarchy.isSubtype(cls.name, SERIALIZABLE)) return;
  const reason = { text: "for serialization", cause };
  for (const each of classes.filter(({ name }) => hierarchy.classes.has(name))) {
    const isSerializable =
      hierarchy.ancestry(each.name).unknown.length > 0 || hierarchy.isSubtype(each.name, SERIALIZABLE);
    for (const member of each.members) {
      const isState =
        isSerializable && !member.descriptor.startsWith("(") && !has(member, Access.static | Access.transient);
      if (isState || HOOKS.has(member.name + member.descriptor)) reach.expose(member, reason);
    }
    // Reading runs the constructor of the first class that is not serializable, or that of an Externalizable.
    if (!isSerializable || hierarchy.isSubtype(each.name, "java/io/Externalizable"))
      reach.needMember("runs", each.member("<init>", "()V"), reason);
  }
}
