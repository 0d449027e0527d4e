// Shrinking and the search for leftovers pass over most of their input. They must still find what is there.
import { expect, test } from "vitest";
import { jarOf, variantOf } from "../support/variant.js";

test("a member that is looked up by name leads on to further lookups", async () => {
  const jar = await jarOf({
    "app/Main.java": `package app;
      public class Main {
        public static void main(String[] args) throws Exception {
          Object first = new First();
          System.out.print(first.getClass().getMethod("step").invoke(first));
        }
        public static class First {
          public Object step() throws Exception { Object last = new Last(); return last.getClass().getMethod("end").invoke(last); }
          public void SECRET_unused() {}
        }
        public static class Last { public String end() { return "reached"; } }
      }`,
  });
  expect((await variantOf(jar, { shrink: true })).run()).toBe("reached");
});

test("a class that only a cast, an array or a descriptor names stays", async () => {
  const jar = await jarOf({
    "app/Main.java": `package app;
      public class Main {
        interface Cast {} interface Element {} interface Parameter {} interface SECRET_Unused {}
        static String take(Parameter none) { return "taken"; }
        public static void main(String[] args) {
          Object none = null;
          System.out.print((Cast) none + " " + (Element[][]) none + " " + take(null));
        }
      }`,
  });
  expect((await variantOf(jar, { shrink: true })).run()).toBe("null null taken");
});

// Each count takes another kind of search.
test.each([1, 40, 1100])("a text that spells one of %i removed classes is found", async (count) => {
  const last = `C${count - 1}`;
  const jar = await jarOf({
    "p/Gone.java": `package p; ${Array.from({ length: count }, (_, i) => `class C${i} {}`).join(" ")}`,
    "app/Main.java": `package app; public class Main { public static void main(String[] args) { System.out.print("load p.${last}"); } }`,
    "dotted.txt": `nothing\nuse = p.${last}\n`,
    "slashed.txt": `p/${last}.class`,
    "other.txt": `p.${last}x and p-${last}`,
  });
  const { diagnostics } = await variantOf(jar, { remove: ["p.*"] });
  const places = diagnostics
    .filter(({ code }) => code === "leftover-name")
    .map(({ place }) => `${place?.entry}:${place?.line}`);
  expect(places.sort()).toEqual(["app/Main.class:1", "dotted.txt:2", "slashed.txt:1"]);
});
