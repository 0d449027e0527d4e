import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { entriesHolding, projectRoot, readJar, runJava, tempDir, writeFiles } from "../support/java.js";
import { shell } from "./shell.js";

const home = tempDir();
// Debian's packages stand in for Maven Central, and nothing is read from or left in the user's own repository.
writeFiles(home, {
  "settings.xml": `<settings>
    <localRepository>${home}/maven</localRepository>
    <mirrors><mirror><id>debian</id><mirrorOf>central</mirrorOf><url>file:///usr/share/maven-repo</url></mirror></mirrors>
  </settings>`,
});
const quickStart = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
const env = { MAVEN_OPTS: quickStart, GRADLE_OPTS: quickStart, ANT_OPTS: quickStart, GRADLE_USER_HOME: home };

const tools = {
  maven: {
    command: `mvn --batch-mode --offline -Daether.offline.protocols=file --settings "${home}/settings.xml" package`,
    outputs: "target",
  },
  gradle: { command: "gradle --offline --no-daemon --console plain assemble", outputs: "build/libs" },
  ant: { command: "ant", outputs: "build" },
};
type Tool = keyof typeof tools;

function copyOfExample(tool: Tool): string {
  const folder = join(tempDir(), "my shop");
  cpSync(join(projectRoot, "docs/examples", tool), folder, { recursive: true });
  if (tool !== "ant") expect(shell(folder, "jstrip annotations -o repo").status).toBe(0);
  return folder;
}

function build(tool: Tool, folder: string, status = 0): string {
  const result = shell(folder, tools[tool].command, env);
  expect(result.status, result.output).toBe(status);
  return result.output;
}

const builtExamples = new Map<Tool, string>();

/** Built once, since starting a build tool takes seconds. */
function builtExample(tool: Tool): string {
  const folder = builtExamples.get(tool) ?? copyOfExample(tool);
  if (!builtExamples.has(tool)) build(tool, folder);
  builtExamples.set(tool, folder);
  return folder;
}

const printedBy = (jar: string): string => runJava([jar], "com.example.shop.Main");

describe.each(Object.keys(tools) as Tool[])("%s", (tool) => {
  test("builds both editions", async () => {
    const stem = join(builtExample(tool), tools[tool].outputs, "shop-1.0");
    expect(printedBy(`${stem}.jar`)).toBe("Shop is open\nBilling is on");
    expect(printedBy(`${stem}-core.jar`)).toBe("Shop is open");
    expect(entriesHolding(await readJar(`${stem}-core.jar`), "Billing")).toEqual([]);
  });

  test("fails on a dangling reference", () => {
    const folder = copyOfExample(tool);
    const main = join(folder, "src/main/java/com/example/shop/Main.java");
    writeFileSync(main, readFileSync(main, "utf8").replace("if (PRO) ", ""));
    expect(build(tool, folder, 1)).toMatch(/error\[dangling\].*Billing.*\n.*at com\/example\/shop\/Main\.java:13/);
    expect(existsSync(join(folder, tools[tool].outputs, "shop-1.0-core.jar"))).toBe(false);
  });
});

test("another Maven module can depend on the variant by its classifier", () => {
  const root = join(copyOfExample("maven"), "..");
  const pom = (name: string, body: string): string => `<project><modelVersion>4.0.0</modelVersion>
    <groupId>com.example</groupId><artifactId>${name}</artifactId><version>1.0</version>${body}</project>`;
  writeFiles(root, {
    "pom.xml": pom("all", "<packaging>pom</packaging><modules><module>my shop</module><module>user</module></modules>"),
    "user/pom.xml": pom(
      "user",
      `<dependencies><dependency>
        <groupId>com.example</groupId><artifactId>shop</artifactId><version>1.0</version><classifier>core</classifier>
      </dependency></dependencies>`,
    ),
  });
  expect(build("maven", root)).toMatch(/user \.+ SUCCESS/);
});

test("Gradle runs jstrip again only when an input has changed", () => {
  const folder = builtExample("gradle");
  expect(build("gradle", folder)).toContain(":coreJar UP-TO-DATE");
  appendFileSync(join(folder, "jstrip.toml"), 'manifest = { Edition = "core" }\n');
  expect(build("gradle", folder)).toContain("wrote build/libs/shop-1.0-core.jar");
});
