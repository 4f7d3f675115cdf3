import { defineConfig } from "vitest/config";

// The benchmarks run one at a time, and without the tests' compiler cache. They print figures and fail on no goal.
export default defineConfig({
  test: {
    include: ["test/**/*.bench.ts"],
    globalSetup: "test/bench/setup.ts",
    testTimeout: 900_000,
    hookTimeout: 900_000,
    fileParallelism: false,
    disableConsoleIntercept: true,
    reporters: [["default", { summary: false }]],
  },
});
