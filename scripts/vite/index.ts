import type { Plugin } from "vite";
import { UserError } from "../system/errors.ts";
import { shortNames } from "./names.ts";

function limitIn(variable: string): number | undefined {
  const text = process.env[variable]?.trim();
  if (!text) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new UserError(`${variable} is ${JSON.stringify(text)}`, "set it to a number of bytes, such as 31, or unset it");
}

/**
 * Makes Vite emit names that fit the device's filesystem. `espalier build` adds this by itself;
 * add it to `plugins` in an app that is built by a script of its own. Having it twice does no harm.
 */
export default function espalier(): Plugin[] {
  return [shortNames({ nameMax: limitIn("ESPALIER_NAME_MAX"), pathMax: limitIn("ESPALIER_PATH_MAX") })];
}
