// What a build with `releases` does to each release's program: it mends buffer calls and checks the use of the JDK.
import { expect, test } from "vitest";
import { Access, has } from "../../src/classfile/access.js";
import { readClass } from "../../src/classfile/class-reader.js";
import { parseSelector } from "../../src/config/selector.js";
import { Log } from "../../src/diagnostics/diagnostic.js";
import { findJdk } from "../../src/program/jdk.js";
import { Hierarchy } from "../../src/program/hierarchy.js";
import type { Program } from "../../src/program/program.js";
import { resolved } from "../../src/program/resolution.js";
import { mendBufferCalls, widenedBufferCall } from "../../src/transform/layers/buffers.js";
import { checkJdkUse, type JdkUseOptions } from "../../src/transform/layers/jdk-use.js";
import { compile, runJava, tempDir, writeFiles } from "../support/java.js";

function programOf(sources: Record<string, string>): Program {
  const files = Object.entries(compile(sources, { options: ["-source", "8", "-target", "8", "-g"] }));
  const classes = files
    .filter(([entry]) => entry.startsWith("app/"))
    .map(([entry, bytes]) => readClass(bytes as Buffer, { entry }));
  return { classes: new Map(classes.map((cls) => [cls.name, cls])), modules: [], resources: [], launchers: [] };
}

function problems(program: Program, release: number, options: Partial<JdkUseOptions> = {}) {
  const log = new Log();
  checkJdkUse(program, release, { classpath: [], ignore: [], unrelocated: program, ...options }, log);
  return log.sorted().map(({ code, message }) => `${code}: ${message.split(":")[0]}`);
}

test("mended buffer calls and method references link on the lowest release, and still run", () => {
  const program = programOf({
    "app/Other.java": "package app; class Other { Object o = java.nio.ByteBuffer.allocate(1).slice(); }",
    "app/Main.java": `package app; import java.nio.*; import java.util.function.*;
      public class Main { public static void main(String[] args) {
        ByteBuffer b = ByteBuffer.allocateDirect(8).putInt(1).putInt(2);
        UnaryOperator<ByteBuffer> flip = ByteBuffer::flip;
        flip.apply(b).mark();
        MappedByteBuffer mapped = (MappedByteBuffer) b;
        MappedByteBuffer copy = args.length > 0 ? mapped : mapped.duplicate().position(4);
        System.out.println(copy.getInt() + " " + CharBuffer.wrap("abc").limit(2).length());
      } }`,
  });
  expect(problems(program, 8)).toHaveLength(5);
  expect(problems(program, 11)).toHaveLength(1);
  for (const release of [8, 11]) {
    const mended = mendBufferCalls(program, release);
    expect(problems(mended, release)).toEqual([]);
    expect(mended.classes.get("app/Other")).toBe(program.classes.get("app/Other"));
    const folder = tempDir();
    writeFiles(folder, { "app/Main.class": mended.classes.get("app/Main")!.pool.bytes });
    expect(runJava([folder])).toBe("2 2");
  }
  expect(mendBufferCalls(program, 17)).toBe(program);
});

test.each([8, 9, 12, 13, 16])(
  "every buffer method that was narrowed after Java %i is known, and no other",
  (release) => {
    const jdk = findJdk(undefined)!;
    const older = new Hierarchy(new Map(), jdk.classes(release));
    const parameters = (descriptor: string) => descriptor.split(")")[0];
    const methods = ["Byte", "MappedByte", "Char", "Short", "Int", "Long", "Float", "Double"]
      .flatMap((type) => jdk.classes()(`java/nio/${type}Buffer`)!.methods)
      .filter((method) => has(method, Access.public) && !has(method, Access.bridge))
      .filter(({ owner, name, descriptor }) =>
        older
          .lineage(owner)
          .some((cls) => cls.membersNamed(name).some((old) => parameters(old.descriptor) === parameters(descriptor))),
      );
    expect(methods.length).toBeGreaterThan(200);
    for (const method of methods) {
      const wide = widenedBufferCall({ ...method, kind: "method" }, release);
      expect(wide === undefined).toBe(resolved(older, method) !== undefined);
      expect(resolved(older, wide ?? method)).toBeDefined();
    }
  },
);

test("only the JDK counts, also where it is reached through a subclass", () => {
  const program = programOf({
    "vendor/Api.java": "package vendor; public class Api { public void call() {} }",
    "app/Main.java": `package app; public class Main extends vendor.Api {
      static class Text extends java.io.ByteArrayOutputStream {}
      void library() { call(); new vendor.Api(); }
      void inherited(Text text) { text.writeBytes(null); }
      Object newModule() { return com.sun.source.tree.YieldTree.class; }
      void guarded() { try { "".isBlank(); } catch (LinkageError e) {} }
    }`,
  });
  expect(problems(program, 8)).toEqual([
    "link: app.Main$Text#writeBytes(byte[]) is missing",
    "link: com.sun.source.tree.YieldTree is missing",
  ]);
  expect(problems(program, 11, { ignore: [parseSelector("app.Main#newModule")] })).toEqual([]);
  expect(problems(program, 17)).toEqual([]);
  for (const found of [problems(program, 99), problems(program, 8, { jdk: false })])
    expect(found).toEqual([expect.stringMatching(/^unchecked-release/)]);
});
