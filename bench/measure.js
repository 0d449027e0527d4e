// Times whole processes, in turns, so that whatever else the machine does falls on all of them alike.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

// With this variable, every Node process parses a file of certificates before it starts.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** GNU time reports the peak memory. */
function runOnce([command, ...args], folder) {
  const start = performance.now();
  const run = spawnSync("time", ["-f", "%M", "-o", "peak.txt", command, ...args], {
    cwd: folder,
    env,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const milliseconds = performance.now() - start;
  if (run.error) throw new Error(`cannot run GNU time (npm run setup -- bench installs it): ${run.error.message}`);
  if (run.status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${run.stdout}${run.stderr}`);
  return { milliseconds, megabytes: Number(readFileSync(`${folder}/peak.txt`, "utf8")) / 1024 };
}

/** For each command: its median time and memory, and the median of its time over the last command's in the same round. */
export function race(commands, rounds, folder) {
  // One round first, to fill the file cache.
  const all = Array.from({ length: rounds + 1 }, () => commands.map((command) => runOnce(command, folder))).slice(1);
  return commands.map((_, i) => ({
    milliseconds: median(all.map((round) => round[i].milliseconds)),
    megabytes: median(all.map((round) => round[i].megabytes)),
    ratio: median(all.map((round) => round[i].milliseconds / round.at(-1).milliseconds)),
  }));
}
