import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, jdkTool, readJar, tempDir, writeJar } from "../support/java.js";
import { attempt, expectAsRecompiled, jarOf, variantOf } from "../support/variant.js";

const core = { define: { pro: false } };

test("reflection sees what it would after compiling again", async () => {
  const source = `package app;
    import java.lang.annotation.*;
    import java.util.*;
    import jstrip.When;
    public class Main {
      @Retention(RetentionPolicy.RUNTIME) @Target(ElementType.TYPE_USE) @interface Typed {}
      @When("pro") @Retention(RetentionPolicy.RUNTIME) @Repeatable(SECRETs.class) @interface SECRET_Audit {} //-
      @When("pro") @Retention(RetentionPolicy.RUNTIME) @interface SECRETs { SECRET_Audit[] value(); } //-
      @Retention(RetentionPolicy.RUNTIME) @interface Route {
        String path();
        @When("pro") String quota() default ""; //-
      }
      static class Base {}
      @When("pro") static class SECRET_Engine extends Base {} //-
      @When("pro") static class SECRET_Failure extends Exception {} //-
      @When("pro") interface SECRET_Billable<T> extends Comparable<List<T>> { default void bill(T item) {} } //-
      @SECRET_Audit @SECRET_Audit @Route(path = "/", quota = "SECRET quota") //-
      //+ @Route(path = "/")
      static class Account implements SECRET_Billable<String>, @Typed Cloneable { //-
      //+ static class Account implements Comparable<List<String>>, @Typed Cloneable {
        Map<String, ? extends List<SECRET_Engine[]>> engines; //-
        //+ Map<String, ? extends List<Base[]>> engines;
        public int compareTo(List<String> other) { return 0; }
        public void bill(String item) {}
        <T extends Base & SECRET_Billable<T>> void risky(@SECRET_Audit T item) throws SECRET_Failure, @Typed IllegalStateException {} //-
        //+ <T extends Base> void risky(T item) throws @Typed IllegalStateException {}
      }
      sealed interface Shape {}
      @When("pro") sealed interface SECRET_Curve extends Shape {} //-
      record Arc() implements SECRET_Curve {} //-
      //+ record Arc() implements Shape {}
      public static void main(String[] args) throws Exception {
        SECRET_Billable<String> widened = args.length == 0 ? new Account() : null; //-
        //+ Object widened = args.length == 0 ? new Account() : null;
        SECRET_Engine nothing = null; //-
        //+ Object nothing = null;
        for (int i = 0; i < 1; i++) System.out.println((widened != null) + " " + nothing);
        var risky = Account.class.getDeclaredMethod("risky", Base.class);
        System.out.println(Arrays.asList(Account.class.getAnnotatedInterfaces()) + " " + Arrays.asList(Account.class.getAnnotations()));
        System.out.println(Account.class.getDeclaredField("engines").getGenericType() + " " + risky.toGenericString());
        System.out.println(Arrays.asList(risky.getAnnotatedExceptionTypes()) + " " + risky.getParameterAnnotations()[0].length);
        System.out.println(Arrays.asList(Shape.class.getPermittedSubclasses()) + " " + (new Arc() instanceof Shape) + " " + Main.class.getNestMembers().length);
      }
    }`;
  const { printed } = await expectAsRecompiled({ "app/Main.java": source }, core);
  expect(printed).toContain("java.lang.Comparable<java.util.List<java.lang.String>>, @app.Main");
});

test("a class with no generics of its own gains the type arguments that a removed interface brought", async () => {
  const source = `package app;
    import java.util.*;
    import jstrip.When;
    public class Main {
      interface Store<T> {}
      @When("pro") interface SECRET_Names extends Store<String> {} //-
      @When("pro") interface SECRET_Lists<T> extends Store<List<T>> {} //-
      @When("pro") interface SECRET_Counts extends SECRET_Lists<Integer> {} //-
      static class Direct extends Random implements Cloneable, SECRET_Names {} //-
      //+ static class Direct extends Random implements Cloneable, Store<String> {}
      interface Chained extends SECRET_Counts {} //-
      //+ interface Chained extends Store<List<Integer>> {}
      static class Raw implements SECRET_Lists {} //-
      //+ static class Raw implements Store {}
      public static void main(String[] args) {
        for (Class<?> each : List.of(Direct.class, Chained.class, Raw.class))
          System.out.println(each.getGenericSuperclass() + " " + Arrays.asList(each.getGenericInterfaces()));
      }
    }`;
  const { printed } = await expectAsRecompiled({ "app/Main.java": source }, core);
  expect(printed).toContain("app.Main$Store<java.util.List<java.lang.Integer>>");
});

test("a sealed type that loses its last subclass stays sealed", async () => {
  const jar = await jarOf({
    "app/Main.java": `package app;
      public class Main {
        sealed interface Plan {}
        @jstrip.When("pro") record SECRET_Plan() implements Plan {}
        public static void main(String[] args) { System.out.println(Plan.class.isSealed() + " " + Plan.class.getPermittedSubclasses().length); }
      }`,
  });
  expect((await variantOf(jar, core)).run()).toBe("true 0");
});

