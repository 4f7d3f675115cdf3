import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    // Many tests compile C++ or run PlatformIO. These limits only catch a hang.
    testTimeout: 240_000,
    hookTimeout: 300_000,
    // Tests that wait for a browser or a broker leave a core to others.
    maxWorkers: "150%",
  },
});
