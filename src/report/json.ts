import type { Report } from "./report.js";

/** Goes up when a key is removed or changes its meaning; a new key leaves it as it is. */
const formatVersion = 1;

export function jsonReport({ command, version, inputs, result }: Report): string {
  return `${JSON.stringify({ formatVersion, jstripVersion: version, command, inputs, ...result }, undefined, 2)}\n`;
}
