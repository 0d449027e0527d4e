import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default leaves one core free, which on two cores would run the files one after another.
    maxWorkers: Math.min(availableParallelism(), 8),
    // The limits only stop a hang: many tests start javac and a JVM.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
