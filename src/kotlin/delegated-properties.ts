// `$$delegatedProperties` is an array that a static initialiser fills with a reference to each delegated property,
// which spells its name and its getter's signature. Readers use constant indexes, so a dead slot is set to null.
import { attributeOf, withAttribute } from "../classfile/attributes.js";
import type { ClassFile, Member } from "../classfile/class-file.js";
import { editCode, type Edits } from "../classfile/code-edit.js";
import { pushedInt, type Code, type Instruction } from "../classfile/code.js";
import { isMemberRef, type MemberName } from "../classfile/constants.js";
import { Op } from "../classfile/opcodes.js";
import { forEachOperand } from "../classfile/references.js";
import { mapClasses, type Program } from "../program/program.js";

const ARRAY = "$$delegatedProperties";
const REFERENCE = /\/jvm\/internal\/(Mutable)?PropertyReference\dImpl$/;
const LOCAL_SIGNATURE = /^<v#(\d+)>$/;

/** Stands for a read whose index is not a constant. */
const ANY_SLOT = -1;

interface Slot {
  readonly index: number;
  /** The instructions that make its value. */
  readonly start: number;
  readonly end: number;
  readonly isLocal: boolean;
}

interface Filling {
  readonly start: number;
  readonly end: number;
  readonly slots: readonly Slot[];
}

function touchesArray({ constant }: Instruction, owner: string): boolean {
  return isMemberRef(constant) && constant.name === ARRAY && constant.owner === owner;
}

function fillingIn({ instructions, owner }: Code): Filling | undefined {
  const store = instructions.findIndex((each) => each.op === Op.putstatic && touchesArray(each, owner));
  const creation = instructions.findLastIndex(({ op }, at) => op === Op.anewarray && at < store);
  if (creation < 1 || pushedInt(instructions[creation - 1]) === undefined) return undefined;
  const statement = instructions.slice(creation, store + 1);
  if (statement.some(({ frame, target }) => frame || target !== undefined)) return undefined;
  const slots: Slot[] = [];
  for (let start = creation; start < store; start++) {
    const { op, constant } = instructions[start]!;
    const index = pushedInt(instructions[start - 1]);
    if (op !== Op.new || constant?.kind !== "class" || !REFERENCE.test(constant.name) || index === undefined) continue;
    const end = instructions.findIndex((each, at) => at > start && each.op === Op.aastore);
    if (end < 0 || end > store) return undefined;
    const isLocal = instructions
      .slice(start, end)
      .some(({ constant }) => constant?.kind === "string" && LOCAL_SIGNATURE.test(constant.value));
    slots.push({ index, start, end, isLocal });
  }
  return { start: creation - 1, end: store + 1, slots };
}

function slotsReadBy(methods: readonly Member[], owner: string): Set<number> {
  const slots = new Set<number>();
  for (const method of methods) {
    let mentions = false;
    forEachOperand(method, (constant) => void (mentions ||= isMemberRef(constant) && constant.name === ARRAY));
    const instructions = mentions ? attributeOf(method, "Code")!.instructions : [];
    instructions.forEach((instruction, at) => {
      if (instruction.op !== Op.getstatic || !touchesArray(instruction, owner)) return;
      slots.add((instructions[at + 2]?.op === Op.aaload ? pushedInt(instructions[at + 1]) : undefined) ?? ANY_SLOT);
    });
  }
  return slots;
}

function deleteRange(edits: Edits, start: number, end: number): Edits {
  for (let at = start; at < end; at++) edits.set(at, []);
  return edits;
}

function blank(code: Code, slots: readonly Slot[]): Code {
  const edits: Edits = new Map();
  for (const { start, end } of slots) deleteRange(edits, start, end).set(start, [{ op: Op.aconst_null }]);
  return editCode(code, edits);
}

/** Blanks the slots that only removed accessors read. Other classes may read a local's slot, so that has to wait. */
export function mendCode(cls: ClassFile, method: Member, code: Code, isRemoved: (member: MemberName) => boolean): Code {
  const filling = method.name === "<clinit>" && fillingIn(code);
  if (!filling) return code;
  const read = slotsReadBy(cls.methods, cls.name);
  const live = slotsReadBy(
    cls.methods.filter((each) => !isRemoved(each)),
    cls.name,
  );
  const isDead = ({ index, isLocal }: Slot): boolean => !isLocal && read.has(index) && !live.has(index);
  return live.has(ANY_SLOT) ? code : blank(code, filling.slots.filter(isDead));
}

/** Blanks every slot of the changed classes that nothing reads any longer, and deletes an array that nothing reads. */
export function dropUnreadSlots(program: Program, isChanged: (cls: ClassFile) => boolean): Program {
  let readers: ClassFile[] | undefined;
  return mapClasses(program, (cls) => {
    const initialiser = isChanged(cls) && cls.membersNamed(ARRAY).length > 0 && cls.member("<clinit>", "()V");
    const code = initialiser && attributeOf(initialiser, "Code");
    const filling = code && fillingIn(code);
    if (!filling) return cls;
    readers ??= [...program.classes.values()].filter(({ pool }) => pool.mayHold(ARRAY));
    const near = readers.filter(({ pool }) => pool.mayHold(cls.name));
    const live = slotsReadBy(
      near.flatMap(({ methods }) => methods),
      cls.name,
    );
    if (live.has(ANY_SLOT)) return cls;
    const dead = filling.slots.filter(({ index }) => !live.has(index));
    const mended =
      live.size > 0 ? blank(code, dead) : editCode(code, deleteRange(new Map(), filling.start, filling.end));
    if (mended === code) return cls;
    const edited = { ...initialiser, attributes: withAttribute(initialiser.attributes, "Code", mended) };
    return cls.with({
      fields: cls.fields.filter(({ name }) => name !== ARRAY || live.size > 0),
      methods: cls.methods.flatMap((each) =>
        each !== initialiser ? each : mended.instructions.length > 1 ? edited : [],
      ),
    });
  });
}

/** The indexes of the local delegated properties that any code still makes a reference to. */
export function localPropertiesInUse(program: Program, container: ClassFile): Set<number> {
  const owner = container.name;
  const indexes = new Set<number>();
  for (const { pool, methods } of program.classes.values()) {
    if (!pool.mayHold("<v#") || !pool.mayHold(owner)) continue;
    for (const method of methods) {
      forEachOperand(method, (constant) => {
        const index = constant.kind === "string" && LOCAL_SIGNATURE.exec(constant.value)?.[1];
        if (index) indexes.add(Number(index));
      });
    }
  }
  return indexes;
}
