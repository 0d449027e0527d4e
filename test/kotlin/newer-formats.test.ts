// What Kotlin 1.3 does not write. The classes are Java shaped as later compilers shape theirs, and the messages are
// spelt out by field number, apart from the schema under test.
import { BinaryWriter, WireType } from "@protobuf-ts/runtime";
import { describe, expect, test } from "vitest";
import { Access } from "../../src/classfile/access.js";
import { withAttribute } from "../../src/classfile/attributes.js";
import type { ClassFile, Member } from "../../src/classfile/class-file.js";
import { settle } from "../../src/classfile/class-writer.js";
import { intConstant } from "../../src/classfile/constants.js";
import type { NameMap } from "../../src/classfile/rename.js";
import { Log } from "../../src/diagnostics/diagnostic.js";
import { bytesOfStrings, stringsOfBytes } from "../../src/kotlin/format/bit-encoding.js";
import { headerOf, withElements } from "../../src/kotlin/format/header.js";
import { decodeMetadata, encodeMetadata } from "../../src/kotlin/format/metadata.js";
import { readModuleFile } from "../../src/kotlin/format/module-file.js";
import { readStringTable } from "../../src/kotlin/format/string-table.js";
import { markedBy, mendMetadata, relocateMetadata, twinsOf } from "../../src/kotlin/index.js";
import { kotlinClassOf } from "../../src/kotlin/reading.js";
import { mapClasses, type Program } from "../../src/program/program.js";
import { compile } from "../support/java.js";
import { programOf, type Files } from "./support.js";

type Field = [number, number | string | Buffer | Field[]];

function message(fields: Field[]): Buffer {
  const writer = new BinaryWriter();
  for (const [number, value] of fields) {
    if (typeof value === "number") writer.tag(number, WireType.Varint).int32(value);
    else writer.tag(number, WireType.LengthDelimited).bytes(Array.isArray(value) ? message(value) : Buffer.from(value));
  }
  return Buffer.from(writer.finish());
}

