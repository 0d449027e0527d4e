import type { Profile } from "../config/profile.js";
import type { Selector } from "../config/selector.js";
import type { Value } from "../config/value.js";
import type { Log } from "../diagnostics/diagnostic.js";
import type * as Kotlin from "../kotlin/index.js";
import type { ClassSource } from "../program/jdk.js";
import type { Decision } from "./decisions.js";

/** What the passes need to know beside the program, for one profile and release. */
export interface Job {
  readonly profile: Profile;
  /** The profile's own, with `profile` and `release`. */
  readonly variables: ReadonlyMap<string, Value>;
  readonly libraries: ClassSource;
  /** The part of `libraries` that is the JDK. */
  readonly jdk: ClassSource;
  /** The rest of them, if there are any. */
  readonly classpath?: ClassSource;
  readonly log: Log;
  /** Told of each class file that is probably final, so that compressing it can begin. */
  readonly onWritten?: (bytes: Buffer) => void;
  /** There only when the input holds Kotlin. */
  readonly kotlin?: typeof Kotlin;
  /** Shared by all the releases and layers of a profile: one of them is enough to put a variable or a selector to use. */
  readonly used: Set<string | Selector>;
  /** Shared likewise: the decisions that stand, of every pass so far. */
  readonly decisions: Decision[];
}

/** Completes "uses X, ...". */
export function whichIsRemoved({ profile }: Job): string {
  return profile.name === undefined ? "which is removed" : `which profile "${profile.name}" removes`;
}
