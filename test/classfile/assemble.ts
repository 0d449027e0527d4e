// Classes that no compiler would write.
import { Access } from "../../src/classfile/access.js";
import type { Attribute } from "../../src/classfile/attribute-list.js";
import { ClassFile, type Member } from "../../src/classfile/class-file.js";
import { writeClass } from "../../src/classfile/class-writer.js";
import { newCode, type Code, type Instruction } from "../../src/classfile/code.js";
import { Pool } from "../../src/classfile/pool.js";

/** The method `public static int run(int)`. */
export function runMethod(owner: string, instructions: Instruction[], more: Partial<Code> = {}): Member {
  const header = { owner, name: "run", descriptor: "(I)I", access: Access.public | Access.static };
  return { ...header, attributes: [{ name: "Code", value: { ...newCode(header, 8, instructions), ...more } }] };
}

export function assemble(name: string, methods: Member[], major = 61, attributes: Attribute[] = []): Buffer {
  const header = { minor: 0, major, access: Access.public, name, superName: "java/lang/Object", interfaces: [] };
  const pool = new Pool(Buffer.alloc(10), { entry: `${name}.class` });
  return writeClass(new ClassFile(header, { fields: [], methods, attributes }, pool, true));
}
