import { join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../../scripts/system/package-root.ts";

export const cliPath = join(packageRoot, "scripts/cli/espalier.cjs");

/** Runs the command line as a user does. A failure is a result, not an exception. */
export function espalier(args: string[], options: { cwd?: string; env?: Record<string, string> } = {}) {
  // Vitest's NODE_ENV would make Vite build in development mode.
  return execa(process.execPath, [cliPath, ...args], {
    ...options,
    env: { NODE_ENV: undefined, ...options.env },
    reject: false,
  });
}
