import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../../scripts/system/package-root.ts";

/** The files that give a project the module `yard`. */
export const yardFiles = Object.fromEntries(
  ["schema.ts", "yard.cpp"].map((name) => [
    `src/modules/yard/${name}`,
    readFileSync(join(packageRoot, "test/scripts/device/yard", name), "utf8"),
  ]),
);
