import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { fail } from "../diagnostics/diagnostic.js";
import * as actions from "./actions.js";
import { version } from "./installation.js";
import {
  addVariantOptions,
  classpathOption,
  ignoreOption,
  jdkOption,
  release,
  reportOption,
  type VariantFlags,
} from "./options.js";
import type { Presenter } from "./presenter.js";

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  jstrip ${line}`).join("\n")}`;
}

const overview = `${examples(
  "--profile core app.jar                 write app-core.jar",
  "-D pro=false app.jar -o free.jar       set a variable for @When and @Flag",
  '--remove "com.acme.billing.**" app.jar',
  "check app.jar --release 8",
  "help build                             list the build options",
)}

Exit codes: 0 done, 1 cannot be transformed or does not link, 2 bad usage or input.`;

/** Declares every command and option on `program`. */
export function declareCommands(program: Command, show: Presenter): void {
  program
    .name("jstrip")
    .usage("[command] [options] <input>...")
    .description("Cuts editions, multi-release and shaded JARs from one Java build, without source and without a JVM.")
    .version(version, "-V, --version", "print the version")
    .addOption(new Option("-q, --quiet", "print only errors and what was asked for").conflicts("verbose"))
    .option("-v, --verbose", "list each change and every message")
    .helpOption("-h, --help", "print help")
    .helpCommand("help [command]", "print a command's help")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", overview);
  declareBuild(program, show);
  declareQuestions(program, show);
  declareMerge(program, show);
  declareSetUp(program, show);
}

function declareBuild(program: Command, show: Presenter): void {
  const build = program
    .command("build", { isDefault: true })
    .description("make variants (the default command)")
    .argument("<input...>", "JARs, WARs or folders of classes, which together are one program")
    .option("-o, --output <path>", "the output; a folder when there are several (default: beside the input)")
    .addOption(new Option("--in-place", "overwrite the input"))
    .option("--dry-run", "do everything but write the outputs")
    .option("--strict", "fail on warnings")
    .addOption(reportOption());
  addVariantOptions(build)
    .addHelpText(
      "after",
      examples(
        "--profile core app.jar",
        "--all-profiles app.jar -o dist --report report.html",
        '--remove "org.slf4j.**" --dangling cascade app.jar',
        '--remove-calls "org.slf4j.Logger#debug" app.jar',
        "--relocate javax.servlet=jakarta.servlet app.war",
        "--releases 8,11,17 app.jar",
      ),
    )
    .action(async (inputs: string[], flags: actions.BuildFlags) => {
      await refuseMisspeltCommand(inputs[0] ?? "", program);
      await actions.runBuild(show, inputs, flags);
    });
}

/** `build` is the default, so a misspelt command arrives as its first input. */
async function refuseMisspeltCommand(word: string, program: Command): Promise<void> {
  if (!/^[a-z]+$/i.test(word) || existsSync(word)) return;
  const { didYouMean } = await import("../diagnostics/nearest.js");
  const names = program.commands.map((command) => command.name());
  if (names.includes(word)) fail("usage", `the command ${word} must come before its options`);
  fail("usage", `${word} is neither a command nor a file`, { help: didYouMean(word, names) });
}

function declareQuestions(program: Command, show: Presenter): void {
  program
    .command("check")
    .description("list the references that would fail to link")
    .argument("<input>", "a JAR, WAR or folder of classes")
    .option("--release <n>", "the Java release to link against (default: the JDK's own)", release)
    .addOption(classpathOption())
    .addOption(jdkOption())
    .addOption(ignoreOption())
    .addOption(reportOption())
    .addHelpText("after", examples("check app.jar --release 8", 'check app.jar --classpath "lib/*"'))
    .action((input: string, flags: actions.CheckFlags) => actions.runCheck(show, input, flags));

  const why = program
    .command("why")
    .description("explain why something is removed, changed or kept")
    .argument("<input>", "a JAR, WAR or folder of classes")
    .argument("<selector>", "what to explain");
  // A build's command line can be reused as it stands, although `why` writes nothing.
  for (const flags of ["-o, --output <path>", "--in-place", "--dry-run", "--strict"]) {
    why.addOption(new Option(flags).hideHelp());
  }
  addVariantOptions(why)
    .addHelpText(
      "after",
      examples("why app.jar com.acme.Billing --profile core", 'why app.jar "com.acme.Csv#parse" --shrink'),
    )
    .action((input: string, selector: string, flags: VariantFlags) => actions.runWhy(show, input, selector, flags));

  program
    .command("inspect")
    .description("show markers, flags, variables, class versions and layers")
    .argument("<input>", "a JAR, WAR or folder of classes")
    .argument("[selector]", "show these members and their code instead")
    .addHelpText("after", examples("inspect app.jar", 'inspect app.jar "com.acme.App#main"'))
    .action((input: string, selector?: string) => actions.runInspect(show, input, selector));

  program
    .command("diff")
    .description("list the classes, members and resources that differ")
    .argument("<a>", "the JAR before")
    .argument("<b>", "the JAR after")
    .addOption(reportOption())
    .addHelpText("after", examples("diff app.jar app-core.jar"))
    .action((a: string, b: string, flags: actions.DiffFlags) => actions.runDiff(show, a, b, flags));
}

function declareMerge(program: Command, show: Presenter): void {
  program
    .command("merge")
    .description("join JARs, or stack them as a multi-release JAR")
    .argument("<jar...>", "a JAR, or N=JAR for the Java N layer")
    .requiredOption("-o, --output <path>", "the JAR to write")
    .option("--strict", "fail on warnings")
    .addHelpText("after", examples("merge app.jar lib.jar -o all.jar", "merge java8.jar 11=java11.jar -o app.jar"))
    .action((jars: string[], flags: actions.MergeFlags) => actions.runMerge(show, jars, flags));
}

function declareSetUp(program: Command, show: Presenter): void {
  program
    .command("init")
    .description("write a commented jstrip.toml; never overwrites")
    .argument("[input]", "seed the file with the variables that this JAR reads")
    .addHelpText("after", examples("init app.jar"))
    .action((input?: string) => actions.runInit(show, input));

  program
    .command("annotations")
    .description("print the path of the annotations JAR")
    .option("-o, --output <dir>", "write it instead, with its POM and sources, as a Maven repository")
    .addHelpText("after", examples("annotations", "annotations -o repo"))
    .action(({ output }: { output?: string }) => actions.runAnnotations(show, output));
}