test("an annotation loses a listed value with a warning, and never a single value silently", async () => {
  const jar = await jarOf({
    "app/Main.java": `package app;
      import java.lang.annotation.*;
      public class Main {
        enum Role { USER, @jstrip.When("admin") SECRET_ADMIN }
        @jstrip.When("pro") static class SECRET_Paid {}
        @Retention(RetentionPolicy.RUNTIME) @interface Types { Class<?>[] value(); }
        @Retention(RetentionPolicy.RUNTIME) @interface Needs { Role value() default Role.USER; }
        @Types({String.class, SECRET_Paid.class}) @Needs(Role.SECRET_ADMIN) static class Page {}
        public static void main(String[] args) { System.out.println(Page.class.getAnnotation(Types.class).value().length + " " + Page.class.getAnnotation(Needs.class)); }
      }`,
  });
  const define = { pro: false, admin: false };
  expect((await attempt(jar, { define })).said).toMatch(
    /dangling: @app\.Main\$Needs in app\.Main\$Page names app\.Main\$Role#SECRET_ADMIN/,
  );
  const variant = await variantOf(jar, { define, dangling: "cascade" });
  expect(variant.run()).toBe("1 null");
  expect(variant.codes).toEqual(["annotation-value"]);
});

test("a module forgets removed packages, services and providers, and still runs on the module path", async () => {
  const files = {
    "module-info.java":
      "module shop { exports app; exports app.SECRET; opens app.SECRET; uses Runnable; uses app.SECRET.Api; provides Runnable with app.Free, app.SECRET.Paid; provides app.SECRET.Api with app.SECRET.Paid; }",
    "app/Main.java":
      "package app; public class Main { public static void main(String[] args) { java.util.ServiceLoader.load(Runnable.class).forEach(Runnable::run); } }",
    "app/Free.java":
      'package app; public class Free implements Runnable { public void run() { System.out.println("free"); } }',
    "app/SECRET/Api.java": "package app.SECRET; public interface Api {}",
    "app/SECRET/Paid.java": "package app.SECRET; public class Paid implements Runnable, Api { public void run() {} }",
    "app/SECRET/prices.txt": "prices",
    "META-INF/services/app.SECRET.Api": "app.SECRET.Paid\n",
  };
  const { path, files: result } = await variantOf(await jarOf(files), { remove: ["app.SECRET.**"] });
  expect(jdkTool("java", ["-p", path, "-m", "shop/app.Main"]).output.trim()).toBe("free");
  expect(Object.keys(result).sort()).toEqual([
    "META-INF/MANIFEST.MF",
    "app/Free.class",
    "app/Main.class",
    "module-info.class",
  ]);
});

test("text that still spells a removed class or constant is pointed out, with its place", async () => {
  const jar = await jarOf({
    "app/Billing.java": 'package app; public class Billing { static final String KEY = "licence-key-123"; }',
    "app/Main.java": `package app;
      public class Main {
        @interface Bean { String value(); }
        @Bean("app.Billing") static class Wired {}
        public static void main(String[] args) {
          System.out.println("using " + Billing.KEY + args.length);
          System.out.println("app.BillingFree");
        }
      }`,
    "WEB-INF/web.xml": "<web-app>\n<servlet-class>app.Billing</servlet-class>\n</web-app>",
    "other.txt": "app.BillingFree my.app.Billings",
  });
  const { diagnostics, exitCode } = await attempt(jar, { remove: ["app.Billing"] });
  expect(exitCode).toBe(0);
  expect(diagnostics.map(({ code, place }) => `${code} ${place?.entry}:${place?.line}`)).toEqual([
    "leftover-constant app/Main.class:6",
    "leftover-name WEB-INF/web.xml:2",
    "leftover-name app/Main$Wired.class:undefined",
  ]);
  expect((await attempt(jar, { remove: ["app.Billing"], strict: true })).exitCode).toBe(1);
});

test("an unknown attribute leaves a changed class with a warning, and an untouched class keeps its bytes", async () => {
  const classes = compile({
    "app/A.java": "package app; @Deprecated public class A { void gone() {} }",
    "app/B.java": "package app; @Deprecated public class B {}",
  });
  const disguise = (bytes: Buffer) =>
    Buffer.from(
      bytes.toString("latin1").replace("RuntimeVisibleAnnotations", "AnAttributeOfSomeOtherTool".slice(1)),
      "latin1",
    );
  const files = Object.fromEntries(Object.entries(classes).map(([name, bytes]) => [name, disguise(bytes as Buffer)]));
  const variant = await variantOf(await writeJar(join(tempDir(), "app.jar"), files), { remove: ["app.A#gone"] });
  expect(variant.codes).toEqual(["unknown-attribute"]);
  expect(variant.holding("OtherTool")).toEqual(["app/B.class"]);
  expect((await readJar(variant.path))["app/B.class"]).toEqual(files["app/B.class"]);
});
