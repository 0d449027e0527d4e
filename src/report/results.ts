import type { Diagnostic, ExitCode } from "../diagnostics/diagnostic.js";

/** What every command returns. A user's mistake is a diagnostic here, never an exception. */
export interface Result {
  /** What the command line exits with: 0 done, 1 cannot be transformed or does not link, 2 bad usage or input. */
  readonly exitCode: ExitCode;
  readonly diagnostics: readonly Diagnostic[];
}

export type ElementKind = "package" | "class" | "field" | "method" | "resource";

export type ChangeAction =
  "removed" | "stubbed" | "emptied" | "hidden" | "deprecated" | "set" | "rewritten" | "replaced" | "relocated";

export interface Change {
  readonly kind: ElementKind;
  /** As a selector spells it (`com.acme.Foo#bar(int)`), or a resource's path. */
  readonly element: string;
  readonly action: ChangeAction;
  /** Completes "<element> <action>", such as `by @When("pro") on com.acme.Billing`. */
  readonly reason: string;
  /** The index, in the same list, of the change that led to this one. Following it ends at a marker or an option. */
  readonly cause?: number;
  /** The input only refers to the element, so it is the references that changed. */
  readonly external?: true;
}

export interface Output {
  readonly input: string;
  readonly path: string;
  /** Sizes on disk. */
  readonly bytesBefore: number;
  readonly bytesAfter: number;
}

/** Uncompressed bytes under one of the input's packages or resource folders (dotted; "" is the root). */
export interface PackageSize {
  readonly name: string;
  readonly bytesBefore: number;
  readonly bytesAfter: number;
}

export interface Variant {
  readonly profile?: string;
  readonly outputs: readonly Output[];
  /** The members of a removed class are not listed. */
  readonly changes: readonly Change[];
  readonly packages: readonly PackageSize[];
}

export interface BuildResult extends Result {
  /** Empty when the run failed. */
  readonly variants: readonly Variant[];
  /** False after a failure or a dry run. */
  readonly written: boolean;
}

export interface CheckResult extends Result {
  readonly classesChecked: number;
  /** The Java release that the JDK's API was read for. */
  readonly release?: number;
}

export interface MergeResult extends Result {
  readonly output?: {
    readonly path: string;
    readonly bytes: number;
    readonly entries: number;
    readonly layers: readonly number[];
  };
}

export interface Explanation {
  readonly profile?: string;
  readonly element: string;
  /** From the element's own fate down to the marker, option or root. */
  readonly chain: readonly {
    readonly element: string;
    readonly action: ChangeAction | "kept";
    readonly reason: string;
  }[];
}

export interface WhyResult extends Result {
  readonly explanations: readonly Explanation[];
}

export interface Difference {
  readonly kind: ElementKind;
  readonly element: string;
  readonly change: "added" | "removed" | "changed";
  /** For a changed element, what differs: "code", "modifiers", "annotations" and so on. */
  readonly aspects: readonly string[];
  /** The multi-release layer that it is in, if any. */
  readonly release?: number;
}

export interface DiffResult extends Result {
  readonly differences: readonly Difference[];
}

export interface InspectedMember {
  readonly declaration: string;
  /** Disassembled code, a line each. */
  readonly code: readonly string[];
}

export interface InspectedClass {
  readonly declaration: string;
  readonly entry: string;
  readonly members: readonly InspectedMember[];
}

export interface InspectResult extends Result {
  readonly classCount: number;
  readonly resourceCount: number;
  readonly versions: readonly { readonly major: number; readonly release: number; readonly classes: number }[];
  readonly layers: readonly { readonly release: number; readonly entries: number }[];
  /** Each `@When`, `@Replaces` and `@Keep`, spelt as in source. */
  readonly markers: readonly { readonly element: string; readonly marker: string }[];
  readonly flags: readonly { readonly element: string; readonly variable: string; readonly type: string }[];
  /** The build variables that conditions and flags read, each with a value of the type that its uses suggest. */
  readonly variables: readonly { readonly name: string; readonly example: boolean | number | string }[];
  /** What the selector selects; empty without one. */
  readonly classes: readonly InspectedClass[];
}
