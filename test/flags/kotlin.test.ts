import { join } from "node:path";
import { expect, test } from "vitest";
import { compileKotlin } from "../kotlin/support.js";
import { debianJar, readFolder, runJava, tempDir, writeJar } from "../support/java.js";
import { variantOf } from "../support/variant.js";

const SOURCE = `package app
  import jstrip.*
  enum class Mode { FAST, SAFE }
  @Flag("pro") val PRO = "true".toBoolean()
  object Features {
    @Flag("edition") val EDITION: String = System.getProperty("SECRET", "pro")
    @Flag("mode") @JvmField val MODE = Mode.valueOf("FAST")
    val isPaid get() = EDITION != "core"
  }
  class Limits { companion object { @Flag("max") val MAX = Integer.getInteger("SECRET", 9).toInt() } }
  @When("pro") class Billing { fun run() = println("SECRET") }
  class Log {
    fun debug(text: String, level: Int = 0, vararg more: Any?) = println(text)
    fun later(text: () -> String) = println(text())
  }
  var calls = 0
  fun next() = ++calls
  fun greet(): String = listOf(1).map { "SECRET" }.asSequence().map { "SECRET" }.first()
  @Replaces("greet", \`when\` = "!pro") fun greetSECRET(): String = sequenceOf("hello").map { it + "!" }.first()

  fun main() {
    if (PRO || Features.isPaid || Limits.MAX > 2) Billing().run()
    if (Limits.MAX !in 1..3) Billing().run()
    val billing = if (PRO) Billing() else null
    billing?.run()
    println(when (Features.EDITION) { "pro", "SECRET" -> Billing().toString(); "core" -> "core"; else -> "SECRET" })
    println(when (Features.MODE) { Mode.FAST -> "SECRET"; Mode.SAFE -> "safe" })
    if ("\${Features.EDITION}!" != "core!") Billing().run()
    val any: Any = calls
    if (any is Billing) any.run()
    (any as? Billing)?.run()
    val log = Log()
    log.debug("SECRET $calls \${next()}")
    log.debug("SECRET", 1, calls, "SECRET")
    log.debug(level = next(), text = "SECRET $calls")
    log.debug("SECRET \${calls.let { it + 1 }}", 2)
    log.later { "SECRET" }
    log.later { "SECRET $any" }
    println(greet() + calls)
  }`;

test("Kotlin's properties, when, safe calls and default arguments fold as Java's do", async () => {
  const jar = await writeJar(join(tempDir(), "app.jar"), readFolder(compileKotlin({ "Main.kt": SOURCE })));
  const library = debianJar("kotlin-stdlib");
  const define = { pro: false, edition: "core", mode: "SAFE", max: 2 };
  const { path } = await variantOf(jar, { define, removeCalls: ["app.Log#debug", "app.Log#later"] }, [library]);
  expect(runJava([path, library], "app.MainKt")).toBe("core\nsafe\nhello!2");
});
