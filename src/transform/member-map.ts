import type { MemberName } from "../classfile/constants.js";

type Signature = Pick<MemberName, "name" | "descriptor">;

/** A value for each of some members of one class. It is asked so often that joining name and descriptor into a key would show. */
export class MemberMap<T> {
  private readonly byName = new Map<string, Map<string, T>>();
  private readonly inOrder = new Set<T>();

  get({ name, descriptor }: Signature): T | undefined {
    return this.byName.get(name)?.get(descriptor);
  }

  /** The member must have no value yet, and no other member this one. */
  add({ name, descriptor }: Signature, value: T): void {
    this.byName.set(name, (this.byName.get(name) ?? new Map<string, T>()).set(descriptor, value));
    this.inOrder.add(value);
  }

  delete(member: Signature): void {
    this.inOrder.delete(this.get(member)!);
    this.byName.get(member.name)?.delete(member.descriptor);
  }

  values(): Iterable<T> {
    return this.inOrder;
  }
}
