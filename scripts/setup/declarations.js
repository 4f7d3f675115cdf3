// Writes the type declarations of the package's exports to dist/types/.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { removeFile, removeTree } from "../system/files.js";
import { replaceFile } from "./bundle.js";
import { root } from "./stamp.cjs";

/** tsc emits nothing for these, and drops the references to them. */
const virtualModules = "web/client/virtual.d.ts";

/** @param {string} name @param {string} text @returns {string} */
function forConsumers(name, text) {
  const reference = join(name) === join(dirname(virtualModules), "index.d.ts");
  // A consumer's tsc would look for the style sheets beside the declarations.
  return (reference ? '/// <reference path="./virtual.d.ts" />\n' : "") + text.replace(/^import ".*\.css";\r?\n/gm, "");
}

/** @param {string} folder @returns {string[]} */
const declarationsIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".d.ts"));

/** @returns {void} */
export function writeDeclarations() {
  const draft = mkdtempSync(join(tmpdir(), "espalier-types-"));
  const types = join(root, "dist/types");
  try {
    const tsc = [join(root, "node_modules/typescript/bin/tsc"), "-p", join(root, "scripts/setup/declarations.json")];
    execFileSync(process.execPath, [...tsc, "--outDir", draft], { stdio: ["ignore", 2, 2] });
    const names = declarationsIn(draft);
    for (const name of names) {
      replaceFile(join(types, name), forConsumers(name, readFileSync(join(draft, name), "utf8")));
    }
    replaceFile(join(types, virtualModules), readFileSync(join(root, virtualModules)));
    // File by file, since a second command may be writing the same.
    for (const name of declarationsIn(types)) {
      if (![...names, join(virtualModules)].includes(name)) removeFile(join(types, name));
    }
  } finally {
    removeTree(draft);
  }
}
