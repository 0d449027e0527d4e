import { Access, has } from "../../classfile/access.js";
import { attributeOf, findAttribute } from "../../classfile/attributes.js";
import { isVirtual, type ClassFile } from "../../classfile/class-file.js";
import { dotted } from "../../classfile/descriptors.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Program } from "../../program/program.js";
import { providersIn, serviceOf } from "../../program/services.js";
import type { Reason } from "../decisions.js";
import { Draft } from "../draft.js";
import type { Job } from "../job.js";
import { stub } from "../mark/actions.js";
import { lostImplementations, stubLostImplementations } from "../remove/overrides.js";
import { mendDeserialiser } from "../remove/serializable-lambdas.js";
import { rootsOf } from "../roots.js";
import { conventions } from "./conventions.js";
import { Reachability } from "./reachability.js";
import { neededBy } from "./reasons.js";
import { Reflection } from "./reflection.js";

const UNREACHED = { text: "because no root reaches it" };

/** `stripped` are the drafts that made these programs, which still know where `@Keep` was. */
export function shrink(tasks: readonly { program: Program; job: Job }[], stripped: readonly Draft[]): Draft[] {
  const drafts = tasks.map(({ program, job }) => new Draft(program, job));
  const reaches = drafts.map((draft) => new Reachability(draft.hierarchy));
  const reflections = reaches.map((reach, i) => {
    const { program, job } = drafts[i]!;
    const reflection = new Reflection(reach);
    reach.observers.push(conventions(reach), (need) => {
      reflection.observe(need);
      if (job.kotlin && need.kind === "declared")
        for (const member of job.kotlin.keptWith(program, need.element)) reach.expose(member, neededBy(need.decision));
    });
    reach.onIdle = () => reflection.exposeByName();
    addRoots(reach, drafts[i]!, stripped[i]!);
    addProviders(reach, program);
    return reflection;
  });
  if (reaches.every(({ isIdle }) => isIdle)) {
    fail(
      "no-roots",
      "shrinking would leave nothing: the input has no main class, agent or service provider, and nothing is kept",
      { help: "name what must stay with --keep or @Keep" },
    );
  }
  reaches.forEach(addLibraryParents);
  reachTogether(reaches);
  reflections[0]!.report(drafts[0]!.job.log);
  drafts.forEach((draft, i) => removeUnreached(draft, reaches[i]!));
  return drafts;
}

function addRoots(reach: Reachability, draft: Draft, stripped: Draft): void {
  for (const { element, because, withMembers } of rootsOf(stripped.program, stripped.hierarchy, draft.job)) {
    const reason = { text: because };
    if (!("whole" in element)) {
      reach.expose(draft.own(element), reason);
      continue;
    }
    reach.needClass("initialised", element.name, reason);
    const cls = withMembers ? draft.program.classes.get(element.name) : undefined;
    if (!cls) continue;
    exposeApi(reach, cls, reason);
    for (const member of draft.job.kotlin?.keptApi(draft.program, cls) ?? []) reach.expose(member, reason);
  }
}

/** Code out of sight may extend the class, and use what it inherits. */
function exposeApi(reach: Reachability, cls: ClassFile, reason: Reason): void {
  reach.needClass("instantiated", cls.name, reason);
  for (const member of reach.hierarchy.lineage(cls.name).flatMap(({ members }) => members)) {
    if (has(member, Access.public | Access.protected) && (member.name !== "<init>" || member.owner === cls.name))
      reach.expose(member, reason);
  }
}

/** A library's class that extends one of the program's may use all that it inherits. */
function addLibraryParents(reach: Reachability): void {
  for (const [name, heirs] of reach.hierarchy.libraryHeirs) {
    const parent = reach.hierarchy.classes.get(name)!;
    const reason = { text: `for its subtype ${dotted(heirs[0]!.name)} on the classpath` };
    reach.needClass("instantiated", name, reason);
    for (const member of parent.members) if (!has(member, Access.private)) reach.expose(member, reason);
  }
}

function addProviders(reach: Reachability, { resources, modules, classes }: Program): void {
  const declared = modules.flatMap((module) => attributeOf(module, "Module") ?? []);
  const listed = resources.flatMap((resource) => {
    const service = serviceOf(resource.path);
    return service === undefined ? [] : { service, providers: providersIn(resource.read()) };
  });
  for (const { service, providers } of [...listed, ...declared.flatMap(({ provides }) => provides)]) {
    const reason = { text: `as a provider of ${dotted(service)}` };
    for (const cls of providers.flatMap((name) => classes.get(name) ?? [])) {
      reach.needClass("named", cls.name, reason);
      for (const member of [
        cls.member("<init>", "()V"),
        ...cls.membersNamed("provider").filter((each) => has(each, Access.static)),
      ])
        reach.expose(member, reason);
    }
    const asService = { text: `for the service ${dotted(service)}` };
    reach.needClass("named", service, asService);
    for (const method of reach.hierarchy.lineage(service).flatMap(({ methods }) => methods)) {
      if (isVirtual(method) && has(method, Access.public)) reach.needMember("called", method, asService);
    }
  }
  for (const module of modules) {
    const main = classes.get(attributeOf(module, "ModuleMainClass") ?? "");
    for (const method of main?.membersNamed("main") ?? []) reach.expose(method, { text: "as the module's main class" });
  }
}

/** What one layer needs, all keep: a JAR's layers must have the same API. */
function reachTogether(reaches: readonly Reachability[]): void {
  for (const reach of reaches) {
    for (const other of reaches) if (other !== reach) reach.observers.push((need) => other.adopt(need));
  }
  while (!reaches.every(({ isIdle }) => isIdle)) for (const reach of reaches) reach.run();
}

function removeUnreached(draft: Draft, reach: Reachability): void {
  const classes = [...draft.program.classes.values()];
  for (const cls of classes) {
    if (!reach.has("named", cls)) {
      draft.removeClass(cls.name, UNREACHED);
      continue;
    }
    for (const member of cls.members) {
      if (reach.has("runs", member)) continue;
      if (!reach.has("declared", member)) draft.removeMember(member, UNREACHED);
      else if (findAttribute(member, "Code"))
        stub(draft, member, { text: "because calls name it, but no instance runs it" });
    }
  }
  // A class that is only named must still implement what its supertypes declare.
  stubLostImplementations(draft, lostImplementations(draft));
  for (const cls of classes) if (!draft.removedClasses.has(cls.name)) mendDeserialiser(draft, cls);
  for (const decision of reach.decisions) draft.job.decisions.push(decision);
}
