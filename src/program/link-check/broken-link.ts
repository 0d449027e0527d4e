import type { ClassFile, Member } from "../../classfile/class-file.js";
import type { MemberName } from "../../classfile/constants.js";

/** Each way in which linking fails, with the error that the JVM throws. */
export const LINKAGE_ERRORS = {
  "missing-class": "NoClassDefFoundError",
  "too-new": "UnsupportedClassVersionError",
  "inaccessible-class": "IllegalAccessError",
  "abstract-class": "InstantiationError",
  "not-interface": "IncompatibleClassChangeError",
  "not-class": "IncompatibleClassChangeError",
  "final-class": "IncompatibleClassChangeError",
  sealed: "IncompatibleClassChangeError",
  "missing-method": "NoSuchMethodError",
  "missing-field": "NoSuchFieldError",
  "not-static": "IncompatibleClassChangeError",
  "not-instance": "IncompatibleClassChangeError",
  inaccessible: "IllegalAccessError",
  abstract: "AbstractMethodError",
  final: "IllegalAccessError",
  "final-method": "IncompatibleClassChangeError",
  unimplemented: "AbstractMethodError",
} as const;

/** What is wrong with a class or a member. */
export interface Fault {
  readonly kind: keyof typeof LINKAGE_ERRORS;
  /** The class at fault, or the owner of `member`. */
  readonly type: string;
  readonly member?: MemberName;
  /** What the user named, where that is not the thing at fault. */
  readonly through?: string | MemberName;
  /** Where a member is missing, one that differs only in its type. */
  readonly namesake?: Member;
}

/** A fault, and the place that runs into it. */
export interface BrokenLink extends Fault {
  readonly user: ClassFile;
  /** Undefined where the class's own declaration is the use. */
  readonly method?: Member;
  readonly line?: number;
  /** The verifier loads the class, before any of the user's code runs. */
  readonly whenVerified?: boolean;
  readonly guarded?: boolean;
}
