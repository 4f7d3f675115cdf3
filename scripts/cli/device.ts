import { type Command, InvalidArgumentError, Option } from "commander";
import { addListenCommand } from "./device-listen.ts";

const actions = () => import("./device-actions.ts");

function parseSeconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= 3600)) throw new InvalidArgumentError("Give seconds, up to 3600.");
  return Number(text);
}

function parseParallel(text: string): number {
  if (!/^\d+$/.test(text.trim()) || Number(text) < 1 || Number(text) > 200)
    throw new InvalidArgumentError("Give a whole number from 1 to 200.");
  return Number(text);
}

function parseCount(text: string): number {
  if (!/^\d{1,10}$/.test(text.trim()) || Number(text) < 1)
    throw new InvalidArgumentError("Give a whole number from 1.");
  return Number(text);
}

async function discoverDevices({ timeout, json }: { timeout: number; json?: boolean }): Promise<void> {
  const [{ discover }, { plain }] = await Promise.all([import("../device/discover.ts"), import("../device/report.ts")]);
  const devices = await discover(timeout);
  if (json) return console.log(JSON.stringify({ devices }));
  if (devices.length === 0)
    console.error("No device has answered. One needs the module network, and to be on this computer's own network.");
  const width = Math.max(...devices.map(({ host }) => host.length));
  for (const { host, url } of devices) console.log(plain(`${host.padEnd(width)}  ${url}`));
}

export function addDeviceCommand(program: Command): void {
  const device = program.command("device").description("read, change and update one device or a fleet");
  const add = (usage: string, description: string): Command => {
    const command = device
      .command(usage)
      .description(description)
      .option("--url <address>", "the device (default: those of the fleet file, or ESPALIER_DEVICE)")
      .option("--token <token>", "its token (default: that of the fleet file, or ESPALIER_TOKEN)");
    if (!usage.includes("<file>")) command.option("--fleet <file>", "all devices of this fleet file");
    return command
      .option("--only <a,b>", "only these devices of the fleet file")
      .option("--parallel <number>", "how many devices to work on at once", parseParallel, 16)
      .option("--timeout <seconds>", "how long to wait for an answer (default: 10)", parseSeconds)
      .option("--json", "print the result as JSON");
  };

  add("info", "show the firmware, its modules and its health").action(async (options) =>
    (await actions()).showInfo(options),
  );
  add(
    "call <path> [value]",
    'read or set a value, or call a command, as /api/<path> does; "-" reads the value from stdin',
  ).action(async (path, value, options) => (await actions()).callPath(path, value, options));
  add("log <path>", "show the newest entries of a log, such as garden/runs")
    .option("--limit <number>", "how many entries (default: 100; with --csv, all)", parseCount)
    .option("--before <seq>", "only entries with a lower seq", parseCount)
    .addOption(new Option("--csv", "print one device's entries as CSV").conflicts(["json", "clear"]))
    .addOption(new Option("--clear", "remove all entries").conflicts(["limit", "before"]))
    .action(async (path, options) => (await actions()).log(path, options));
  add(
    "add <collection> [settings]",
    'add an item with these JSON settings, and print its id; "-" reads them from stdin',
  ).action(async (path, settings, options) => (await actions()).add(path, settings, options));
  add("remove <item>", "remove an item, named as MODULE/COLLECTION/ID or by its label").action(async (path, options) =>
    (await actions()).remove(path, options),
  );
  add("upload <source> <path>", "put a file or a folder's files on the device, where they differ").action(
    async (source, path, options) => (await actions()).upload(source, path, options),
  );
  add("update <image> [filesystem]", "install a firmware, a filesystem image, or both").action(
    async (image, filesystem, options) => (await actions()).update(image, filesystem, options),
  );
  add("dump", "print the settings as a fleet file").action(async (options) => (await actions()).dump(options));
  add("diff <file>", "show what apply would change; exits with 1 if there is anything").action(async (file, options) =>
    (await actions()).diff(file, options),
  );
  add("apply <file>", "bring devices' settings and files in line with a fleet file").action(async (file, options) =>
    (await actions()).apply(file, options),
  );
  device
    .command("discover")
    .description("list the devices that answer mDNS")
    .option("--timeout <seconds>", "how long to listen", parseSeconds, 3)
    .option("--json", "print the result as JSON")
    .action(discoverDevices);
  addListenCommand(device);
}
