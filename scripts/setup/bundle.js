// Compiles the TypeScript tool into dist/. Plain JavaScript, because it runs before anything is compiled.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const dist = join(root, "dist");
const stamp = join(dist, ".stamp");

const entryPoints = {
  cli: "scripts/cli/main.ts",
  schema: "scripts/schema/index.ts",
  vite: "scripts/vite/index.ts",
  "compress-worker": "scripts/pack/compress-worker.ts",
};

/** @param {string} folder @param {number} time @returns {boolean} */
function hasNewerFile(folder, time) {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? hasNewerFile(path, time) : entry.name.endsWith(".ts") && statSync(path).mtimeMs > time;
  });
}

/** @returns {Promise<void>} */
async function bundle() {
  const started = new Date();
  const { build } = await import("esbuild");
  const { default: manifest } = await import("../../package.json", { with: { type: "json" } });
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints,
    outdir: dist,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    external: Object.keys(manifest.dependencies),
    write: false,
  });
  // Renaming keeps every file whole for a second build that is already running from dist/.
  for (const file of outputFiles) {
    mkdirSync(dirname(file.path), { recursive: true });
    writeFileSync(`${file.path}.${process.pid}`, file.contents);
    renameSync(`${file.path}.${process.pid}`, file.path);
  }
  for (const path of readdirSync(dist).map((name) => join(dist, name))) {
    if (path.endsWith(".js") && !outputFiles.some((file) => file.path === path)) rmSync(path, { force: true });
  }
  // The one package that is bundled, because it asks for a newer Node than it needs.
  copyFileSync(join(root, "node_modules/libdeflate/LICENSE.txt"), join(dist, "LICENSE.libdeflate.txt"));
  writeFileSync(stamp, "");
  utimesSync(stamp, started, started);
}

/** Brings dist/ up to date in a checkout. An installed package is left as it was packed. @returns {Promise<void>} */
export async function ensureBundle() {
  const built = existsSync(stamp);
  if (built && root.includes(`${sep}node_modules${sep}`)) return;
  if (!built || hasNewerFile(join(root, "scripts"), statSync(stamp).mtimeMs)) await bundle();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await ensureBundle();
