export type DanglingPolicy = "error" | "cascade" | "throw";

/** The keys of a profile, as the library and the command line give them. They add to the profile's own. */
export interface Settings {
  /** Text is taken as it is; the command line turns `true` and `3` into a boolean and an integer first. */
  readonly define?: Readonly<Record<string, boolean | number | bigint | string>>;
  readonly remove?: readonly string[];
  readonly stub?: readonly string[];
  readonly empty?: readonly string[];
  readonly hide?: readonly string[];
  readonly deprecate?: readonly string[];
  readonly removeCalls?: readonly string[];
  readonly removeResources?: readonly string[];
  readonly dangling?: DanglingPolicy;
  readonly redirect?: Readonly<Record<string, string>>;
  readonly relocate?: Readonly<Record<string, string>>;
  readonly releases?: readonly number[];
  readonly shrink?: boolean;
  readonly keep?: readonly string[];
  readonly apiOnly?: boolean;
  readonly manifest?: Readonly<Record<string, string>>;
  readonly ignore?: readonly string[];
  /** JARs, folders of classes, `dir/*` or globs. */
  readonly classpath?: readonly string[];
}
