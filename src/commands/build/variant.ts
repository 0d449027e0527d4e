// Runs one profile over the inputs: once for each release and layer, then the checks between them.
import type { Entry } from "../../archive/entry.js";
import { findAttribute } from "../../classfile/attributes.js";
import type { Profile } from "../../config/profile.js";
import type { Value } from "../../config/value.js";
import { fail, type Log } from "../../diagnostics/diagnostic.js";
import { manifestClasspath } from "../../program/classpath.js";
import { allParts, layersOf, type Part } from "../../program/input.js";
import { findJdk, type ClassSource } from "../../program/jdk.js";
import { ROOT_LAYER } from "../../program/layer-paths.js";
import { classesOnPath, openLibraries } from "../../program/libraries.js";
import type { Program } from "../../program/program.js";
import { viewOf, type View } from "../../program/views.js";
import type { Decision } from "../../transform/decisions.js";
import type { Job } from "../../transform/job.js";
import { checkLayers, mismatchesOf } from "../../transform/layers/api.js";
import { checkJdkUse } from "../../transform/layers/jdk-use.js";
import type { Relocation } from "../../transform/relocate/relocate.js";
import { transform } from "../../transform/variant.js";
import { refuseIdleSelectors } from "../check/idle-selectors.js";
import { droppedBy } from "./dropped.js";

/** One layer of the output. */
export interface BuiltLayer {
  readonly layer: number;
  /** The release whose JVM it is for; `ROOT_LAYER` where that is not known. */
  readonly release: number;
  readonly view: View;
  /** What became of each of the view's programs. */
  readonly results: readonly Program[];
}

export interface BuiltVariant {
  readonly profile: Profile;
  readonly layers: readonly BuiltLayer[];
  readonly relocation?: Relocation;
  /** Nested JARs and misplaced class files that the output goes without. */
  readonly dropped: ReadonlySet<Entry>;
}

type Libraries = Pick<Job, "jdk" | "libraries" | "classpath">;

/** What all the profiles of a run share: the parsed inputs, their views, and the libraries read so far. */
export class Workshop {
  private readonly views = new Map<string, View>();
  private readonly sources = new Map<string, Libraries>();

  private constructor(
    readonly parts: readonly Part[],
    private readonly jdk: string | false | undefined,
    private readonly log: Log,
    private readonly kotlin: Job["kotlin"],
  ) {}

  static async open(parts: readonly Part[], jdk: string | false | undefined, log: Log): Promise<Workshop> {
    // A JDK that was named must be one, even if this run never reads it.
    if (jdk) findJdk(jdk);
    const hasKotlin = allParts(parts).some(({ slots }) =>
      slots.some(
        ({ cls }) => cls && findAttribute(cls, "RuntimeVisibleAnnotations") && cls.pool.mayHold("Lkotlin/Metadata;"),
      ),
    );
    return new Workshop(parts, jdk, log, hasKotlin ? await import("../../kotlin/index.js") : undefined);
  }

  /** `decisions` is filled even if the run fails. */
  build(profile: Profile, decisions: Decision[], onWritten?: Job["onWritten"]): BuiltVariant {
    const { log, kotlin } = this;
    if (profile.releases.length > 0 && profile.define.has("release"))
      fail("config", "the variable release cannot be defined together with releases");
    const [lowest = ROOT_LAYER, ...higher] = profile.releases;
    const inherited = profile.releases.length === 1 ? [] : layersOf(this.parts).filter((layer) => layer > lowest);
    const releases = [...new Set([lowest, ...higher, ...inherited])].sort((a, b) => a - b);
    const views = releases.map((release) => this.viewFor(release, profile));
    const { entries: dropped, removals } = droppedBy(profile, this.parts);
    for (const removal of removals) if (!isClassRemoval(removal)) decisions.push(removal);
    const imposed = removals.filter(isClassRemoval);
    const used: Job["used"] = new Set();
    const tasks = views.flatMap(({ programs }, i) => {
      const job = {
        profile,
        variables: variablesOf(profile, releases[i]!),
        ...this.sourcesFor(profile, releases[i]!),
        log,
        kotlin,
        used,
        decisions,
        onWritten,
      };
      return programs.map((program, copy) => ({ program, job, release: releases[i]!, imposed, isCopy: copy > 0 }));
    });
    const { programs, unrelocated, relocation } = transform(tasks);

    const pending = [...programs];
    const layers = views.map((view, i) => ({
      layer: i === 0 ? ROOT_LAYER : releases[i]!,
      release: releases[i]!,
      view,
      results: pending.splice(0, view.programs.length),
    }));
    const variant = { profile, layers, relocation, dropped };
    this.check(
      variant,
      unrelocated.filter((_, i) => !tasks[i]!.isCopy),
    );
    return variant;
  }

  private check({ profile, layers, relocation }: BuiltVariant, unrelocated: readonly Program[]): void {
    if (layers.length === 1 && profile.releases.length === 0) return;
    // A class that is too new for the release that was asked for is never the input's own fault.
    const before = layers.map(({ layer, view }) => ({ release: layer, ...view.programs[0]! }));
    const tolerated = layersOf(this.parts).length > 0 ? mismatchesOf(before, relocation?.className) : new Set<string>();
    checkLayers(
      layers.map(({ release, results }) => ({ release, ...results[0]! })),
      tolerated,
      this.log,
    );
    const { ignore, releases } = profile;
    const classpath = this.classpathOf(profile);
    const jdk = ignore.length > 0 ? findJdk(this.jdk) : undefined;
    if (jdk) refuseIdleSelectors(ignore, this.parts, { jdk, release: jdk.release, classpath });
    layers.forEach(({ release, results }, i) => {
      const options = { jdk: this.jdk, classpath, ignore, unrelocated: unrelocated[i]! };
      if (releases.includes(release)) checkJdkUse(results[0]!, release, options, this.log);
    });
    this.log.stopOnErrors();
  }

  private viewFor(release: number, { manifest }: Profile): View {
    const seen = layersOf(this.parts).findLast((layer) => layer <= release) ?? ROOT_LAYER;
    const key = JSON.stringify([seen, ...manifest]);
    if (!this.views.has(key)) this.views.set(key, viewOf(this.parts, seen, manifest));
    return this.views.get(key)!;
  }

  private classpathOf({ classpath }: Profile): string[] {
    return [...classpath, ...this.parts.flatMap(({ archive, manifest }) => manifestClasspath(archive.path!, manifest))];
  }

  private sourcesFor(profile: Profile, layer: number): Libraries {
    const release = profile.releases.includes(layer) ? layer : undefined;
    const key = JSON.stringify([release, profile.classpath]);
    if (!this.sources.has(key)) {
      const openJdk = (): ClassSource | undefined =>
        findJdk(this.jdk, release)?.classes(release) ?? findJdk(this.jdk)?.classes();
      const classpath = classesOnPath(this.classpathOf(profile), release);
      this.sources.set(key, {
        jdk: openLibraries(openJdk),
        libraries: openLibraries(openJdk, classpath),
        classpath,
      });
    }
    return this.sources.get(key)!;
  }
}

function isClassRemoval({ element }: Decision): boolean {
  return "whole" in element && element.whole === "class";
}

/** An input's own layer between two releases is built with the lower one's `release`. */
function variablesOf({ name, define, releases }: Profile, layer: number): Map<string, Value> {
  const variables = new Map<string, Value>(name === undefined ? define : [["profile", name], ...define]);
  const release = releases.findLast((each) => each <= layer);
  return release === undefined ? variables : variables.set("release", BigInt(release));
}
