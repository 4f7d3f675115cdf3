import { isIPv4 } from "node:net";
import { type Command, InvalidArgumentError } from "commander";
import { interrupted, parsePort } from "./sim.ts";

interface ListenOptions {
  port: number;
  bind: string;
  from?: string;
  count?: number;
  json?: boolean;
}

function parseAddress(text: string): string {
  if (!isIPv4(text.trim())) throw new InvalidArgumentError("Give an IPv4 address of this computer.");
  return text.trim();
}

function parseCount(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text.trim())) throw new InvalidArgumentError("A count is a whole number from 1.");
  return Number(text);
}

async function run({ port, bind, from, count = Number.POSITIVE_INFINITY, json }: ListenOptions): Promise<void> {
  const [{ listen }, { asJson, asText }] = await Promise.all([
    import("../telemetry/listen.ts"),
    import("../telemetry/lines.ts"),
  ]);
  let finish = (): void => {};
  const finished = new Promise<void>((done) => {
    finish = done;
  });
  process.stdout.on("error", finish); // as when `head` has had enough
  interrupted().then(finish);

  const wanted = from?.trim().toLowerCase();
  let shown = 0;
  const listening = await listen(bind, port, (message) => {
    const names = [message.name.toLowerCase(), message.address, message.sender];
    if (shown >= count || (wanted && !names.includes(wanted))) return;
    process.stdout.write(`${json ? asJson(message) : asText(message)}\n`);
    if (++shown >= count) finish();
  });
  console.error(`Listening on UDP port ${listening.port} of ${bind} (Ctrl+C stops it)`);
  await finished;
  listening.close();
  const dropped = Object.entries(listening.dropped).flatMap(([reason, times]) => (times ? [`${times} ${reason}`] : []));
  if (dropped.length > 0) console.error(`Dropped datagrams: ${dropped.join(", ")}`);
}

export function addListenCommand(device: Command): void {
  device
    .command("listen")
    .description("print the telemetry that devices send over UDP")
    .option("--port <number>", "the UDP port, as in the setting telemetry/port", parsePort, 17725)
    .option(
      "--bind <address>",
      "listen on one address of this computer, which hears no broadcast",
      parseAddress,
      "0.0.0.0",
    )
    .option("--from <device>", "only the device with this name, IP address or sender id")
    .option("--count <number>", "stop after so many messages", parseCount)
    .option("--json", "print each message as one line of JSON")
    .action(run);
}
