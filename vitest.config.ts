import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    // Many tests compile C++ or run PlatformIO. These limits only catch a hang.
    testTimeout: 240_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
  },
});
