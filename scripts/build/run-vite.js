// Runs one Vite build, in a process of its own whose working folder is the app's, as plugins expect.
// Arguments: the output folder, and a file that receives the list of everything that was read.
import fs from "node:fs";
import { createRequire, syncBuiltinESMExports } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [outDir = "", listFile = ""] = process.argv.slice(2);
const root = process.cwd();
/** @type {Set<string>} */
const read = new Set();

/** Style sheets' imports and images are not modules, so only the reads themselves reveal them. @param {any} owner @param {string} name */
function noteReads(owner, name) {
  const original = owner[name];
  owner[name] = (/** @type {unknown} */ path, /** @type {unknown[]} */ ...rest) => {
    if (typeof path === "string") read.add(resolve(path));
    return original(path, ...rest);
  };
}

/** The app's own Vite if it has one, since its plugins were chosen for that version. @returns {Promise<typeof import("vite")>} */
function loadVite() {
  try {
    const manifest = createRequire(join(root, "package.json")).resolve("vite/package.json");
    return import(pathToFileURL(join(dirname(manifest), "dist/node/index.js")).href);
  } catch {
    return import("vite");
  }
}

/** @type {import("vite").Plugin} */
const inputs = {
  name: "espalier:inputs",
  configResolved(config) {
    for (const path of config.configFileDependencies) read.add(resolve(path));
  },
  buildEnd() {
    for (const id of this.getModuleIds()) if (!id.includes("\0")) read.add(resolve(id.replace(/\?.*/, "")));
  },
};

noteReads(fs, "readFile");
noteReads(fs, "readFileSync");
noteReads(fs.promises, "readFile");
syncBuiltinESMExports();

try {
  const [vite, plugin] = await Promise.all([loadVite(), import(new URL("../../dist/vite.js", import.meta.url).href)]);
  await vite.build({
    logLevel: "warn",
    plugins: [plugin.default(), inputs],
    build: { outDir, emptyOutDir: true, reportCompressedSize: false, watch: null },
  });
  fs.writeFileSync(listFile, JSON.stringify([...read].filter((path) => fs.existsSync(path))));
} catch (error) {
  const text = error instanceof Error ? error.message : String(error);
  console.error(text.replace(/\n\s+at .*/g, ""));
  process.exitCode = 1;
}
// A plugin may have left a watcher or a worker running.
process.stderr.write("", () => process.exit());
