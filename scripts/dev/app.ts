import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { webKindOf } from "../build/web-kind.ts";
import { type FoundApps, findApps } from "../init/find-app.ts";
import { Config } from "../platformio/config.ts";
import type { Project } from "../platformio/project.ts";
import { UserError } from "../system/errors.ts";

export const isServable = (folder: string): boolean =>
  readdirSync(folder).some((name) => /^(index\.html?$|vite\.config\.)/.test(name));

/** Pages that reach the device by the project's own means, which Espalier need not pack in order to serve them. */
export const unpackedApp = ({ likely, inData }: FoundApps): string | undefined =>
  likely.length === 1 ? likely[0] : inData;

/** The folder that Vite is to serve. */
export function appOf({ dir, web }: Project): string {
  const otherwise = 'or use "espalier sim", which serves any app as it is built';
  const app = web ?? (existsSync(join(dir, "platformio.ini")) ? unpackedApp(findApps(new Config(dir))) : undefined);
  if (app === undefined) throw new UserError("the project has no web app", `set custom_espalier_web, ${otherwise}`);
  webKindOf(app);
  if (isServable(app)) return app;
  const fix = web === undefined ? "set custom_espalier_web to the app's sources" : `add one, ${otherwise}`;
  throw new UserError(`Vite cannot serve ${app}: it has no index.html and no vite.config`, fix);
}
