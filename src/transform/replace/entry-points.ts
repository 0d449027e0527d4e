// A replaced class may also be used from outside the code: by a manifest, a service file or a rule that keeps it.
import { dotted, javaMember } from "../../classfile/descriptors.js";
import type { Hierarchy } from "../../program/hierarchy.js";
import { providersIn, serviceOf } from "../../program/services.js";
import type { Draft } from "../draft.js";
import { describeMarker, placeOfMarker } from "../mark/markers.js";
import { rootsOf } from "../roots.js";
import type { ClassSwap } from "./classes.js";
import { isInFamily } from "./renaming.js";

export function reportLostEntryPoints(draft: Draft, before: Hierarchy, { marker, target }: ClassSwap): void {
  const { program, hierarchy, job } = draft;
  const refuse = (code: "lost-root" | "replaces", problem: string): void =>
    job.log.report(code, `${describeMarker(marker)} does not fit: ${problem}`, { place: placeOfMarker(marker) });
  for (const { element, because, throughClass } of rootsOf({ ...program, classes: before.classes }, before, job)) {
    if ("whole" in element || throughClass || !isInFamily(element.owner, target.name)) continue;
    if (!hierarchy.lineage(element.owner).some((cls) => cls.member(element.name, element.descriptor)))
      refuse("lost-root", `it lacks ${javaMember(element)}, which is kept ${because}`);
  }
  for (const { attribute, className } of program.launchers) {
    if (isInFamily(className, marker.cls.name))
      refuse("lost-root", `the manifest's ${attribute} names it, and not ${dotted(target.name)}`);
  }
  for (const resource of program.resources) {
    const service = serviceOf(resource.path);
    if (service === undefined || !providersIn(resource.read()).includes(target.name)) continue;
    if (before.isSubtype(target.name, service) && !hierarchy.isSubtype(target.name, service))
      refuse(
        "replaces",
        `${resource.path} lists ${dotted(target.name)}, which would no longer be a ${dotted(service)}`,
      );
  }
}
