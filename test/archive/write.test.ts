import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { withContent } from "../../src/archive/entry.js";
import { Budget } from "../../src/archive/limits.js";
import { type Archive, openArchive } from "../../src/archive/open.js";
import { type Output, writeFileWhole, writeOutputs } from "../../src/archive/write.js";
import { archiveOf, failureOf, type Files, opened, program, scratch, textsOf, tree } from "./fixtures.js";
import { rawZip } from "./raw-zip.js";

const NEW = archiveOf({ "a/B.class": "new" });
const zipAt = (root: string, name: string, archive: Archive = NEW): Output => ({
  path: path.join(root, name),
  archive,
  as: "zip",
});
const folderAt = (root: string, name: string, archive: Archive = NEW): Output => ({
  ...zipAt(root, name, archive),
  as: "folder",
});
const contents = (root: string): [string, string][] => textsOf(openArchive(root, new Budget()));
const systemError = (code: string): Error => Object.assign(new Error(code), { code, syscall: "test" });

afterEach(() => void vi.restoreAllMocks());

describe("writing", () => {
  test("creates parents and returns sizes, which a dry run gives too", async () => {
    const root = scratch();
    const outputs = [zipAt(root, "x/y/out.jar"), folderAt(root, "x/out")];
    const predicted = await writeOutputs(outputs, { dryRun: true });
    expect(tree(root)).toEqual([]);
    expect(await writeOutputs(outputs)).toEqual(predicted);
    expect(predicted).toEqual([fs.statSync(outputs[0]!.path).size, 3]);
    expect(tree(root)).toEqual(["x", "x/out", "x/out/a", "x/out/a/B.class", "x/y", "x/y/out.jar"]);
  });

  test("an executable JAR still runs, and a replaced file keeps its mode", async () => {
    const root = scratch({
      "in.jar": rawZip([{ name: "a" }], { prefix: "#!/bin/sh\necho started; exit\n" }),
      "private.jar": "",
    });
    fs.chmodSync(path.join(root, "in.jar"), 0o755);
    fs.chmodSync(path.join(root, "private.jar"), 0o600);
    await writeOutputs([
      zipAt(root, "out.jar", openArchive(path.join(root, "in.jar"), new Budget())),
      zipAt(root, "private.jar"),
    ]);
    expect(execFileSync(path.join(root, "out.jar"), { encoding: "utf8" })).toBe("started\n");
    expect(fs.statSync(path.join(root, "private.jar")).mode & 0o777).toBe(0o600);
  });

  test("an output may be its own input", async () => {
    const root = scratch({
      "in/A.java": "source",
      "in/b": "old",
      "in.jar": rawZip([{ name: "A.java", content: "source" }, { name: "b" }]),
    });
    const edited = (name: string): Archive => {
      const archive = openArchive(path.join(root, name), new Budget());
      return { ...archive, entries: [archive.entries[0]!, withContent(archive.entries[1]!, Buffer.from("new"))] };
    };
    await writeOutputs([folderAt(root, "in", edited("in")), zipAt(root, "in.jar", edited("in.jar"))]);
    for (const name of ["in", "in.jar"])
      expect(contents(path.join(root, name))).toEqual([
        ["A.java", "source"],
        ["b", "new"],
      ]);
  });

  test("a link to the output stays a link", async () => {
    const root = scratch({ "real.txt": "old" });
    fs.symlinkSync("real.txt", path.join(root, "link.txt"));
    await writeFileWhole(path.join(root, "link.txt"), "néw");
    expect(fs.lstatSync(path.join(root, "link.txt")).isSymbolicLink()).toBe(true);
    expect(contents(root)).toEqual([
      ["link.txt", "néw"],
      ["real.txt", "néw"],
    ]);
  });

  test("a special file is written to, not replaced", async () => {
    const pipe = path.join(scratch(), "pipe");
    execFileSync("mkfifo", [pipe]);
    const [received] = await Promise.all([
      fs.promises.readFile(pipe),
      writeOutputs([{ path: pipe, archive: NEW, as: "zip" }]),
    ]);
    expect(textsOf(opened(received))).toEqual([["a/B.class", "new"]]);
    expect(fs.statSync(pipe).isFIFO()).toBe(true);
  });

  test("targets of the wrong kind, or in each other's way, are refused", async () => {
    const root = scratch({ file: "", "folder/A.class": "" });
    const cases: [Output[], string][] = [
      [[zipAt(root, "folder")], "it is a folder"],
      [[folderAt(root, "file")], "it is a file"],
      [[zipAt(root, "file/out.jar")], "not a folder"],
      [[zipAt(root, "a.jar"), zipAt(root, "a.jar")], "two outputs"],
      [[folderAt(root, "out"), zipAt(root, "out/a.jar")], "lies inside"],
    ];
    for (const [outputs, cause] of cases)
      expect(await failureOf(() => writeOutputs(outputs))).toMatchObject({
        code: "output",
        message: expect.stringContaining(cause),
      });
    expect(tree(root)).toEqual(["file", "folder", "folder/A.class"]);
  });
});

