import { join } from "node:path";
import { afterEach, beforeAll, beforeEach, expect, vi } from "vitest";
import { writeIfChanged } from "../../../scripts/system/write-file.ts";
import { makeProject, startSimulator } from "../../support/simulator.ts";
import { type Broker, type Listener, patience, startBroker } from "./broker.ts";
import { labFiles, labModules } from "./lab.ts";

export const base = "home/lab";
export let sim: Awaited<ReturnType<typeof startSimulator>>;
export let broker: Broker;
export let client: Listener;
/** The device's name for the broker and for Home Assistant. */
export let id: string;

let project: string;

export async function http(method: string, path: string, body?: unknown) {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  for (;;) {
    const response = await fetch(`${sim.url}/api/${path}`, { method, body: text });
    const json = await response.json();
    if (json?.code !== "busy") return json;
  }
}

export const save = async (mqtt: object) => expect(await http("PATCH", "config/mqtt", mqtt)).toHaveProperty("port");
export const ask = (topic: string, payload?: string | Buffer) => client.ask(base, topic, payload);
export const untilConnection = (connection: string) =>
  expect.poll(() => http("GET", "mqtt/connection/value"), patience).toBe(connection);
export const plugCable = (cable: boolean) =>
  writeIfChanged(join(sim.dataDir, "surroundings.json"), JSON.stringify({ cable }));

export async function powerOn() {
  sim = await startSimulator(project, ["--modules", labModules]);
}

/** Waits until the device has connected anew after `action`, and has sent its values. */
export async function reconnected(action: () => Promise<unknown>) {
  const from = client.messages.length;
  await action();
  const since = () => client.messages.slice(from);
  await expect.poll(() => since().some(({ text }) => text === "online"), patience).toBe(true);
  await expect.poll(() => since().some(({ topic }) => /\/lab\/(knob\/turn|values)$/.test(topic)), patience).toBe(true);
}

export async function useNewBroker(options?: Parameters<typeof startBroker>[0]) {
  await client?.close();
  await broker?.stop();
  broker = await startBroker(options);
  client = await broker.listen();
}

/** Gives each test the device with its default settings, connected to a broker that has seen nothing else. */
export function useConnectedDevice() {
  beforeAll(async () => {
    project = makeProject(labFiles);
    await powerOn();
    expect(await http("GET", "mqtt/connection/value")).toBe("off");
    id = await vi.waitUntil(() => http("GET", "mqtt/topic/value"), patience);
  }, 600_000);
  beforeEach(async () => {
    plugCable(true);
    await http("PUT", "config", { mqtt: { password: "" }, lab: { key: "" }, system: {}, yard: {} });
    await expect.poll(() => http("GET", "network/connection/value"), patience).toBe("ethernet");
    await useNewBroker();
    await reconnected(() => save({ host: broker.host, port: broker.port, base, interval: 0 }));
  });
  afterEach(() => expect(sim.output()).not.toMatch(/\d: warning:/));
}
