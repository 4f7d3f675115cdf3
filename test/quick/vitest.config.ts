// The tests that need only Node and Python, on any system. `npm test` runs them too.
import { defineConfig } from "vitest/config";
import { packageRoot } from "../../scripts/system/package-root.ts";
import all from "../../vitest.config.ts";

const portable = [
  "quick/*",
  "build/build",
  "dev/address",
  "docs/links",
  "header/cli",
  "idf/sdkconfig",
  "init/{ini,init,npm}",
  "pack/{assets,cli,littlefs,pack,partitions,stage}",
  "release/release",
  "schema/{automaton,device-class,errors,factory}",
  "system/{files,node-version}",
  "vite/names",
];

export default defineConfig({
  test: {
    ...all.test,
    root: packageRoot,
    include: portable.map((name) => `test/${name}.test.ts`),
    globalSetup: ["test/support/global-setup.ts", "test/quick/global-setup.ts"],
    maxWorkers: "100%",
  },
});
