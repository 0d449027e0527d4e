/** What a diagnostic does to a run: `exit` is the exit code that it causes, and 0 makes it a warning or a note. */
interface Kind {
  readonly exit: 0 | 1 | 2;
  readonly note?: true;
  readonly summary: string;
}

export const catalogue = {
  usage: { exit: 2, summary: "The command line or the options cannot be used." },
  config: { exit: 2, summary: "The configuration file cannot be used." },
  condition: { exit: 2, summary: "A condition does not parse, names something unknown or mixes types." },
  selector: { exit: 2, summary: "A selector does not parse or matches nothing." },
  marker: { exit: 2, summary: "An annotation or action is on something that it cannot apply to." },
  "flag-value": { exit: 2, summary: "A flag's field is missing, or its value does not fit." },
  input: { exit: 2, summary: "An input cannot be read." },
  "bad-archive": { exit: 2, summary: "An archive or its manifest is damaged." },
  "bad-class": { exit: 2, summary: "A class file is damaged." },
  limit: { exit: 2, summary: "An input is past one of jstrip's limits." },
  output: { exit: 2, summary: "An output cannot be written." },
  jdk: { exit: 2, summary: "No JDK at hand knows the release." },
  "no-roots": { exit: 2, summary: "Shrinking has nothing to start from." },
  redirect: { exit: 2, summary: "A redirect's target is missing or does not fit." },

  dangling: { exit: 1, summary: "Something that stays uses something removed." },
  "lost-root": { exit: 1, summary: "The main class or something marked to keep would go." },
  "cannot-remove": { exit: 1, summary: "The element cannot go by itself." },
  "inlined-constant": { exit: 1, summary: "A flag is a compile-time constant, which the compiler has inlined." },
  replaces: { exit: 1, summary: "A replacement has no target, does not fit it, or has a rival." },
  relocate: { exit: 1, summary: "A relocation collides or breaks package-private access." },
  "api-mismatch": { exit: 1, summary: "The public API differs between releases." },
  "class-version": { exit: 1, summary: "A class file is too new for its release." },
  link: { exit: 1, summary: "A reference would fail to link." },
  "merge-conflict": { exit: 1, summary: "Two JARs hold different classes of one name." },
  "too-large": { exit: 1, summary: "A rewritten class no longer fits the class file format." },
  strict: { exit: 1, summary: "There were warnings, and the run is strict." },
  internal: { exit: 1, summary: "jstrip caught a fault of its own and wrote nothing." },

  "unused-variable": { exit: 0, summary: "Nothing reads a variable." },
  "unused-relocation": { exit: 0, summary: "A relocation matches nothing." },
  "relocated-jdk": { exit: 0, summary: "A relocation renames references to a class of the JDK." },
  "unknown-supertype": {
    exit: 0,
    summary: "A decision depends on a type that is neither in the input nor on the classpath.",
  },
  "leftover-name": { exit: 0, summary: "Surviving text spells the name of a removed or moved class." },
  "leftover-constant": { exit: 0, summary: "Surviving code holds a copy of a removed constant." },
  "annotation-value": { exit: 0, summary: "An annotation named something removed and was cut." },
  "unknown-attribute": { exit: 0, summary: "An attribute that jstrip does not know was dropped from a changed class." },
  "new-class-version": { exit: 0, summary: "A class file is newer than the versions that jstrip knows." },
  "duplicate-entry": { exit: 0, summary: "An archive holds one name twice." },
  "signature-dropped": { exit: 0, summary: "A JAR's signature no longer holds and was dropped." },
  "merge-duplicate": { exit: 0, summary: "Two JARs hold different files of one name; the first wins." },
  "merge-dropped": { exit: 0, summary: "A module descriptor or a layer would not hold for the merged JAR." },
  "jar-validate": { exit: 0, summary: "The result runs, but `jar --validate` will object to it." },
  "unchecked-release": { exit: 0, summary: "A release's use of the JDK could not be checked." },
  reflection: { exit: 0, summary: "Shrinking met reflection that it cannot follow." },
  scala: { exit: 0, summary: "A Scala signature no longer matches its class." },
  "kotlin-metadata": { exit: 0, summary: "Kotlin metadata could not be mended." },
  "kotlin-inlined": { exit: 0, summary: "kotlinc has already copied something removed or flagged into its users." },

  guarded: { exit: 0, note: true, summary: "A reference would fail to link, but the error is caught." },
} as const satisfies Record<string, Kind>;

export type DiagnosticCode = keyof typeof catalogue;
