import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function nearestPackage(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : nearestPackage(dirname(folder));
}

/** Espalier's own folder, whether this code runs from dist/ or from its sources. */
export const packageRoot: string = nearestPackage(dirname(fileURLToPath(import.meta.url)));

/** The C++ library: `src/` is compiled always, and `modules/` holds the built-in modules. */
export const libraryRoot: string = join(packageRoot, "lib", "espalier");
