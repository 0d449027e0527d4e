// `@Replaces`. It runs before anything is decided, so every other pass sees the program as if it had been written so.
import { findAnnotation } from "../../classfile/attributes.js";
import type { ClassFile, Member } from "../../classfile/class-file.js";
import type { Scope } from "../../config/condition.js";
import { groupBy } from "../../program/multimap.js";
import type { Program } from "../../program/program.js";
import type { Job } from "../job.js";
import { actionOf, holds } from "../mark/mark.js";
import { describeMarker, markersIn, placeOfMarker, type Marker } from "../mark/markers.js";
import { swapClasses, targetClassOf, type ClassSwap } from "./classes.js";
import { swapMethods, targetMethodOf, type MethodSwap } from "./methods.js";

export interface Replaced {
  readonly program: Program;
  readonly methods: readonly MethodSwap[];
  readonly classes: readonly ClassSwap[];
}

export function replace(program: Program, scope: Scope, job: Job): Replaced {
  const choose = <T extends ClassFile | Member>(
    markers: readonly Marker[],
    targetOf: (marker: Marker) => T | undefined,
  ): { marker: Marker; target: T }[] => {
    const holding = markers.flatMap((marker) => {
      const target = targetOf(marker);
      return holds(marker, scope, job.log) && target && !isRemovedByWhen(marker, scope, job) ? { marker, target } : [];
    });
    for (const [first, rival] of groupBy(holding, ({ target }) => target).values()) {
      if (!rival) continue;
      job.log.report("replaces", `${describeMarker(first!.marker)} and ${describeMarker(rival.marker)} both hold`, {
        place: placeOfMarker(rival.marker),
        help: "make the conditions exclude each other",
      });
    }
    job.log.stopOnErrors();
    return holding;
  };
  const onMethods = markersIn(program, "Replaces").filter(
    ({ member }) => member && !job.kotlin?.isTwin(program, member),
  );
  const methods = choose(onMethods, (marker) => targetMethodOf(marker, job)).map((swap) => ({
    ...swap,
    replacement: swap.marker.member!,
  }));
  const swapped = swapMethods(program, methods, job);
  const onClasses = markersIn(swapped, "Replaces").filter(({ member }) => !member);
  const classes = choose(onClasses, (marker) => targetClassOf(swapped, marker, job));
  return { program: swapClasses(swapped, classes, job), methods, classes };
}

function isRemovedByWhen({ cls, member }: Marker, scope: Scope, { log }: Job): boolean {
  const annotation = findAnnotation(member ?? cls, "Ljstrip/When;");
  const marker = annotation && { annotation, cls, member };
  return marker !== undefined && actionOf(marker) === "remove" && !holds(marker, scope, log);
}
