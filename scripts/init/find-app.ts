import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { isToolFolder } from "../build/inputs.ts";
import { readManifest } from "../build/manifest.ts";
import { webKindOf } from "../build/web-kind.ts";
import type { Config } from "../platformio/config.ts";

const DEPTH = 3;
/** These hold pages that are not the device's app. */
const otherPages = /^(docs?|documentation|doxygen|examples?|tests?|coverage|(managed_)?components|vendor|venv)$/i;
const bundlers = /^(vite|webpack|parcel|rollup|esbuild|react-scripts|astro|next|nuxt|@angular\/cli|@vue\/cli-service)$/;

export const hasPage = (folder: string): boolean =>
  ["html", "htm", "html.gz", "htm.gz"].some((extension) => existsSync(join(folder, `index.${extension}`)));

/** A build script alone is not enough: it may build a tool. */
function isAppSource(folder: string): boolean {
  const hasManifest = existsSync(join(folder, "package.json"));
  if (!hasManifest && !hasPage(folder)) return false;
  const kind = webKindOf(folder);
  if (kind !== "script") return kind === "vite";
  const manifest = readManifest(folder);
  const packages = Object.keys({ ...manifest?.dependencies, ...manifest?.devDependencies });
  return (
    [".", "src", "public"].some((name) => hasPage(join(folder, name))) || packages.some((name) => bundlers.test(name))
  );
}

function search(folder: string, isApp: (folder: string) => boolean, apart: readonly string[], depth: number): string[] {
  if (depth === 0) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !isToolFolder("", entry.name, true) && !otherPages.test(entry.name))
    .map(({ name }) => join(folder, name))
    .filter((path) => !apart.includes(path))
    .sort()
    .flatMap((path) => (isApp(path) ? [path] : search(path, isApp, apart, depth - 1)));
}

/** The folders that are most likely to be the project's web app. Sources come before plain files, which they may make. */
export function findApps(dir: string, config: Config): string[] {
  const usual = join(dir, "web");
  if (existsSync(usual) && isAppSource(usual)) return [usual];
  const apart = (["lib_dir", "data_dir", "workspace_dir", "build_dir", "libdeps_dir", "core_dir"] as const).map(
    (name) => config.folder(name),
  );
  const sources = search(dir, isAppSource, apart, DEPTH);
  if (sources.length > 0) return sources;
  if (isAppSource(dir)) return [dir];
  return hasPage(usual) ? [usual] : search(dir, hasPage, apart, DEPTH);
}