/** Builds `d1` and `d2`. A string spelt as a class's descriptor after a `#` is a class id. */
function data(build: (string: (text: string) => number) => Field[]) {
  const strings: string[] = [];
  const body = message(build((text) => (strings.includes(text) ? strings.indexOf(text) : strings.push(text) - 1)));
  const records = message(strings.map((text): Field => [1, text.startsWith("#") ? [[3, 2]] : []]));
  const bytes = Buffer.concat([new BinaryWriter().bytes(records).finish(), body]);
  return { kind: 1, d1: [`\0${bytes.toString("latin1")}`], d2: strings.map((text) => text.replace(/^#/, "")) };
}

const compiled = programOf(
  compile({
    "p/Shop.java": `package p;
      public class Shop {
        private int price;
        public int getPrice() { return price; }
        public void setPrice(int price) { this.price = price; }
        public static void getPrice$annotations() {}
        public void sell(Till till, int count) {}
        public void stock(java.util.List<Paid> items) {}
      }`,
    "p/Till.java": "package p; public class Till {}",
    "p/Paid.java": "package p; public class Paid extends Till {}",
    "p/Api.java": `package p;
      public interface Api {
        default int call(int n) { return n; }
        static int access$call$jd(Api self, int n) { return self.call(n); }
        static int call$default(Api self, int n, int mask, Object marker) { return self.call(n); }
        final class DefaultImpls { public static int call(Api self, int n) { return Api.access$call$jd(self, n); } }
      }`,
  }) as Files,
);

// prettier-ignore
const shop = (extra: (string: (text: string) => number) => Field[] = () => []) => data((s) => {
  const type = (name: string, ...rest: Field[]): Field[] => [[6, s(`#L${name};`)], ...rest];
  const signature = (name: string, descriptor: string): Field[] => [[1, s(name)], [2, s(descriptor)]];
  const [int, unit, till, list] = [0, 1, 2, 4];
  return [
    [3, s("#Lp/Shop;")],
    [10, [[2, s("price")], [9, int], [11, 1798], [100, [
      [1, []], [2, signature("getPrice$annotations", "()V")], [3, signature("getPrice", "()I")], [4, signature("setPrice", "(I)V")],
    ]]]],
    [9, [[2, s("sell")], [7, unit], [11, Buffer.from([till])], [6, [[2, s("count")], [5, int]]], [100, [[2, s("(Lp/Till;I)V")]]]]],
    [9, [[2, s("stock")], [7, unit], [6, [[2, s("items")], [5, list]]],
      [12, [[1, s("#Ljstrip/When;")], [2, [[1, s("value")], [2, [[1, 8], [5, s("condition")]]]]]]]]],
    [30, [
      [1, type("kotlin/Int")], [1, type("kotlin/Unit")], [1, type("p/Till")], [1, type("p/Paid")],
      [1, type("kotlin/collections/List", [2, [[3, 3]]])], [2, 3],
    ]],
    ...extra(s),
  ];
});

function programWith({ d1, d2 }: { d1: string[]; d2: string[] }, version = [2, 1, 0], name = "p/Shop"): Program {
  const mv = { tag: "[", values: version.map((n) => ({ tag: "I", constant: intConstant(n) }) as const) } as const;
  const annotation = withElements({ type: "Lkotlin/Metadata;", elements: [{ name: "mv", value: mv }] }, { d1, d2 });
  const asKotlin = (cls: ClassFile) =>
    cls.with({
      attributes: withAttribute(cls.attributes, "RuntimeVisibleAnnotations", [annotation]),
      methods: cls.methods.map((m) => (m.name.includes("$") ? { ...m, access: m.access | Access.synthetic } : m)),
    });
  return mapClasses(compiled, (cls) => (cls.name === name ? settle(asKotlin(cls)) : cls));
}

function without(before: Program, ...names: string[]) {
  const stays = ({ name }: { name: string }) => !names.includes(name);
  const after = mapClasses(before, (cls) =>
    stays(cls) ? cls.with({ methods: cls.methods.filter(stays), fields: cls.fields.filter(stays) }) : undefined,
  );
  const log = new Log();
  const cls = mendMetadata(before, after, log).classes.get("p/Shop")!;
  return {
    header: headerOf(cls)!,
    declared: kotlinClassOf(cls)!,
    warnings: log.sorted().map(({ message }) => message),
  };
}

const memberOf = (program: Program, owner: string, name: string) => program.classes.get(owner)!.membersNamed(name)[0];
const namesOf = (members: Member[]) => members.map(({ owner, name }) => `${owner} ${name}`).sort();
const PRICE = ["p/Shop getPrice", "p/Shop price", "p/Shop setPrice"];

describe("Kotlin 1.4 to 2.x", () => {
  test("a marker on getX$annotations reaches the field and the accessors", () => {
    const program = programWith(shop());
    expect(namesOf(markedBy(program, memberOf(program, "p/Shop", "getPrice$annotations")))).toEqual(PRICE);
    expect(markedBy(program, memberOf(program, "p/Shop", "getPrice"))).toEqual([]);
  });

  test("a function with a context receiver goes with its types, though they are in a type table", () => {
    const { header, declared, warnings } = without(programWith(shop()), "sell");
    expect(declared.functions.map(({ name }) => name)).toEqual(["stock"]);
    expect(header.d2.filter((text) => /sell|count|Till/.test(text))).toEqual([]);
    expect(warnings).toEqual([]);
  });

  test("a removed type argument from the table becomes its superclass, and stays nullable", () => {
    const { header, declared } = without(programWith(shop()), "p/Paid");
    const [argument] = declared.functions[1].parameters[0].type!.arguments;
    expect(argument.type).toMatchObject({ classId: "p/Till", nullable: 1 });
    expect(header.d2).not.toContain("Lp/Paid;");
  });

  test("jstrip's markers leave the annotations that the metadata holds", () => {
    expect(shop().d2).toContain("condition");
    expect(without(programWith(shop()), "sell").header.d2).not.toContain("condition");
  });

  test("a default method's compatibility bridges are its twins", () => {
    // prettier-ignore
    const api = data((s) => [[1, 102], [3, s("#Lp/Api;")], [9, [[2, s("call")], [100, [[2, s("(I)I")]]]]]]);
    const program = programWith(api, [2, 2, 0], "p/Api");
    expect(namesOf(twinsOf(program, memberOf(program, "p/Api", "call")))).toEqual([
      "p/Api access$call$jd",
      "p/Api call$default",
      "p/Api$DefaultImpls call",
    ]);
  });

  test("a module file keeps its flags, its unknown fields and the parts that @JvmPackageName moved", () => {
    const head = Buffer.from([0, 0, 0, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1]);
    const byte = (n: number) => Buffer.from([n]);
    // prettier-ignore
    const bytes = (...parts: Field[]) => Buffer.concat([head, message([
      [1, [[1, "a.b"], ...parts, [4, "All"], [5, "All__NewKt"], [6, byte(0)], [7, byte(1)]]], [3, "a.b.jdk8"], [16, "optional"],
    ])]);
    const file = readModuleFile(bytes([2, "OneKt"]));
    expect(file.parts).toEqual([
      { kotlinPackage: "a/b", className: "a/b/OneKt" },
      { kotlinPackage: "a/b", className: "a/b/jdk8/All__NewKt", facade: "a/b/jdk8/All" },
    ]);
    expect(file.write(file.parts.slice(1))).toEqual(bytes());
  });
});

describe("unknown fields", () => {
  test("survive, and a string that they may use keeps its index", () => {
    const input = shop((s) => [[9000, s("plugin")]]);
    const { header, declared, warnings } = without(programWith(input), "price", "getPrice", "setPrice");
    expect(declared.unknown).toMatchObject([{ number: 9000 }]);
    expect(header.d2.indexOf("plugin")).toBe(input.d2.indexOf("plugin"));
    expect(header.d2).not.toContain("price");
    expect(warnings).toEqual([]);
  });

  test("that may use a removed name keep it, with a warning", () => {
    const { declared, warnings } = without(programWith(shop((s) => [[18000, s("sell")]])), "sell");
    expect(declared.functions.map(({ name }) => name)).toEqual(["stock"]);
    expect(warnings).toEqual(['the Kotlin metadata of p.Shop still holds "sell"']);
  });
});

describe("metadata that cannot be edited", () => {
  const cutShort = { d1: [shop().d1[0].slice(0, -9)], d2: shop().d2.map((text) => text.replace("jstrip/", "p/")) };

  test("a newer version is left as it is, with a warning that names the class", () => {
    const { header, warnings } = without(programWith(shop(), [3, 0, 0]), "sell");
    expect(header.d2).toEqual(shop().d2);
    expect(warnings).toEqual(["the Kotlin metadata of p.Shop has version 3.0.0, which is newer than jstrip can edit"]);
  });

  test("so is a damaged message, but only if its class changes", () => {
    expect(without(programWith(cutShort), "sell").warnings).toEqual([
      "the Kotlin metadata of p.Shop does not parse: it is cut short or garbled",
    ]);
    expect(without(programWith(cutShort), "p/Api").warnings).toEqual([]);
  });

  test("a marker on a property still applies, by name", () => {
    const program = programWith(cutShort);
    expect(namesOf(markedBy(program, memberOf(program, "p/Shop", "getPrice$annotations")))).toEqual(PRICE);
  });

  test("a type that contains itself is refused", () => {
    // prettier-ignore
    const cyclic = data((s) => [[3, s("#Lp/Shop;")], [2, Buffer.from([0])], [30, [[1, [[2, [[3, 0]]]]]]]]);
    expect(() => decodeMetadata(cyclic)).toThrow("nests more than");
  });

  test("damage anywhere gives a result or a warning, never an exception", () => {
    const { d1, d2 } = shop();
    let warned = 0;
    for (let at = 1; at < d1[0].length; at++) {
      for (const byte of ["\0", "\x08", "\x7f", "\xff"]) {
        const damaged = programWith({ d1: [d1[0].slice(0, at) + byte + d1[0].slice(at + 1)], d2 });
        warned += without(damaged, "sell", "p/Paid").warnings.length;
      }
    }
    expect(warned).toBeGreaterThan(0);
  });
});

describe("strings", () => {
  test("each operation of the string table", () => {
    // prettier-ignore
    const records = message([
      [1, [[2, 38]]], [1, [[3, 1]]], [1, [[3, 2], [1, 2]]], [1, [[4, Buffer.from([1, 4])], [5, Buffer.from("-_")]]], [1, [[6, "own"]]],
    ]);
    const strings = readStringTable(records, ["", "p/A$B", "Lp/A$B;", "LC;", "<a-b>", "ignored"]);
    const expected = ["kotlin/collections/Map.Entry", "p/A.B", "p/A.B", "C", "a_b", "own"];
    expect(strings.map(({ text }) => text)).toEqual(expected);
  });

  test("relocation follows a class id that is stored in an unusual way", () => {
    const records = message([[1, [[3, 1]]]]);
    const bytes = Buffer.concat([Buffer.from([records.length]), records, message([[3, 0]])]);
    const program = programWith({ d1: stringsOfBytes(bytes), d2: ["p/Shop"] });
    const move = (name: string) => name.replace(/^p\b/, "q");
    const names: NameMap = { className: move, packageName: move, string: (text) => text };
    const moved = relocateMetadata(program, program, names, new Log());
    expect(kotlinClassOf(moved.classes.get("p/Shop"))!.classId).toBe("q/Shop");
  });

  test("seven bits to a character, with and without its marker", () => {
    // 0xff 0x01 is the groups 0x7f, 0x03 and 0x00, and each is stored one higher.
    expect([...bytesOfStrings(["\uffff\0", "\x04\x01"])]).toEqual([0xff, 0x01]);
    expect([...bytesOfStrings(["\x02\x03\x01"])]).toEqual([0x01, 0x01]);
  });

  test("a message too long for one constant is split", () => {
    const large = data((s) => [
      [3, s("#Lp/Shop;")],
      ...Array.from({ length: 20_000 }, (): Field => [13, [[1, s("A")]]]),
    ]);
    const { d1, d2 } = encodeMetadata(decodeMetadata(large));
    expect(d1.length).toBeGreaterThan(1);
    const written = programWith({ d1: [...d1], d2: [...d2] }).classes.get("p/Shop");
    expect(kotlinClassOf(written)!.enumEntries.length).toBe(20_000);
  });
});
