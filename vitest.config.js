import { defineConfig } from "vitest/config";

export default defineConfig({
  // The limits only stop a hang: many tests start javac and a JVM.
  test: { include: ["test/**/*.test.ts"], testTimeout: 240_000, hookTimeout: 240_000 },
});