describe("folders", () => {
  test.each(["../x", "a/../../x", "/x", "..\\x", "C:x", "c:/x", "a\0", "", "a/."])(
    "the entry %j is refused",
    async (name) => {
      const root = scratch();
      const failure = await failureOf(() => writeOutputs([folderAt(root, "deep/out", archiveOf({ [name]: "x" }))]));
      expect(failure).toMatchObject({
        code: "output",
        message: expect.stringContaining("its name"),
        place: { entry: name },
      });
      expect(tree(root)).toEqual([]);
    },
  );

  test("a file and a folder of one name collide", async () => {
    const failure = await failureOf(() => writeOutputs([folderAt(scratch(), "out", archiveOf({ a: "", "a/b": "" }))]));
    expect(failure.message).toBe("the entry a/b collides with a on this file system");
  });

  test("names that differ by case collide where the file system ignores case", async () => {
    const root = scratch();
    const write = fs.writeFileSync;
    vi.spyOn(fs, "writeFileSync").mockImplementation((file, data, options) =>
      write(path.join(path.dirname(`${file}`), path.basename(`${file}`).toLowerCase()), data, options),
    );
    const failure = await failureOf(() =>
      writeOutputs([folderAt(root, "out", archiveOf({ "A.class": "", "a.class": "" }))]),
    );
    expect(failure.message).toBe("the entry a.class collides with A.class on this file system");
    expect(tree(root)).toEqual([]);
  });

  test("an earlier output is replaced whole, also one with sources or without classes", async () => {
    const root = scratch({ "out/Stale.class": "" });
    const steps: Files[] = [
      { "A.class": "", "A.java": "source" },
      { "A.java": "source" },
      { "A.java": "source", b: "" },
    ];
    for (const files of steps) {
      await writeOutputs([folderAt(root, "out", archiveOf(files))]);
      expect(contents(path.join(root, "out"))).toEqual(Object.entries(files));
    }
  });

  test.each<[Files, string]>([
    [{ "letter.txt": "" }, "letter.txt and no class file"],
    [{ "A.class": "", "src/A.java": "" }, "the source file src/A.java"],
    [{ "A.class": "", ".git/HEAD": "" }, "holds .git"],
  ])("a folder with %j is left alone", async (files, cause) => {
    const root = scratch(files);
    const before = tree(root);
    expect((await failureOf(() => writeOutputs([folderAt(root, ".")]))).message).toContain(cause);
    expect(tree(root)).toEqual(before);
  });

  test("so is one that holds an input or the working directory", async () => {
    const root = scratch({ "classes/A.class": "" });
    const input = openArchive(path.join(root, "classes"), new Budget());
    expect((await failureOf(() => writeOutputs([folderAt(root, ".", input)]))).message).toContain("holds the input");
    vi.spyOn(process, "cwd").mockReturnValue(path.join(root, "classes"));
    for (const name of [".", "classes"])
      expect((await failureOf(() => writeOutputs([folderAt(root, name)]))).message).toContain("working directory");
  });
});

