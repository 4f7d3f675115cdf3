import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { libraryRoot } from "../../scripts/system/package-root.ts";
import { connect } from "../../web/client/index.ts";
import { commandsOf, example } from "../docs/blocks.ts";
import { noNamespace, openNamespace } from "../lib/udp/namespace.ts";
import { boundSocket, listen, run } from "../modules/telemetry/command.ts";
import { writeFiles } from "../support/folders.ts";
import { startSimulator } from "../support/simulator.ts";
import { copyExample } from "./examples.ts";

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

let dir: string;
let device: Awaited<ReturnType<typeof startSimulator>>;
let listenerPort: number;
const get = (path: string) => fetch(device.url + path);
const set = async (settings: object) =>
  expect((await fetch(`${device.url}/api/config`, { method: "PATCH", body: JSON.stringify(settings) })).status).toBe(
    200,
  );

async function start() {
  device = await startSimulator(dir, ["--web", ""]);
  // The listener has to wait for its port.
  await soon(() => expect(device.output()).toContain("cannot open its UDP port"));
  await get("/release");
}

// The example, with the listener of the docs as its main program.
beforeAll(async () => {
  const socket = await boundSocket();
  listenerPort = socket.address().port;
  socket.close();
  dir = copyExample("energy-meter", { "src/sensor.cpp": example("docs/shelly.md", "cpp") });
  writeFiles(dir, {
    "src/main.cpp": example("docs/telemetry.md", "cpp").replace("<> listener;", `<> listener{${listenerPort}};`),
    "src/holder.cpp": `#include <espalier.h>
      #include <espalier/udp.h>
      using namespace espalier;
      static UdpSocket holder;
      static const bool holds = holder.listen(${listenerPort}) &&
        router().on(Method::Get, "/release", [](Request&, Response&) { holder.close(); }) &&
        router().on(Method::Get, "/save", [](Request&, Response&) { saveNow(); });`,
  });
  await start();
});

test("the example reads as a Shelly, follows the sun, and fails when its sensor does", async () => {
  await set({ meter: { solar: 5000 }, shelly: { maxAge: 1 } });
  await soon(async () => {
    const em = await (await get("/rpc/EM.GetStatus?id=0")).json();
    expect(em.total_act_power).toBeLessThan(-4000);
    expect(em.total_act_power).toBeCloseTo(em.a_act_power + em.b_act_power + em.c_act_power, 2);
    expect(em.b_pf).toBe(0.95);
    expect((await (await get("/emeter/0")).json()).total_returned).toBeGreaterThan(0);
  });
  await set({ meter: { connected: false } });
  await soon(async () => expect((await get("/status")).status).toBe(503));
  await set({ meter: { connected: true } });
  await soon(async () => expect((await get("/status")).status).toBe(200));
});

test("the counters and the history of each phase outlive a power cut", async () => {
  const meter = async () => (await get("/api/meter")).json();
  const samplesOf = async (path: string) => {
    vi.stubGlobal("WebSocket", WebSocket);
    const live = connect({ url: device.url });
    onTestFinished(live.close);
    await soon(() => expect(live.snapshot.history[path]?.samples.length).toBeGreaterThan(0));
    return live.snapshot.history[path].samples;
  };
  const samples = await samplesOf("meter/l3/power");
  await set({ meter: { connected: false } });
  await soon(async () => expect((await meter()).power).toBeNull());
  const before = await meter();
  // In place of five minutes' wait.
  await get("/save");
  await device.stop("SIGKILL");
  await start();
  expect(await meter()).toEqual(before);
  expect(Math.min(before.l1.returnedEnergy, before.l2.energy, before.today)).toBeGreaterThan(0);
  expect((await samplesOf("meter/l3/power")).slice(0, samples.length)).toEqual(samples);
  await set({ meter: { connected: true } });
  await soon(async () => expect((await (await get("/emeter/1")).json()).total).toBeGreaterThan(before.l2.energy));
});

test("the address of the module's page gives the app, and not the Shelly's description", async () => {
  const [, page] = /PAGE = "(.*)"/.exec(readFileSync(join(libraryRoot, "modules/shelly/page.tsx"), "utf8")) ?? [];
  const { headers } = await fetch(device.url + page, { headers: { Accept: "text/html" } });
  expect([page, headers.get("Content-Type")]).toEqual([expect.stringMatching(/^\/shelly/), "text/html; charset=utf-8"]);
});

test("the command line hears the example, under the id that is its Shelly's MAC address", async () => {
  const { done, port } = await listen(["--json", "--count", "2"]);
  await set({
    system: { name: "Cellar" },
    telemetry: { paths: ["meter/energy"], address: "127.0.0.1", port, interval: 0.1 },
  });
  const { stdout, exitCode } = await done;
  const [first, second] = stdout.split("\n").map((line) => JSON.parse(line));
  const { mac } = await (await get("/shelly")).json();
  expect(first).toMatchObject({
    name: "Cellar",
    sender: mac.toLowerCase(),
    state: { meter: { energy: expect.any(Number) } },
  });
  expect([exitCode, second.boot, second.id > first.id]).toEqual([0, first.boot, true]);
});

test("the listener of the docs hears the example", async () => {
  await set({
    meter: { solar: 0 },
    telemetry: { paths: ["meter"], address: "127.0.0.1", port: listenerPort, interval: 0.1 },
  });
  await soon(() => expect(device.output()).toContain("Drawing"));
  await set({ telemetry: { paths: [] } });
});

test("in a network of its own, the commands of the docs work, and the simulator's broadcast stays on loopback", async ({
  skip,
}) => {
  skip(Boolean(noNamespace), noNamespace);
  const { enter, close } = await openNamespace();
  onTestFinished(() => void close());
  // Nothing is chosen until the simulator runs inside.
  await set({ telemetry: { paths: [], address: "255.255.255.255", port: 17725 } });
  await device.stop();
  const onLoopback = await listen(["--json", "--count", "1"], enter);
  await once(run(["sim", "--json", "--port", "8080", "--web", ""], enter, dir).stdout, "data");
  const inside = async (page: string) =>
    (
      await execa(enter[0] as string, [...enter.slice(1), "sh", "-c", commandsOf(page, "curl").join()], {
        env: { no_proxy: "*" },
      })
    ).stdout;
  await soon(async () => expect(await inside("docs/shelly.md")).toContain('"total_act_power":'));
  await inside("docs/telemetry.md");
  expect(JSON.parse((await onLoopback.done).stdout)).toMatchObject({ address: "127.0.0.1", state: { meter: {} } });
});
