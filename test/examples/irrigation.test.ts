import { on } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { writeFiles } from "../support/folders.ts";
import { startSimulator } from "../support/simulator.ts";
import { copyExample } from "./examples.ts";

const MODULE = "src/modules/garden";
let dir: string;
let device: Awaited<ReturnType<typeof startSimulator>>;
let token = "";

beforeAll(async () => {
  dir = copyExample("irrigation");
  const clock = "#include <Arduino.h>\nextern uint32_t gardenMillis;\n#define millis() gardenMillis\n";
  writeFiles(dir, {
    "src/main.cpp": readFileSync(join(import.meta.dirname, "irrigation-bench.cpp")),
    [`${MODULE}/garden.cpp`]: clock + readFileSync(join(dir, MODULE, "garden.cpp"), "utf8"),
  });
  device = await startSimulator(dir);
});

async function send(method: string, path: string, body?: unknown) {
  const headers = { Authorization: `Bearer ${token}` };
  const reply = await fetch(device.url + path, { method, headers, body: JSON.stringify(body) });
  const text = await reply.text();
  return { status: reply.status, json: text && JSON.parse(text) };
}
async function api(method: string, path: string, body?: unknown) {
  const { status, json } = await send(method, `/api/${path}`, body);
  expect(status, `${path}: ${JSON.stringify(json)}`).toBeLessThan(300);
  return json;
}

/** The pins that have gone high or low since the last call, as in "+4 -4:60s", after this many more seconds. */
async function after(seconds: number): Promise<string> {
  await send("POST", "/run", seconds);
  const changes = await vi.waitUntil(
    async () => {
      const { json } = await send("GET", "/changes");
      return json !== null && [json];
    },
    { timeout: 60_000, interval: 5 },
  );
  return changes[0].trim();
}

const setClock = (time: string) => api("POST", "time/set", { unixMs: Date.parse(time) });
const status = async () => (await api("GET", "garden")).status;
const zones = [4, 5, 12].map((pin, index) => ({ id: index + 1, name: `Bed ${index + 1}`, pin, flow: 6 }));
const program = (id: number, start: string, days: string[], ...zoneIds: number[]) => ({
  id,
  name: `Plan ${id}`,
  start,
  days,
  steps: zoneIds.map((zone) => ({ zone, minutes: 1 })),
});
const plan = (...programs: object[]) => api("PATCH", "config/garden", { programs });
const logged = (count: number) =>
  vi.waitUntil(
    async () => {
      const { entries } = await api("GET", "garden/runs");
      return entries.length >= count && entries;
    },
    { timeout: 20_000, interval: 100 },
  );

async function history() {
  const socket = new WebSocket(`${device.url.replace("http", "ws")}/ws`);
  onTestFinished(() => socket.close());
  for await (const [data] of on(socket, "message")) {
    const message = JSON.parse(String(data));
    if (message.type === "history" && message.path === "today") return message;
  }
}

test("the schema has at most 80 lines, and the module no page", () => {
  expect(
    readFileSync(join(dir, MODULE, "schema.ts"), "utf8")
      .trimEnd()
      .split("\n").length,
  ).toBeLessThanOrEqual(80);
  expect(readdirSync(join(dir, MODULE))).not.toContain("page.tsx");
});

test("without the time no program starts, and a zone still runs by hand", async () => {
  await api("PATCH", "config", { time: { server: "", zone: "CET-1CEST,M3.5.0,M10.5.0/3" }, garden: { zones } });
  await plan(program(1, "01:00", ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], 1));
  expect([await after(90), await status()]).toEqual(["", "noTime"]);
  await api("POST", "garden/zones/2/run", { minutes: 2 });
  expect(await api("GET", "garden")).toMatchObject({ status: "watering", zones: [{}, { running: true, left: 2 }, {}] });
  expect(await after(150)).toBe("+5 -5:120s");
  expect(await logged(1)).toMatchObject([{ zone: "Bed 2", minutes: 2, litres: 12, outcome: "done", time: null }]);
});

