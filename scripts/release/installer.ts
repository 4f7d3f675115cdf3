import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../system/package-root.ts";

/** The browser build of ESP Web Tools and its licences, by their paths in a release. */
export function installerFiles(): Map<string, Uint8Array> {
  const folder = join(packageRoot, "dist", "esp-web-tools");
  const names = readdirSync(folder).sort();
  return new Map(names.map((name) => [`esp-web-tools/${name}`, readFileSync(join(folder, name))]));
}
