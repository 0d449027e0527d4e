import { delimiter } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { VariantOptions } from "../commands/options.js";
import type { DanglingPolicy } from "../config/settings.js";
import { parseDefinition, type Value } from "../config/value.js";

// Each parser gives its option the type that the library takes, so that the parsed flags are the library's options.

export type VariantFlags = Omit<VariantOptions, "profiles"> & { readonly profile?: readonly string[] };

type Table<T> = Readonly<Record<string, T>>;

const policies: readonly DanglingPolicy[] = ["error", "cascade", "throw"];

export function repeated(item: string, earlier: readonly string[] = []): string[] {
  return [...earlier, item];
}

export function release(text: string): number {
  if (/^\s*[1-9]\d{0,2}\s*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("A Java release is a whole number, such as 8 or 17.");
}

function releases(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, ...text.split(",").map(release)];
}

function definition(text: string, earlier: Table<Value> = {}): Table<Value> {
  const [name, value] = parseDefinition(text);
  return { ...earlier, [name]: value };
}

/** `splitAt` picks the `=`: a selector before it may hold one, and so may a manifest value after it. */
function table(splitAt: "indexOf" | "lastIndexOf"): (text: string, earlier?: Table<string>) => Table<string> {
  return (text, earlier = {}) => {
    const equals = text[splitAt]("=");
    if (equals < 1) throw new InvalidArgumentError("It needs two parts, joined by =.");
    return { ...earlier, [text.slice(0, equals).trim()]: text.slice(equals + 1) };
  };
}

export function classpathOption(): Option {
  return new Option(
    "--classpath <path>",
    `libraries to resolve against, joined by ${delimiter}; dir/* for a folder's JARs`,
  ).argParser((text: string, earlier: string[] = []) => [...earlier, ...text.split(delimiter).filter(Boolean)]);
}

export function ignoreOption(): Option {
  return new Option("--ignore <selector>", "users or targets that link checks pass over").argParser<string[]>(repeated);
}

export function jdkOption(): Option {
  return new Option("--jdk <home>", "the JDK whose API is read (default: JAVA_HOME, then PATH)");
}

export function reportOption(): Option {
  return new Option("--report <file>", "write a .json, .sarif, .md or .html report; repeatable").argParser<string[]>(
    repeated,
  );
}

/** The options that decide a variant, which `build` and `why` share. */
export function addVariantOptions(command: Command): Command {
  return command
    .optionsGroup("Profiles and variables:")
    .option("-p, --profile <name>", "the profile to build; repeatable", repeated)
    .option("--all-profiles", "build every profile of the config file")
    .option("--extends <name>", "start from that profile's settings")
    .option("-c, --config <file>", "the config file (default: ./jstrip.toml, if it is there)")
    .option("--no-config", "read no config file")
    .option("-D, --define <name[=value]>", "set a build variable or a static final field; repeatable", definition)
    .optionsGroup("Changes (each adds to the profile; all that take a selector, glob or pair repeat):")
    .option("--remove <selector>", "remove it, with its belongings", repeated)
    .option("--stub <selector>", "make its body throw UnsupportedOperationException", repeated)
    .option("--empty <selector>", "make its body return zero, false, null or nothing", repeated)
    .option("--hide <selector>", "keep it, but hide it from javac", repeated)
    .option("--deprecate <selector>", "mark it as deprecated", repeated)
    .option("--remove-calls <selector>", "delete the calls to these methods", repeated)
    .option("--remove-resources <glob>", "delete these entries", repeated)
    .addOption(new Option("--dangling <policy>", "for live code that uses something removed").choices(policies))
    .option("--redirect <selector=Class#method>", "send calls to a static method", table("lastIndexOf"))
    .option("--relocate <from=to>", "rename a package or class", table("indexOf"))
    .option("--releases <n,n,...>", "build for each Java release, into one multi-release JAR", releases)
    .option("--shrink", "remove what the roots cannot reach")
    .option("--no-shrink", "do not, whatever the profile says")
    .option("--keep <selector>", "a root, which neither shrinking nor cascading may remove", repeated)
    .option("--api-only", "make a compile-only JAR")
    .option("--no-api-only", "do not, whatever the profile says")
    .option("--manifest <name=value>", "set a main attribute; an empty value deletes it", table("indexOf"))
    .optionsGroup("Linking:")
    .addOption(classpathOption())
    .addOption(jdkOption())
    .addOption(ignoreOption());
}
