import { chmodSync, mkdirSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { Budget } from "../../src/archive/limits.js";
import { openArchive, openIndex } from "../../src/archive/open.js";
import { encodeZip } from "../../src/archive/write.js";
import { failureOf, namesOf, scratch } from "./fixtures.js";

test("entries are sorted by code unit, whatever their order, times and modes on disk", async () => {
  const one = openArchive(scratch({ "a/x": "1", "a-b": "22", Z: "333" }), new Budget());
  expect([one.kind, one.bytes, namesOf(one)]).toEqual(["folder", 6, ["Z", "a-b", "a/", "a/x"]]);
  const other = scratch({ Z: "333", "a-b": "22", "a/x": "1" });
  chmodSync(path.join(other, "Z"), 0o700);
  utimesSync(path.join(other, "a-b"), 1e9, 1e9);
  expect(await encodeZip(openArchive(other, new Budget()))).toEqual(await encodeZip(one));
});

test("links are followed, except in circles or to nowhere", () => {
  const root = scratch({ "in/a/x": "", "other/y": "" });
  const links = {
    "in/a/up": "..",
    "in/above": "..",
    "in/self": "self",
    "in/gone": "none",
    "in/b": "../other",
    "in/f": "a/x",
    "other/back": "../in",
  };
  for (const [link, to] of Object.entries(links)) symlinkSync(to, path.join(root, link));
  expect(namesOf(openArchive(path.join(root, "in"), new Budget()))).toEqual(["a/", "a/x", "b/", "b/y", "f"]);
});

test("links that double at each level are refused", async () => {
  const root = scratch();
  for (let level = 0; level < 40; level++) {
    mkdirSync(path.join(root, `${level}`));
    for (const link of ["a", "b"]) symlinkSync(`../${level + 1}`, path.join(root, `${level}`, link));
  }
  expect((await failureOf(() => openArchive(path.join(root, "0"), new Budget()))).code).toBe("limit");
});

test("a file that shrinks after opening is an error", async () => {
  const root = scratch({ a: "content" });
  const { entries } = openArchive(root, new Budget());
  writeFileSync(path.join(root, "a"), "");
  expect(await failureOf(() => entries[0]!.read())).toMatchObject({ code: "input", place: { entry: "a" } });
});

test("an index finds exact names inside the folder only", () => {
  const index = openIndex(path.join(scratch({ "in/a/B.class": "b", outside: "" }), "in"));
  expect([...index.names()]).toEqual(["a/", "a/B.class"]);
  expect(["a/B.class", "a/b.class", "../outside"].map((name) => index.read(name)?.toString())).toEqual([
    "b",
    undefined,
    undefined,
  ]);
});
