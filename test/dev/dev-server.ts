import { once } from "node:events";
import { execa } from "execa";
import { afterAll } from "vitest";
import { cliPath } from "../support/cli.ts";
import { launchChromium } from "../web/browser.js";

const running = new Set<() => Promise<unknown>>();
afterAll(() => Promise.all([...running].map((stop) => stop())));

/** Runs `espalier dev` on a free port until `stop`, or the end of the test file. */
export async function startDev(cwd: string, args: string[] = []) {
  const env = { NODE_ENV: undefined, ESPALIER_DEVICE: undefined };
  const child = execa("node", [cliPath, "dev", "--port", "0", "--json", ...args], { cwd, env, reject: false });
  const log: string[] = [];
  child.stderr.on("data", (chunk) => log.push(String(chunk)));
  const stop = async () => child.kill() && (await child);
  running.add(stop);
  const [line] = await Promise.race([once(child.stdout, "data"), child.then(() => ["{}"])]);
  const { url, device } = JSON.parse(String(line));
  if (!url) throw new Error(`espalier dev did not start:\n${log.join("")}`);
  return { url: url as string, device: device as string, stop, log: () => log.join("") };
}

export async function startBrowser(...more: string[]) {
  const browser = await launchChromium(...more);
  running.add(() => browser.close());
  return browser;
}
