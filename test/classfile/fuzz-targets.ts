// What a mutation fuzzer feeds. Each `run` returns or throws a Failure; anything else is a fault.
import { readFileSync } from "node:fs";
import JSZip from "jszip";
import { attributeOf } from "../../src/classfile/attributes.js";
import { enclosingClassOf } from "../../src/classfile/class-file.js";
import { readClass } from "../../src/classfile/class-reader.js";
import { writeClass } from "../../src/classfile/class-writer.js";
import { disassemble } from "../../src/classfile/disassemble.js";
import { simulateFrames } from "../../src/classfile/frame-simulation.js";
import { classesMentionedBy, classesNamedBy, forEachOperand } from "../../src/classfile/references.js";
import { renameInClass } from "../../src/classfile/rename.js";
import { classesInSignature, mapSignature, parseSignature, printSignature } from "../../src/classfile/signatures.js";
import { Failure } from "../../src/diagnostics/diagnostic.js";
import { findJdk } from "../../src/program/jdk.js";
import { meaningOf } from "./meaning.js";
import type { FuzzTarget } from "../fuzz/fuzzer.js";

/** Small classes that between them have most attributes and instructions. */
const JDK_SEEDS = [
  "java/lang/Deprecated",
  "java/lang/constant/ConstantDesc",
  "java/lang/constant/DirectMethodHandleDesc$Kind",
  "java/math/RoundingMode",
  "java/util/Comparator",
  "java/util/Collections$SynchronizedList",
  "java/util/DoubleSummaryStatistics",
  "jdk/net/UnixDomainPrincipal",
];

async function classSeeds(): Promise<Buffer[]> {
  const demo = await JSZip.loadAsync(readFileSync(new URL("../../jars/demo.jar", import.meta.url)));
  const own = await Promise.all(demo.file(/\.class$/).map((file) => file.async("nodebuffer")));
  const jdk = findJdk(undefined);
  if (!jdk) throw new Error("no JDK is at JAVA_HOME or on PATH: npm run setup installs one");
  return [...own, ...JDK_SEEDS.map((name) => jdk.classes()(name)!.pool.bytes)];
}

const moved = (name: string) => `moved/${name}`;

/** All steps run, since a diagnostic from one must not hide a fault in the next. */
const CLASS_STEPS: ((cls: ReturnType<typeof readClass>) => unknown)[] = [
  (cls) => writeClass(cls),
  (cls) => renameInClass(cls.pool, { className: moved, packageName: moved, string: moved }),
  (cls) => [classesMentionedBy(cls.pool), classesNamedBy(cls.pool), enclosingClassOf(cls)],
  (cls) => cls.methods.forEach((method) => forEachOperand(method, () => {})),
  (cls) => cls.methods.map(disassemble),
  (cls) => [meaningOf(cls), writeClass(cls, { recode: true })],
  (cls) => cls.methods.map((method) => attributeOf(method, "Code")).map((code) => code && simulateFrames(code)),
];

function runClass(input: Buffer): void {
  const cls = readClass(input, { entry: "Fuzzed.class" });
  const failures: unknown[] = [];
  for (const step of CLASS_STEPS) {
    try {
      step(cls);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

function runSignature(input: Buffer): void {
  const text = input.toString("latin1");
  const parsed = parseSignature(text);
  if (parsed && printSignature(parsed) !== text) throw new Error(`${text} is printed as ${printSignature(parsed)}`);
  classesInSignature(mapSignature(text, moved));
}

const SIGNATURE_SEEDS = [
  "<K:Ljava/lang/Object;V::Ljava/lang/Comparable<-TV;>;:Ljava/io/Serializable;>La/B<TK;[[I>;La/C<*>;",
  "<X:Ljava/lang/Throwable;>(La/Outer<+[TX;>.Inner<La/D;>.Most;JZ)[TX;^TX;^Ljava/io/IOException;",
  "Ljava/util/Map<Ljava/lang/String;Ljava/util/List<+Ljava/lang/Number;>;>;",
];

export const classTargets: FuzzTarget[] = [
  { name: "class file", seeds: classSeeds, run: runClass, refusals: ["bad-class", "limit"] },
  {
    name: "signature",
    seeds: async () => SIGNATURE_SEEDS.map((text) => Buffer.from(text)),
    run: runSignature,
    refusals: ["bad-class", "limit"],
  },
];
