// npm runs this when it installs a checkout, links to one, packs it, or installs it from git.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { installOrReport } from "../build/npm-packages.js";
import { ensureBundle } from "./bundle.js";
import { writeDeclarations } from "./declarations.js";
import { isPacked, root } from "./stamp.cjs";

if (!isPacked()) {
  // npm links to a fresh clone without installing its packages. Installing them runs this script again.
  if (!existsSync(join(root, "node_modules/typescript"))) await installOrReport(root, console.error);
  if (!process.exitCode) {
    await ensureBundle();
    writeDeclarations();
  }
}