// Windows has no POSIX time zones.
describe.skipIf(process.platform === "win32")("with the time", () => {
  beforeEach(async () => {
    await api("POST", "garden/stop");
    await api("PUT", "config/garden", { zones });
    await api("DELETE", "garden/runs");
    await setClock("2030-01-01T12:00Z");
    await after(1);
  });

  test("programs that overlap take turns across midnight, on their days, and the day's water starts anew", async () => {
    await plan(
      program(1, "23:58", ["mon"], 1, 2, 1),
      program(2, "23:59", ["mon"], 3),
      program(3, "00:00", ["mon"], 2),
      { ...program(4, "23:59", ["mon"], 2), enabled: false },
    );
    const { total } = await api("GET", "garden");
    await setClock("2031-06-02T23:57:30+02:00");
    expect([await after(20), await after(100)]).toEqual(["", "+4 -4:60s +5"]);
    expect(await api("GET", "garden/programs")).toMatchObject([
      { running: true },
      { waiting: true },
      ...Array(2).fill({ running: false, waiting: false }),
    ]);
    // A history looks at its value ten times in a real second.
    expect(await after(20)).toBe("");
    await setTimeout(300);
    expect(await after(280)).toBe("+4 -5:60s -4:60s +12 -12:60s");
    const garden = await api("GET", "garden");
    expect(garden.total - total).toBeCloseTo(24);
    expect(garden.today).toBeCloseTo(12, 0);
    // Only its next look ends the day.
    await setTimeout(300);
    const { size, interval, samples } = await history();
    expect([size, interval, samples.at(-1)]).toEqual([30, 86_400_000, expect.closeTo(11, 0)]);
  });

  test("a start that daylight saving skips runs at once, and one that it repeats runs once", async () => {
    await plan(program(1, "02:30", ["sun"], 1));
    await setClock("2031-03-30T01:59:30+01:00");
    expect([await after(20), await after(100)]).toEqual(["", "+4 -4:60s"]);
    await setClock("2031-10-26T02:29:30+02:00");
    expect([await after(120), await after(3700)]).toEqual(["+4 -4:60s", ""]);
  });

  test("a clock that jumps changes no step's length, and starts nothing that lies between", async () => {
    await plan(program(1, "06:00", ["mon"], 1, 2), program(2, "12:00", ["mon", "tue"], 3));
    await setClock("2031-06-02T05:59:50+02:00");
    expect(await after(20)).toBe("+4");
    await setClock("2037-06-02T15:00+02:00");
    expect(await after(60)).toBe("-4:60s +5");
    await setClock("2031-06-02T06:01:20+02:00");
    expect(await after(60)).toBe("-5:60s");
    await setClock("2031-06-02T05:59:50+02:00");
    expect(await after(90)).toBe("");
  });

  test("a small jump over midnight starts the program of the day before", async () => {
    await plan(program(1, "23:50", ["mon"], 1), program(2, "23:50", ["tue"], 2));
    await setClock("2031-06-02T23:40+02:00");
    await after(1);
    await setClock("2031-06-03T00:10+02:00");
    expect(await after(150)).toBe("+4 -4:60s");
  });

  test.each<[string, string, unknown, string]>([
    ["PATCH", "garden/zones/1", { pin: 13 }, "-4:10s +5 -5:60s"],
    ["PATCH", "garden/zones/1", { pin: null }, "-4:10s +5 -5:60s"],
    ["PATCH", "garden/zones/1", { name: "Roses" }, "-4:60s +5 -5:60s"],
    ["PATCH", "config/garden", { zones: zones.slice(2), programs: [program(1, "06:00", [], 3)] }, "-4:10s"],
    ["PATCH", "garden/programs/1", { enabled: false }, "-4:10s"],
    ["DELETE", "garden/programs/1", undefined, "-4:10s"],
    ["DELETE", "config/garden", undefined, "-4:10s"],
    ["POST", "garden/automatic", false, "-4:10s"],
    ["POST", "garden/stop", {}, "-4:10s"],
    ["POST", "garden/programs/1/stop", {}, "-4:10s"],
    ["POST", "garden/zones/1/stop", {}, "-4:10s +5 -5:60s"],
    ["POST", "garden/zones/3/run", { minutes: 1 }, "-4:10s +12 +5 -12:60s -5:60s"],
  ])("%s %s %j during a program leaves no valve open", async (method, path, body, changes) => {
    await plan(program(1, "06:00", ["mon"], 1, 2));
    await setClock("2031-06-02T06:00+02:00");
    expect(await after(11)).toBe("+4");
    await api(method, path, body);
    expect(await after(200)).toBe(changes);
  });

  test("the season scales a program, and a valve that opens on a low pin rests high", async () => {
    await api("PATCH", "config/garden", { season: 150, activeLow: true, programs: [program(1, "06:00", [], 1)] });
    expect(await after(1)).toBe("+4 +5 +12");
    await api("POST", "garden/programs/1/run");
    expect([await after(89), await after(1)]).toEqual([expect.stringMatching(/^-4:\ds$/), "+4"]);
  });

  test("rain stops a program and skips the next, until the delay is over, but not a run by hand", async () => {
    await api("PATCH", "config/garden", { rain: { sensor: "closes", pin: 14, delay: 1 } });
    await plan(program(1, "06:00", ["mon"], 1, 2), program(2, "06:02", ["mon"], 2), program(3, "07:05", ["mon"], 3));
    await setClock("2031-06-02T06:00+02:00");
    expect(await after(28)).toBe("+14 +4");
    await send("POST", "/ground", 14);
    expect([await after(120), await status()]).toEqual([expect.stringMatching(/^-14:\d+s -4:30s$/), "rain"]);
    await send("POST", "/release", 14);
    await after(1);
    await api("POST", "garden/programs/2/run");
    expect(await after(3900)).toBe("+5 -5:60s +12 -12:60s");
    expect((await logged(4)).reverse()).toMatchObject([
      { program: "Plan 1", zone: "Bed 1", minutes: 0.5, litres: 3, outcome: "rain" },
      { program: "Plan 2", zone: "", outcome: "rain" },
      { program: "Plan 2", zone: "Bed 2", outcome: "done" },
      { program: "Plan 3", zone: "Bed 3", outcome: "done" },
    ]);
  });
});

