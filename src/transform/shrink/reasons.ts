// Shrinking has a reason for everything that it keeps, and only `why` reads a few, so they are worded when asked for.
import { describe, type Decision, type Element, type Reason } from "../decisions.js";

export class Because implements Reason {
  constructor(
    readonly cause: Decision,
    private readonly word: (cause: Decision) => string,
  ) {}

  get text(): string {
    return this.word(this.cause);
  }
}

export class Kept implements Decision {
  readonly action = "kept";
  /** A bit for each way in which the element is needed. */
  needs = 0;
  /** It is a method that runs, and loads what may name a class. The others are spared a search for reflection. */
  loadsNames = false;

  constructor(
    readonly element: Element,
    private readonly reason: Reason,
  ) {}

  get text(): string {
    return this.reason.text;
  }

  get cause(): Decision | undefined {
    return this.reason.cause;
  }
}

const needsIt = ({ element }: Decision): string => `because ${describe(element)} needs it`;

export function neededBy(cause: Decision): Reason {
  return new Because(cause, needsIt);
}