describe("nothing is lost", () => {
  const OLD = { "one.jar": "old one", "two/Old.class": "old two", "last.jar": "old last" };
  const all = (root: string): Output[] => [
    zipAt(root, "one.jar"),
    folderAt(root, "two"),
    zipAt(root, "new/three.jar"),
    zipAt(root, "last.jar"),
  ];

  function failRenames(fails: (count: number) => boolean): void {
    const rename = fs.renameSync;
    let count = 0;
    vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
      if (fails(++count)) throw systemError("EBUSY");
      rename(from, to);
    });
  }

  test("when the last output has a damaged entry", async () => {
    const root = scratch(OLD);
    const damaged = folderAt(root, "more", opened(rawZip([{ name: "a", crc: 1 }])));
    expect((await failureOf(() => writeOutputs([...all(root), damaged]))).code).toBe("bad-archive");
    expect(contents(root)).toEqual(contents(scratch(OLD)));
  });

  test("when the disk is full", async () => {
    const root = scratch(OLD);
    vi.spyOn(fs, "writeSync").mockImplementationOnce(() => {
      throw systemError("ENOSPC");
    });
    expect((await failureOf(() => writeOutputs(all(root)))).message).toMatch(/one\.jar: the disk is full$/);
    expect(contents(root)).toEqual(contents(scratch(OLD)));
  });

  test.each([1, 2, 3, 4, 5])("when rename %i fails", async (failing) => {
    const root = scratch(OLD);
    failRenames((count) => count === failing);
    expect((await failureOf(() => writeOutputs(all(root)))).message).toContain("it is in use");
    expect(contents(root)).toEqual(contents(scratch(OLD)));
  });

  test("when even putting the older outputs back fails", async () => {
    const root = scratch(OLD);
    failRenames((count) => count >= 5);
    expect((await failureOf(() => writeOutputs(all(root)))).notes[0]).toContain("older outputs are kept in");
    expect(contents(root).map(([, text]) => text)).toEqual(expect.arrayContaining(Object.values(OLD)));
  });

  /** The program signals itself just after its first call of `operation`, while temporary files exist. */
  function interrupt(
    signal: string,
    operation: string,
    prelude: string = "",
  ): { root: string; signal: string | null; stdout: string } {
    const root = scratch(OLD);
    const script = program(`
      import fs from "node:fs"; import { emptyArchive, writeOutputs } from "./write.js";
      ${prelude}
      const original = fs.${operation};
      fs.${operation} = (...args) => {
        fs.${operation} = original;
        const result = original(...args);
        process.kill(process.pid, "${signal}");
        return result;
      };
      const outputs = ["one.jar", "last.jar"].map((path) => ({ path, archive: emptyArchive(path), as: "zip" }));
      await writeOutputs(outputs).catch((error) => console.log(error.message));`);
    return { root, ...spawnSync(process.execPath, [script], { cwd: root, encoding: "utf8" }) };
  }

  test.each(["SIGINT", "SIGTERM", "SIGHUP"])("on %s, which still ends the process", (sent) => {
    const { root, signal } = interrupt(sent, "writeSync");
    expect(signal).toBe(sent);
    expect(contents(root)).toEqual(contents(scratch(OLD)));
  });

  test("on a signal that the host program handles", () => {
    const { root, signal, stdout } = interrupt(
      "SIGINT",
      "writeSync",
      `process.once("SIGINT", () => console.log("host"));`,
    );
    expect([signal, stdout]).toEqual([null, "host\ninterrupted by SIGINT; nothing was written\n"]);
    expect(contents(root)).toEqual(contents(scratch(OLD)));
  });

  test("on a signal between two renames, which waits for the rest", () => {
    const { root, signal } = interrupt("SIGTERM", "renameSync");
    expect([signal, tree(root)]).toEqual(["SIGTERM", tree(scratch(OLD))]);
    for (const name of ["one.jar", "last.jar"]) expect(contents(path.join(root, name))).toEqual([]);
  });

  test("and no listener stays behind", async () => {
    const listeners = (): number[] =>
      ["SIGINT", "SIGTERM", "SIGHUP", "exit"].map((event) => process.listenerCount(event));
    const before = listeners();
    await writeOutputs(all(scratch(OLD)));
    expect(listeners()).toEqual(before);
  });
});