test("16 zones and 40 programs of 8 steps fit beside full accounts, and outlive a restart with the totals", async () => {
  const long = (text: string, size: number) => text.padEnd(size, "-xq7Zk");
  const password = "a long password";
  ({ token } = await api("POST", "auth/setup", { username: long("owner", 24), password }));
  for (const n of [1, 2, 3])
    await api("POST", "auth/addUser", { username: long(`u${n}`, 24), password, role: "viewer" });
  for (const n of [1, 2, 3, 4, 5, 6]) await api("POST", "auth/addToken", { name: long(`t${n}`, 24), role: "viewer" });
  for (const n of [1, 1, 2, 2, 3]) await api("POST", "auth/login", { username: long(`u${n}`, 24), password });

  const { enum: pins } = (await api("GET", "schema")).garden.collections.zones.config.properties.pin;
  const days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
  const garden = {
    zones: Array.from({ length: 16 }, (_, at) => ({
      id: 101 + at,
      name: long(`${at}`, 24),
      pin: pins[at],
      flow: 12.5,
    })),
    programs: Array.from({ length: 40 }, (_, at) => ({
      id: 101 + at,
      name: long(`${at}`, 24),
      start: `23:${10 + at}`,
      days,
      enabled: false,
      steps: Array.from({ length: 8 }, (_, step) => ({ zone: 101 + ((at + step) % 16), minutes: 200 + at })),
    })),
  };
  await api("PUT", "config/garden", garden);
  await api("PATCH", "config/mqtt", { username: long("", 32), password: long("", 64) });
  for (const { id } of garden.zones.filter(({ pin }) => pin !== undefined)) {
    await api("POST", `garden/zones/${id}/run`, { minutes: 1 });
    await after(7);
  }
  await api("POST", "garden/stop");
  const before = await api("GET", "garden");
  expect(before).toMatchObject({ programs: garden.programs, zones: { 15: { name: garden.zones[15]?.name } } });
  expect(before.zones[0].litres).toBeCloseTo((12.5 * 7) / 60);

  await api("POST", "system/restart");
  await vi.waitUntil(() => device.output().includes("Restarting"), { timeout: 20_000 });
  const { zones: kept, programs, total } = await api("GET", "garden");
  expect([kept, programs, total]).toEqual([before.zones, before.programs, before.total]);
  const { storage } = await api("GET", "info");
  expect(storage).toMatchObject({ status: "ok", rejected: [] });
  expect(storage.used).toBeLessThan(storage.size);
  expect(device.output()).not.toContain("warning");
});

test("a factory reset while a zone runs closes its valve, and leaves no zone, total, log or account", async () => {
  const { pin } = await api("GET", "garden/zones/103");
  await api("POST", "garden/zones/103/run", { minutes: 5 });
  expect(await after(5)).toContain(`+${pin}`);
  await logged(1);
  await api("POST", "system/factoryReset");
  expect(await after(1)).toBe(`-${pin}:5s`);
  await vi.waitUntil(() => device.output().split("Restarting").length > 2, { timeout: 20_000 });
  expect(await api("GET", "garden")).toMatchObject({ zones: [], programs: [], total: 0, today: 0 });
  expect([await api("GET", "garden/runs"), await api("GET", "auth")]).toMatchObject([
    { entries: [] },
    { claimed: false },
  ]);
});
