// One profile's passes, in order, over every program that the inputs hold: one for each release, layer and hidden copy.
import { Access, has } from "../classfile/access.js";
import { isSynthetic } from "../classfile/class-file.js";
import type { Selector } from "../config/selector.js";
import { didYouMean } from "../diagnostics/nearest.js";
import { Hierarchy } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import { apiOnly } from "./api-only.js";
import { keyOf, type Decision } from "./decisions.js";
import type { Draft } from "./draft.js";
import type { Job } from "./job.js";
import { mendBufferCalls } from "./layers/buffers.js";
import { withReadableModules } from "./layers/module-version.js";
import { reportLeftovers } from "./leftovers.js";
import { reportRemovedParents } from "./library-heirs.js";
import { helpForUnmatched } from "./mark/selection.js";
import { rewrite } from "./mend/rewrite.js";
import { relocate, type Relocation } from "./relocate/relocate.js";
import { isGeneratedClass } from "./remove/belongings.js";
import { shrink } from "./shrink/shrink.js";
import { decide } from "./strip.js";

export interface Task {
  readonly program: Program;
  readonly job: Job;
  /** That of the JVM which sees the program, or 0 where it is not known. */
  readonly release: number;
  /** Classes that go whatever the program says. */
  readonly imposed: readonly Decision[];
  /** It puts hidden copies of classes in the place of those that the JVM loads. */
  readonly isCopy: boolean;
}

export interface Transformed {
  /** One for each task. */
  readonly programs: readonly Program[];
  /** The same, before `relocate` and `api-only`. */
  readonly unrelocated: readonly Program[];
  readonly relocation?: Relocation;
}

export function transform(tasks: readonly Task[]): Transformed {
  const { job } = tasks[0]!;
  const { profile, log } = job;
  const drafts = decideTogether(tasks);
  reportUnused(tasks[0]!);
  let programs = apply(drafts);
  if (profile.shrink)
    programs = apply(
      shrink(
        tasks.map((task, i) => ({ ...task, program: programs[i]! })),
        drafts,
      ),
      true,
    );
  const [lowest] = profile.releases;
  if (lowest !== undefined) {
    programs = programs.map((program) => mendBufferCalls(program, lowest));
    programs = withReadableModules(
      programs,
      tasks.map(({ release }) => release),
    );
  }
  const unrelocated = programs;
  const relocation = profile.relocate.size > 0 ? relocate(programs, job) : undefined;
  programs = relocation?.programs ?? programs;
  if (profile.apiOnly) programs = programs.map((program) => apiOnly(program, job));
  log.stopOnErrors();
  return { programs, unrelocated, relocation };
}

function apply(drafts: readonly Draft[], shrinking = false): Program[] {
  const record = (draft: Draft): void => {
    for (const decision of draft.decisions) if (draft.stands(decision)) draft.job.decisions.push(decision);
  };
  return drafts.map((draft) => {
    try {
      draft.job.log.stopOnErrors();
      const result = rewrite(draft, { shrinking });
      reportRemovedParents(draft, result);
      reportLeftovers(draft, result);
      return result;
    } finally {
      // `why` explains a failed run too.
      record(draft);
    }
  });
}

/**
 * A JAR cannot lack a class in one layer that it has in the layer below, nor have another API there, and no hidden copy
 * may keep what is removed. So programs that were given the same variables pass such removals on until they agree.
 */
function decideTogether(tasks: readonly Task[]): Draft[] {
  const inherited = tasks.map(() => new Map<string, Decision>());
  const drafts = tasks.map(({ program, job, imposed }) => decide(program, job, imposed));
  for (let changed = tasks.length > 1; changed;) {
    changed = false;
    tasks.forEach((task, i) => {
      const count = inherited[i]!.size;
      const sources = drafts.filter(
        (draft, j) => j !== i && !tasks[j]!.isCopy && haveSameVariables(draft.job, task.job),
      );
      for (const source of sources) {
        for (const decision of source.decisions)
          if (mustFollow(source, decision, drafts[i]!, task.isCopy))
            inherited[i]!.set(keyOf(decision.element), decision);
      }
      if (inherited[i]!.size === count) return;
      drafts[i] = decide(task.program, task.job, [...task.imposed, ...inherited[i]!.values()]);
      changed = true;
    });
  }
  return drafts;
}

/** Only `release` can differ, which makes no difference while nothing reads it. */
function haveSameVariables(a: Job, b: Job): boolean {
  return !a.used.has("release") || a.variables.get("release") === b.variables.get("release");
}

function mustFollow(source: Draft, decision: Decision, draft: Draft, isCopy: boolean): boolean {
  const { element, action } = decision;
  if (action !== "removed" || !source.stands(decision)) return false;
  if ("whole" in element) {
    if (element.whole !== "class") return false;
    // Code, service files and descriptors may name a class that only another layer holds.
    const cls = draft.program.classes.get(element.name) ?? source.program.classes.get(element.name);
    return cls !== undefined && !isGeneratedClass(cls) && !draft.removedClasses.has(cls.name);
  }
  const member = draft.own(element);
  if (!member || draft.isRemoved(member) || member.name === "<clinit>") return false;
  return isCopy ? !isSynthetic(member) : has(member, Access.public | Access.protected) && !member.name.includes("$");
}

function reportUnused({ program, job }: Task): void {
  const { profile, used, log } = job;
  const lists: Record<string, readonly Selector[]> = {
    remove: profile.remove,
    stub: profile.stub,
    empty: profile.empty,
    hide: profile.hide,
    deprecate: profile.deprecate,
    keep: profile.keep,
    "remove-calls": profile.removeCalls,
    redirect: profile.redirect.map(({ from }) => from),
  };
  for (const [key, selectors] of Object.entries(lists)) {
    for (const selector of selectors.filter((each) => !each.optional && !used.has(each))) {
      const help = helpForUnmatched(new Hierarchy(program.classes, job.libraries), selector);
      log.report("selector", `${key} ${selector.text} matches nothing`, { place: selector.place, help });
    }
  }
  const read = [...used].filter((name) => typeof name === "string");
  for (const name of profile.define.keys()) {
    if (used.has(name) || name === "profile" || name === "release") continue;
    log.report("unused-variable", `nothing reads the variable ${name}`, { help: didYouMean(name, read) });
  }
}
