import { existsSync, readdirSync } from "node:fs";
import type { Server } from "node:http";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin, ViteDevServer } from "vite";
import { installOrThrow } from "../build/install.ts";
import { webKindOf } from "../build/web-kind.ts";
import type { Project } from "../platformio/project.ts";
import { messageOf, UserError } from "../system/errors.ts";
import espalier from "../vite/index.ts";

/** The folder that Vite is to serve. */
export function appOf({ web }: Project): string {
  const otherwise = 'or use "espalier sim", which serves any app as it is built';
  if (web === undefined) throw new UserError("the project has no web app", `set custom_espalier_web, ${otherwise}`);
  webKindOf(web);
  if (existsSync(join(web, "index.html")) || readdirSync(web).some((name) => name.startsWith("vite.config.")))
    return web;
  throw new UserError(`Vite cannot serve ${web}: it has no index.html and no vite.config`, `add one, ${otherwise}`);
}

/** Plugins are chosen for one version of Vite, so the app's own comes before ours. */
async function viteOf(web: string): Promise<typeof import("vite")> {
  const { resolve } = createRequire(join(web, "package.json"));
  const manifest = resolve
    .paths("vite")
    ?.map((folder) => join(folder, "vite", "package.json"))
    .find(existsSync);
  return manifest ? import(pathToFileURL(join(dirname(manifest), "dist/node/index.js")).href) : import("vite");
}

/** Keeps Vite from opening a port of its own, whatever the app's configuration says. */
function mountOn(server: Server): Plugin {
  return {
    name: "espalier:mount",
    enforce: "post",
    config(config) {
      // Older versions of Vite read `hmr`, and newer ones `ws`; they warn when `hmr` is merged in.
      // Vite's own CORS would answer the preflights that are the device's to judge.
      config.server = { ...config.server, hmr: { server }, ws: { server }, cors: false };
    },
  };
}

/** Starts Vite with the app's own configuration, as middleware of `server`. */
export async function startVite(
  project: Project,
  server: Server,
  plugins: readonly Plugin[],
  log: (text: string) => void,
): Promise<ViteDevServer> {
  const web = appOf(project);
  for (const folder of [project.dir, web]) await installOrThrow(folder, log);
  // Tailwind and its like look for their files in the working folder.
  process.chdir(web);
  const vite = await viteOf(web);
  try {
    return await vite.createServer({
      logLevel: "warn",
      clearScreen: false,
      plugins: [espalier(), ...plugins, mountOn(server)],
      server: { middlewareMode: true },
    });
  } catch (error) {
    throw new UserError(`Vite did not start in ${web}`, "mend what it reports", messageOf(error).split("\n"));
  }
}
