import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { why } from "../../src/index.js";
import { debianJar, jdkTool, readJar, runJava, tempDir, writeFiles } from "../support/java.js";
import { linkProblemsOfEach, newProblems } from "../support/links.js";
import { attempt, jarOf, variantOf } from "../support/variant.js";

describe("an application", () => {
  let jar: string;
  beforeAll(async () => {
    jar = await jarOf({
      "app/Main.java": `package app;
        import java.io.*;
        import java.lang.annotation.*;
        import java.lang.invoke.*;
        import java.util.*;
        import java.util.concurrent.atomic.*;
        import java.util.function.*;
        public class Main {
          enum Color { RED, GREEN; String SECRET_unused() { return ""; } }
          @Retention(RetentionPolicy.RUNTIME) @interface Marked { Color value() default Color.GREEN; }
          interface Animal { String sound(); default String loud() { return sound() + "!"; } default String SECRET_quiet() { return ""; } }
          static class Base implements Animal { public String sound() { return "SECRET overridden"; } }
          @Marked static class Dog extends Base { int SECRET_field; public String sound() { return "woof"; } public String toString() { return "dog"; } }
          static class Cat implements Animal, Runnable { public String sound() { return "SECRET never made"; } public void run() { System.out.println("SECRET"); } }
          static class Plain { int kept = 5; }
          static class Saved extends Plain implements Serializable {
            String state = "saved"; transient String extra;
            private void readObject(ObjectInputStream in) throws Exception { in.defaultReadObject(); extra = "hook"; }
            private Object writeReplace() { state += " replaced"; return this; }
          }
          static class Reflected { volatile int count; private String hidden = "field"; Reflected(String text) {} private String named() { return "method"; } static int viaHandle() { return 3; } void SECRET_other() {} }
          static class Lazy { static { System.out.println("initialised"); } static void touch() {} }
          record Point(int x, String name) {}
          static native void attach();
          static Object copy(Object value) throws Exception {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) { out.writeObject(value); }
            return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
          }
          static Object SECRET_unreached() { return (Supplier<String> & Serializable) () -> "SECRET lambda"; }
          public static void main(String[] args) throws Throwable {
            Animal animal = new Dog(), lambda = () -> "lambda";
            System.out.println(animal + " " + animal.loud() + " " + lambda.loud() + " " + (animal instanceof Cat) + " " + Enum.valueOf(Color.class, "RED"));
            System.out.println(animal.getClass().getAnnotations()[0].toString().endsWith("GREEN)") + " " + new Point(1, "p") + " " + Point.class.getRecordComponents()[1].getAccessor().getName());
            Saved saved = (Saved) copy(new Saved());
            System.out.println(saved.state + " " + saved.extra + " " + saved.kept + " " + ((Supplier<?>) copy((Supplier<String> & Serializable) () -> "copied")).get());
            Object reflected = Class.forName("app.Main$Reflected").getDeclaredConstructor(String.class).newInstance("");
            System.out.println(reflected.getClass().getDeclaredMethod("named").invoke(reflected) + " " + reflected.getClass().getDeclaredField("hidden").get(reflected));
            System.out.println((int) MethodHandles.lookup().findStatic(reflected.getClass(), "viaHandle", MethodType.methodType(int.class)).invokeExact());
            AtomicIntegerFieldUpdater.newUpdater(Reflected.class, "count");
            Lazy.touch();
            if (args.length > 0) Class.forName(args[0]);
          }
        }`,
    });
  });

  test("does the same with only what it reaches, and needs no rules", async () => {
    const variant = await variantOf(jar, { shrink: true });
    expect(variant.run()).toBe(runJava([jar]));
    expect(variant.holding("attach")).toEqual(["app/Main.class"]);
    expect(variant.diagnostics).toMatchObject([
      {
        code: "reflection",
        notes: [expect.stringContaining("forName")],
        help: expect.stringContaining("--keep 'app.**'"),
      },
    ]);
  });

  test("why gives the chain from a kept method to its root", async () => {
    const explain = async (selector: string) =>
      (await why({ input: jar, config: false, shrink: true, selector })).explanations[0].chain.map(
        ({ element, action }) => `${element} ${action}`,
      );
    expect(await explain("app.Main.Lazy#touch")).toEqual([
      "app.Main$Lazy#touch() kept",
      "app.Main#main(java.lang.String[]) kept",
    ]);
    expect(await explain("app.Main#SECRET_unreached")).toEqual(["app.Main#SECRET_unreached() removed"]);
  });
});

test("a library keeps the API of what is kept, inherited members too, and no root at all is an error", async () => {
  const jar = await jarOf({
    "lib/Base.java":
      'package lib; abstract class Base { public String inherited() { return hook(); } protected String hook() { return "base"; } void SECRET_internal() {} }',
    "lib/Api.java": "package lib; public class Api extends Base { private int SECRET_state; }",
    "lib/SECRET_Unused.java": "package lib; public class SECRET_Unused {}",
  });
  expect(await attempt(jar, { shrink: true })).toMatchObject({ exitCode: 2, codes: ["no-roots"] });
  const { path } = await variantOf(jar, { shrink: true, keep: ["lib.Api"] });
  const source =
    'package app; public class Main extends lib.Api { protected String hook() { return "my " + super.hook(); } public static void main(String[] args) { System.out.println(new Main().inherited()); } }';
  expect(runJava([await jarOf({ "app/Main.java": source }, { classpath: [path] }), path])).toBe("my base");
});

test("shrunk PlantUML links, and draws the same diagrams", async () => {
  const original = debianJar("../plantuml/plantuml");
  const { path, exitCode } = await attempt(original, { shrink: true });
  expect(exitCode).toBe(0);
  const [before, after] = linkProblemsOfEach([[original], [path]]);
  expect(newProblems(before, after)).toEqual([]);
  // ProGuard 6.2.2 keeps 2,446 of the 3,323.
  expect(Object.keys(await readJar(path)).filter((name) => name.endsWith(".class")).length).toBeLessThan(2446 * 1.05);

  const diagrams = {
    "sequence.puml":
      "@startuml\nactor Ann\nAnn -> Bob : hello\nalt ok\nBob --> Ann : **hi**\nend\nnote right: a note\n@enduml",
    "activity.puml": "@startuml\nstart\nif (ready?) then (yes)\n:work;\nelse (no)\n:wait;\nendif\nstop\n@enduml",
    "classes.puml": "@startuml\n!pragma graphviz_dot jdot\nclass A {\n+run()\n}\nA <|-- B\nB *-- C\n@enduml",
    "sketch.puml": "@startditaa\n+---+  +---+\n| A |->| B |\n+---+  +---+\n@endditaa",
    "mindmap.puml": "@startmindmap\n* root\n** one\n** two\n@endmindmap",
    "gantt.puml":
      "@startgantt\n[Design] lasts 5 days\n[Build] lasts 3 days\n[Build] starts at [Design]'s end\n@endgantt",
  };
  const draw = (jar: string) => {
    const sources = writeFiles(tempDir(), diagrams);
    const { status, output } = jdkTool("java", [
      "-Djava.awt.headless=true",
      "-jar",
      jar,
      "-tsvg",
      "-nometadata",
      ...sources,
    ]);
    expect(status, output).toBe(0);
    return sources.map((source) => readFileSync(source.replace(/puml$/, "svg"), "utf8"));
  };
  expect(draw(path)).toEqual(draw(original));
});
