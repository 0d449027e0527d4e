import type { ClassFile } from "../classfile/class-file.js";
import type { Place } from "../diagnostics/diagnostic.js";

/** An entry that is not a class. An empty folder is one too, with a path that ends in a slash. */
export interface Resource {
  /** The entry that it came from. Edited and moved copies share this very object. */
  readonly origin: Place;
  /** As a class loader names it: without its layer, or `WEB-INF/classes/`. */
  readonly path: string;
  /** False for what a WAR or a Spring Boot JAR holds beside its classes. */
  readonly onClassPath: boolean;
  /** Not searched for names: it is too large, or is an index or a signature, which packing mends or drops. */
  readonly unsearched: boolean;
  readonly edited: boolean;
  read(): Buffer;
}

/** A class that a manifest names for the JVM or a launcher to start. */
export interface Launcher {
  readonly attribute: string;
  readonly className: string;
}

/** Everything that one JVM sees of the inputs. A pass takes one and returns another. */
export interface Program {
  readonly classes: ReadonlyMap<string, ClassFile>;
  /** Each `module-info`. They share that name, so they are kept apart. */
  readonly modules: readonly ClassFile[];
  readonly resources: readonly Resource[];
  readonly launchers: readonly Launcher[];
}

export function withBytes(resource: Resource, bytes: Buffer): Resource {
  return { ...resource, edited: true, read: () => bytes };
}

/** The program with each class mapped, or left out where `map` gives undefined. */
export function mapClasses(program: Program, map: (cls: ClassFile) => ClassFile | undefined): Program {
  const classes = new Map<string, ClassFile>();
  let changed = false;
  program.classes.forEach((cls) => {
    const mapped = map(cls);
    if (mapped) classes.set(mapped.name, mapped);
    changed ||= mapped !== cls;
  });
  // What is known of a map of classes is kept by its identity.
  return changed ? { ...program, classes } : program;
}

/** The manifest attributes that name a class to start, with the methods that are called on it. */
export const LAUNCHER_METHODS: ReadonlyMap<string, string> = new Map([
  ["Main-Class", "main"],
  ["Start-Class", "main"],
  ["Premain-Class", "premain"],
  ["Agent-Class", "agentmain"],
  ["Launcher-Agent-Class", "agentmain"],
]);
