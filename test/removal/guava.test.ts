import { expect, test } from "vitest";
import { debianJar, runJava } from "../support/java.js";
import { linkProblemsOfEach, newProblems } from "../support/links.js";
import { attempt, jarOf } from "../support/variant.js";

test("Guava without its @GwtIncompatible parts links, and a client runs on it", async () => {
  const guava = debianJar("guava");
  const source = `package app;
    import com.google.common.base.*;
    import com.google.common.collect.*;
    public class Main {
      public static void main(String[] args) {
        HashMultimap<Integer, String> byLength = HashMultimap.create();
        for (String word : Splitter.on(',').trimResults().split("pear, fig, plum")) byLength.put(word.length(), word);
        System.out.println(Joiner.on('+').join(ImmutableList.copyOf(Ordering.<String>natural().sortedCopy(byLength.get(4)))));
      }
    }`;
  const client = await jarOf({ "app/Main.java": source }, { classpath: [guava] });
  const remove = ["@com.google.common.annotations.GwtIncompatible"];
  const variants = [
    await attempt(guava, { remove, dangling: "cascade" }),
    await attempt(guava, { remove, dangling: "throw" }),
  ];
  const [before, ...after] = linkProblemsOfEach([[guava], ...variants.map(({ path }) => [path])]);
  expect(after.map((problems) => newProblems(before, problems))).toEqual([[], []]);
  for (const {
    path,
    variants: [{ changes }],
  } of variants) {
    expect(changes.map(({ element }) => element)).toContain("com.google.common.io.Files");
    expect(runJava([client, path])).toBe("pear+plum");
  }
});
