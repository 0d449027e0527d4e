// Installs what the tests lack, or says exactly what that is: npm run setup [-- bench]
import { spawnSync } from "node:child_process";
import { findProgram, needs } from "./needs.js";

const purpose = process.argv[2] ?? "test";
if (!Object.hasOwn(needs, purpose)) {
  console.error("usage: npm run setup [-- bench]");
  process.exit(2);
}

const missing = () => Object.entries(needs[purpose]).filter(([, need]) => !need.isThere());

/** The words that run a command as root, if there is a way. sudo may ask for a password only at a terminal. */
function asRoot() {
  if (process.getuid?.() === 0) return [];
  if (!findProgram("sudo")) return undefined;
  return process.stdin.isTTY || spawnSync("sudo", ["-n", "true"]).status === 0 ? ["sudo"] : undefined;
}

function install(packages) {
  const prefix = findProgram("apt-get") && asRoot();
  if (!prefix) return;
  console.log(`Installing with apt-get: ${packages.join(" ")}`);
  const aptGet = (...args) => {
    const options = ["-qq", "-o", "DPkg::Lock::Timeout=120", "-o", "Dpkg::Use-Pty=0"];
    const [command, ...rest] = [...prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", ...options, ...args];
    spawnSync(command, rest, { stdio: "inherit" });
  };
  // One unreachable source fails the update but seldom the installation, so only the outcome is judged.
  aptGet("update");
  aptGet("install", "--yes", "--no-install-recommends", ...packages);
}

if (missing().length > 0) install(missing().map(([name]) => name));

const lacking = missing();
if (lacking.length > 0) {
  console.error(`These are missing, and could not be installed:
${lacking.map(([name, { what }]) => `  ${what} (Debian's ${name})`).join("\n")}
On Debian 12, as root: apt-get install ${lacking.map(([name]) => name).join(" ")}
Elsewhere, JSTRIP_JARS names the folder that holds the JARs. \`npx vitest run test/config\` runs one folder's tests alone.`);
  process.exit(1);
}
