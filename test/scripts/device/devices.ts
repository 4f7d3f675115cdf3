import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { Command } from "commander";
import { beforeAll, onTestFinished, vi } from "vitest";
import { addDeviceCommand } from "../../../scripts/cli/device.ts";
import { Device, type Flashable } from "../../../scripts/sim/device.ts";
import { packageRoot } from "../../../scripts/system/package-root.ts";
import { entriesInFolder } from "../../lib/storage/format.ts";
import { espalier } from "../../support/cli.ts";
import { makeFolder, writeFiles } from "../../support/folders.ts";
import { builtInSims, makeProject, startSimulator } from "../../support/simulator.ts";
import { yardFiles } from "./yard.ts";

export let built: Flashable;

export async function buildFirmware(project: string, args: string[]): Promise<Flashable> {
  const { dataDir, stop } = await startSimulator(project, args);
  await stop();
  const program = join(dataDir, process.platform === "win32" ? "firmware.exe" : "firmware");
  return { program, image: join(dataDir, "filesystem.bin"), sims: builtInSims() };
}

/** Builds one firmware, whose module `garden` has every type and all metadata, and `yard` collections. */
export function buildOnce() {
  beforeAll(async () => {
    const files = ["schema.ts", "garden.cpp"].map((name) => `src/modules/garden/${name}`);
    const read = (path: string) => [path, readFileSync(join(packageRoot, "test/web/project", path))];
    const thermostat = "src/modules/thermostat/schema.ts";
    const project = makeProject({
      ...Object.fromEntries(files.map(read)),
      ...yardFiles,
      [thermostat]: readFileSync(join(packageRoot, thermostat)),
    });
    const modules = "system,auth,network,files,update,garden,thermostat,yard";
    built = await buildFirmware(project, ["--modules", modules]);
  });
}

/** A blank device, until the end of the test. */
export async function startDevice() {
  const dir = makeFolder({ "surroundings.json": '{"speed": 100}' });
  let output = "";
  const device = new Device(dir, { output: (text) => (output += text), crash: console.error });
  await device.open(0);
  onTestFinished(() => device.close());
  await device.restart(built);
  const { url } = device;
  const api = async (path: string, method = "GET", body?: unknown) =>
    (await fetch(`${url}/api/${path}`, { method, body: JSON.stringify(body) })).json();
  return {
    url,
    dir,
    api,
    /** The record on its flash, whose generation counts the saves. */
    stored: () => `${entriesInFolder(dir).join("\n")}\n`,
    restarts: () => output.split("Restarting").length - 1,
  };
}

export async function serve(listener: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Passes requests on to a device, unless `intercept` has answered them. */
export function proxy(url: string, intercept: (line: string, response: Parameters<RequestListener>[1]) => unknown) {
  return serve(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    await intercept(`${request.method} ${request.url}`, response);
    if (response.writableEnded || response.destroyed) return;
    const etag = request.headers["if-match"];
    const init = { method: request.method, headers: etag ? { "If-Match": etag } : undefined };
    const answer = await fetch(url + request.url, { ...init, body: body.length > 0 ? body : undefined });
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(Buffer.from(await answer.arrayBuffer()));
  });
}

type Options = { cwd: string; env: Record<string, string> };

/** Runs the command in this process, which spares most of a test's time. An error before any device is thrown. */
async function inProcess(args: string[], { cwd, env }: Options) {
  const program = new Command().exitOverride();
  addDeviceCommand(program);
  const [stdout, stderr] = (["log", "error"] as const).map((name) => vi.spyOn(console, name).mockReturnValue());
  const before = process.cwd();
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  process.chdir(cwd);
  try {
    await program.parseAsync(args, { from: "user" });
    const exitCode = process.exitCode ?? 0;
    return { stdout: stdout.mock.calls.join("\n"), stderr: stderr.mock.calls.join("\n"), exitCode };
  } finally {
    process.exitCode = undefined;
    process.chdir(before);
    vi.unstubAllEnvs().restoreAllMocks();
  }
}

/** A user's folder, and `espalier device` in it: `spawn` starts it as a program. The time limit is for a loaded machine. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const cwd = makeFolder(files);
  const through =
    (start: typeof inProcess | typeof espalier) =>
    async ([command = "", ...args]: string[], env: Options["env"] = {}) => {
      const options = { cwd, env: { ESPALIER_DEVICE: "", ESPALIER_TOKEN: "", ...env } };
      const { stdout, stderr, exitCode } = await start(["device", command, "--timeout", "60", ...args], options);
      return { stdout, stderr, exitCode, all: `${stdout}\n${stderr}`, json: () => JSON.parse(stdout) };
    };
  const write = (more: typeof files) => writeFiles(cwd, more);
  return { run: through(inProcess), spawn: through(espalier), write };
}
