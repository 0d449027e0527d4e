import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const withMocks = ["test/cli/arguments.test.ts"];

const shared = {
  unstubEnvs: true,
  restoreMocks: true,
  // The limits only stop a hang: many tests start javac and a JVM.
  testTimeout: 240_000,
  hookTimeout: 240_000,
};

export default defineConfig({
  test: {
    globalSetup: "test/support/global-setup.ts",
    // The default leaves one core free, which on two cores would run the files one after another.
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: [
      // Files that share a process load and optimise the source once.
      { test: { ...shared, name: "shared", include: ["test/**/*.test.ts"], exclude: withMocks, isolate: false } },
      { test: { ...shared, name: "mocked", include: withMocks } },
    ],
  },
});
