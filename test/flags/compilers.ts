import type { CompileOptions } from "../support/java.js";

/** Between them: nests and accessors, both kinds of concatenation, and code with and without debug tables. */
export const COMPILERS: [string, CompileOptions][] = [
  ["javac for 17", {}],
  ["javac for 8", { options: ["--release", "8", "-g:none"] }],
  ["ecj", { compiler: "ecj" }],
];

/** Members of `app.Main` for the programs under test. */
export const HELPERS = `
  static void say(Object text) { System.out.println(text); }
  @SuppressWarnings("unchecked") static <T> T copy(T object) throws Exception {
    java.io.ByteArrayOutputStream bytes = new java.io.ByteArrayOutputStream();
    try (java.io.ObjectOutputStream out = new java.io.ObjectOutputStream(bytes)) { out.writeObject(object); }
    return (T) new java.io.ObjectInputStream(new java.io.ByteArrayInputStream(bytes.toByteArray())).readObject();
  }`;
