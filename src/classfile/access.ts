/** Access flags (JVMS 4.1, 4.5, 4.6). Some bits mean one thing on a field and another on a method. */
/* eslint-disable @typescript-eslint/no-duplicate-enum-values */
export enum Access {
  public = 0x1,
  private = 0x2,
  protected = 0x4,
  static = 0x8,
  final = 0x10,
  super = 0x20,
  synchronized = 0x20,
  volatile = 0x40,
  bridge = 0x40,
  transient = 0x80,
  varargs = 0x80,
  native = 0x100,
  interface = 0x200,
  abstract = 0x400,
  strict = 0x800,
  synthetic = 0x1000,
  annotation = 0x2000,
  enum = 0x4000,
  module = 0x8000,
}

/** True if any of the flags is set. */
export function has({ access }: { readonly access: number }, flags: number): boolean {
  return (access & flags) !== 0;
}
