// Each way to reach a value or a command, brought to one form.
import { Command } from "commander";
import { vi } from "vitest";
import { addDeviceCommand } from "../../scripts/cli/device.ts";
import { openHttp, openSerial, openTelnet, type Terminal } from "../modules/console/terminals.ts";
import type { Listener } from "../modules/mqtt/broker.ts";

/** A read, a write of `body`, with `calls` alone a command without arguments, or with `removes` an item's removal. */
export interface Request {
  path: string;
  body?: string;
  calls?: boolean;
  removes?: boolean;
}

/** A success has `values`: each single value by its path, which for a command's result starts within the result. */
export interface Outcome {
  values?: Record<string, unknown>;
  status?: number;
  code?: string;
  message?: string;
  path?: string;
}

export interface Transport {
  name: string;
  /** The member of a refusal that it does not carry. */
  lacks?: "status" | "code";
  /** It names the value in the body, and not in the path. */
  namesInBody?: boolean;
  /** It reaches values and commands, but does not add, patch or remove an item. */
  onlyEntities?: boolean;
  send(request: Request): Promise<Outcome>;
}

interface Simulator {
  url: string;
  dataDir: string;
}

// biome-ignore lint/suspicious/noExplicitAny: the device's JSON
type Json = any;

function leavesOf(value: Json, path: string): [string, unknown][] {
  const members = value && typeof value === "object" ? Object.entries(value) : [];
  const isSecret = members.length === 1 && typeof value.set === "boolean";
  if (members.length === 0 || isSecret) return path ? [[path, value]] : [];
  return members.flatMap(([name, member]) => leavesOf(member, path ? `${path}/${name}` : name));
}

function outcomeOf(answer: Json, { path, body, calls, removes }: Request, status?: number): Outcome {
  if (answer?.code) return { ...answer, ...(status && { status }) };
  const isDescription = typeof answer?.writable === "boolean";
  const isResult = calls || removes || body !== undefined;
  const root = isDescription ? `${path.toLowerCase().split("/")[0]}/${answer.name}` : isResult ? "" : path;
  const items = [answer].flat();
  if (items.length > 0 && items.every((item) => item?.id)) {
    const collection = path.replace(/\/\d+$/, "");
    return { values: Object.fromEntries(items.flatMap(({ id, ...rest }) => leavesOf(rest, `${collection}/${id}`))) };
  }
  return { values: Object.fromEntries(leavesOf(isDescription ? answer.value : answer, root)) };
}

/** The module, and a body that names the rest, as in `{"cmd":"target","hc":2,"value":19}`. */
function inBody({ path, body }: Request) {
  const [, module, circuit, rest] = /^([^/]+)\/?(?:hc(\d)\/)?(.*)$/.exec(path) as string[];
  if (!rest) return { module, text: "" };
  const names = JSON.stringify({ cmd: rest, hc: circuit && Number(circuit) });
  const value = /^([[{"].*|-?[\d.]+|true|false|null)$/.test(body ?? "") ? body : JSON.stringify(body);
  return { module, text: value ? `${names.slice(0, -1)},"value":${value}}` : names };
}

export function overHttp({ url }: Simulator, token?: string): Transport[] {
  const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
  const send = async (request: Request, path: string, body?: string) => {
    const method = request.removes ? "DELETE" : body === undefined ? "GET" : "POST";
    const response = await fetch(`${url}/api/${path}`, { method, body, headers });
    return outcomeOf(await response.json(), request, response.status);
  };
  return [
    { name: "HTTP", send: (request) => send(request, request.path, request.calls ? "" : request.body) },
    {
      name: "HTTP, named in the body",
      namesInBody: true,
      onlyEntities: true,
      send: (request) => send(request, inBody(request).module, inBody(request).text || undefined),
    },
  ];
}

export function overMqtt(client: Listener, base: string): Transport[] {
  const send = async (request: Request, topic: string, payload?: string) =>
    outcomeOf(await client.ask(base, topic, payload), request);
  return [
    {
      name: "MQTT",
      lacks: "status",
      send: (request) =>
        send(request, `${request.path}/set`, request.removes ? "null" : request.calls ? "{}" : request.body),
    },
    {
      name: "MQTT, named in the payload",
      lacks: "status",
      namesInBody: true,
      onlyEntities: true,
      send: (request) => send(request, inBody(request).module, inBody(request).text),
    },
  ];
}

function overTerminal(name: string, terminal: Terminal): Transport {
  return {
    name,
    lacks: "code",
    async send({ path, body, calls, removes }) {
      const verb = removes ? "remove" : calls ? "call" : body === undefined ? "show" : "set";
      const line = `${verb} ${path} ${body ?? ""}`;
      const { values, lines: _, ...refusal } = await terminal.run(line);
      return refusal.status === 200 ? { values } : refusal;
    },
  };
}

export async function overTerminals(sim: Simulator) {
  const terminals = [await openSerial(sim), await openTelnet(sim)];
  return { terminals, transports: [overTerminal("serial", terminals[0]), overTerminal("telnet", terminals[1])] };
}

export const overConsoleRoute = (sim: Simulator, token?: string) =>
  overTerminal("the console's route", openHttp(sim, token));

/** In this process, since starting one for each case would take longer than all else together. */
export function overCommandLine({ url }: Simulator, token?: string): Transport {
  return {
    name: "espalier device call",
    onlyEntities: true,
    async send(request) {
      const options = ["--json", "--timeout", "120", "--url", url, ...(token ? ["--token", token] : [])];
      const words = request.body === undefined ? [request.path] : [request.path, request.body];
      const [print, warn] = (["log", "error"] as const).map((name) => vi.spyOn(console, name).mockReturnValue());
      const program = new Command();
      addDeviceCommand(program);
      await program.parseAsync(["device", "call", ...options, ...words], { from: "user" });
      const [answer, hasFailed] = [JSON.parse(print.mock.calls[0][0]), process.exitCode === 1];
      process.exitCode = undefined;
      for (const spy of [print, warn]) spy.mockRestore();
      if (!hasFailed) return outcomeOf(answer, request);
      const { fix: _, ...refusal } = answer.error;
      return refusal;
    },
  };
}
