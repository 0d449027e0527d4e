// The classes that a program uses and does not hold: those of the JDK and of the classpath.
import { Access } from "../classfile/access.js";
import { ClassFile } from "../classfile/class-file.js";
import { hasClassMagic, readClass } from "../classfile/class-reader.js";
import { OBJECT } from "../classfile/descriptors.js";
import { Pool } from "../classfile/pool.js";
import { openClasspath, type ClasspathItem } from "./classpath.js";
import { remembering, type ClassSource } from "./jdk.js";
import { isMultiRelease, splitLayer } from "./layer-paths.js";

/** Looks in the JDK first, as the JVM does. Nothing is opened until a class is asked for. */
export function openLibraries(jdk: () => ClassSource | undefined, classpath?: ClassSource): ClassSource {
  let platform: ClassSource | undefined;
  return remembering((name) => (platform ??= jdk() ?? builtIn)(name) ?? classpath?.(name));
}

/** Undefined for an empty classpath. */
export function classesOnPath(classpath: readonly string[], release = Infinity): ClassSource | undefined {
  if (classpath.length === 0) return undefined;
  let sources: ClassSource[] | undefined;
  return remembering((name) => {
    sources ??= openClasspath(classpath).map((item) => classesOfItem(item, release));
    return sources.reduce<ClassFile | undefined>((first, source) => first ?? source(name), undefined);
  });
}

function classesOfItem({ file, index, manifest }: ClasspathItem, release: number): ClassSource {
  const layered = isMultiRelease(manifest);
  const versioned = new Map<string, string>();
  const layers = layered ? [...index.names()].map((entry) => ({ entry, ...splitLayer(entry) })) : [];
  for (const { entry, layer, path } of layers.sort((a, b) => a.layer - b.layer))
    if (layer > 0 && layer <= release) versioned.set(path, entry);
  return (name) => {
    const entry = versioned.get(`${name}.class`) ?? `${name}.class`;
    const bytes = index.read(entry);
    const cls = bytes && hasClassMagic(bytes) ? readClass(bytes, { file, entry }) : undefined;
    return cls?.name === name ? cls : undefined;
  };
}

const OBJECT_METHODS = [
  [Access.public, "<init>", "()V"],
  [Access.public, "equals", "(Ljava/lang/Object;)Z"],
  [Access.public, "hashCode", "()I"],
  [Access.public, "toString", "()Ljava/lang/String;"],
  [Access.protected, "clone", "()Ljava/lang/Object;"],
  [Access.protected, "finalize", "()V"],
  [Access.public | Access.final, "getClass", "()Ljava/lang/Class;"],
  [Access.public | Access.final, "notify", "()V"],
  [Access.public | Access.final, "notifyAll", "()V"],
  [Access.public | Access.final, "wait", "()V"],
  [Access.public | Access.final, "wait", "(J)V"],
  [Access.public | Access.final, "wait", "(JI)V"],
] as const;

export function isObjectMethod(name: string, descriptor: string): boolean {
  return OBJECT_METHODS.some((method) => method[1] === name && method[2] === descriptor);
}

/** What the language itself fixes, for a machine without a JDK. */
function builtIn(name: string): ClassFile | undefined {
  const isObject = name === OBJECT;
  if (!isObject && name !== "java/io/Serializable" && name !== "java/lang/Cloneable") return undefined;
  const methods = isObject
    ? OBJECT_METHODS.map(([access, name, descriptor]) => ({ owner: OBJECT, access, name, descriptor, attributes: [] }))
    : [];
  const access = Access.public | (isObject ? 0 : Access.interface | Access.abstract);
  const header = { minor: 0, major: 45, access, name, superName: isObject ? undefined : OBJECT, interfaces: [] };
  return new ClassFile(header, { fields: [], methods, attributes: [] }, new Pool(Buffer.alloc(10), {}), false);
}
