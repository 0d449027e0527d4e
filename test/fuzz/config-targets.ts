import { evaluate, namesOf, parseCondition } from "../../src/config/condition.js";
import { parseConfigFile } from "../../src/config/config-file.js";
import { parseSelector } from "../../src/config/selector.js";
import type { FuzzTarget } from "./fuzzer.js";

const config = `# Editions
classpath = ["lib/*.jar", 'C:\\libs\\a.jar']
[define]
pro = true
app.Main.LIMIT = 5000000000
[profile.core]
define = { pro = false, ratio = 0.5 }
remove = [
  "com.acme.billing.**", # paid
  """@com.acme.Level(value=2)""",
]
dangling = "cascade"
releases = [8, 17]
manifest = { Implementation-Title = "Core" }
[profile."core-1.2"]
extends = "core"
relocate = { javax.servlet = "jakarta.servlet" }
redirect = { "a.B#c(int)" = "a.D#e" }
`;

const utf8 = (...texts: string[]): Buffer[] => texts.map((text) => Buffer.from(text));

export const configTargets: FuzzTarget[] = [
  {
    name: "selector",
    seeds: async () =>
      utf8("com.**.Foo$Bar?", "a.*Test#get*(int[], java.lang.String...)", "#<init>()", '@a.B(name="x, y")', "a.b.*"),
    run(input) {
      const selector = parseSelector(input.toString());
      const classes = selector.kind === "annotation" ? selector.annotation : selector.classes;
      classes.matches("com/acme/Foo$Bar");
      classes.matchesPackage("a/b");
      if (selector.kind === "member") selector.member.matches("getName", "([I[Ljava/lang/String;)V");
    },
  },
  {
    name: "condition",
    seeds: async () =>
      utf8("pro && (release >= 11 || !legacy)", "defined(v) && v < '1.10' ^ os != \"mac\"", "a.B.C == -1.5e3"),
    run(input) {
      const condition = parseCondition(input.toString(), { subject: "a condition" });
      const values = new Map(namesOf(condition).map(({ name, example }) => [name, example]));
      evaluate(condition, { lookup: (name) => values.get(name), known: () => values.keys() });
    },
  },
  {
    name: "toml",
    seeds: async () => [...utf8(config, config.replaceAll("\n", "\r\n")), Buffer.from(`\ufeff${config}`, "utf16le")],
    run: (input) => void parseConfigFile(input, "jstrip.toml", "."),
  },
];
