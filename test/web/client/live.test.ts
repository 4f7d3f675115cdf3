import fc from "fast-check";
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import { connect, type Live } from "../../../web/client/index.ts";
import { type Garden, startGarden } from "../garden.ts";

let live: Live;
afterEach(() => {
  live.close();
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

describe("against the simulator", () => {
  const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 30_000, interval: 10 });
  let garden: Garden;
  beforeAll(async () => {
    garden = await startGarden();
  });
  beforeEach(async () => {
    vi.stubGlobal("WebSocket", WebSocket); // Node 20 has none
    live = connect({ url: garden.url });
    await eventually(() => live.snapshot.status).toBe("online");
  });

  test("after any writes, the pushed settings and their tag are those that HTTP gives", async () => {
    const orReset = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 3 });
    const patch = fc.record(
      {
        notes: orReset(fc.string({ unit: fc.constantFrom("a", '"', "\n", "語", "🌱"), maxLength: 300, size: "max" })),
        server: orReset(fc.constant("pump.local")),
        bed1: fc.record({ least: fc.nat(60) }),
        proxy: orReset(fc.record({ host: fc.constantFrom("a", "b") })),
        hours: fc.array(fc.nat(23), { minLength: 1, maxLength: 3 }),
        token: orReset(fc.constant("t")),
      },
      { requiredKeys: [] },
    );
    await fc.assert(
      fc.asyncProperty(fc.array(patch, { maxLength: 3 }), async (patches) => {
        for (const one of patches) await garden.client.update("garden", one);
        await eventually(() => live.snapshot.config.garden).toEqual(await garden.client.config("garden"));
      }),
      { seed: 4, numRuns: 15 },
    );
  });

  test("it has state and history, and passes on a module's own messages", async () => {
    const messages: unknown[] = [];
    live.onMessage((message) => messages.push(message));
    await garden.client.call("garden", "measure");
    await garden.client.call("log", "add", { text: "hello" });
    await eventually(() => live.snapshot.state.garden).toMatchObject({ tank: 73, bed1: { moisture: 41 } });
    await eventually(() => messages).toContainEqual({ type: "line", text: "hello" });
    await eventually(() => live.snapshot.history["garden/flow"]).toMatchObject({ interval: 1000 });
  });

  test("it follows the device through a restart", async () => {
    const statuses = new Set<string>();
    await garden.client.call("garden", "drain");
    await eventually(() => live.snapshot.state.garden?.tank).toBe(0);
    live.subscribe(({ status }) => statuses.add(status));
    await garden.client.call("system", "restart");
    await eventually(() => live.snapshot.state.garden?.tank).toBe(null);
    expect([...statuses]).toEqual(["online", "offline"]);
  });
});

describe("with a scripted socket and clock", () => {
  let sockets: Scripted[];
  class Scripted {
    closed = false;
    constructor(readonly url: string) {
      sockets.push(this);
    }
    close() {
      this.closed = true;
    }
  }
  const push = (...messages: unknown[]) => {
    for (const message of messages) sockets.at(-1).onmessage({ data: JSON.stringify(message) });
  };
  /** Drops the connection, and returns the milliseconds until the next. */
  const drop = () => {
    const before = Date.now();
    const dropped = sockets.at(-1);
    dropped.onclose({ code: 1006 });
    while (sockets.at(-1) === dropped) vi.advanceTimersToNextTimer();
    return Date.now() - before;
  };
  const synced = { type: "synced" };
  const samples = (...values: unknown[]) => {
    return { type: "history", module: "m", path: "a", size: 3, interval: 10, age: 4, samples: values };
  };

  beforeEach(() => {
    sockets = [];
    vi.useFakeTimers();
    vi.stubGlobal("WebSocket", Scripted);
    vi.stubGlobal("fetch", () => Promise.reject(new Error("the device is away")));
    live = connect({ url: "https://127.0.0.1/" });
  });

  test("it waits longer after each failure, up to a limit, and briefly again after a success", () => {
    expect(sockets[0]?.url).toBe("wss://127.0.0.1/ws");
    for (const wait of [500, 1000, 2000, 4000, 8000, 8000]) {
      expect(drop()).toSatisfy((ms) => ms >= wait && ms <= wait * 1.25);
    }
    push(synced);
    expect(drop()).toBeLessThanOrEqual(625);
  });

  test("it gives up a connection that has gone silent", () => {
    push(synced);
    vi.advanceTimersByTime(11_000);
    push({ type: "beat" });
    vi.advanceTimersByTime(11_000);
    expect(live.snapshot.status).toBe("online");
    vi.advanceTimersByTime(1000);
    expect([live.snapshot.status, sockets[0]?.closed]).toEqual(["offline", true]);
  });

  test("it shows settings only in whole versions, and the old values until a new connection has caught up", () => {
    push(
      {
        type: "config",
        module: "m",
        changes: [
          ["a", 1],
          ["g/b", 1],
        ],
        etag: "1",
      },
      synced,
    );
    push({ type: "config", module: "m", changes: [["a", 2]] });
    expect(live.snapshot.config.m).toEqual({ value: { a: 1, g: { b: 1 } }, etag: "1" });
    push({ type: "config", module: "m", changes: [["g/b"]], etag: "2" });
    drop();
    push({ type: "config", module: "m", changes: [["c", 3]], etag: "3" });
    expect(live.snapshot.config.m).toStrictEqual({ value: { a: 2, g: {} }, etag: "2" });
    push(synced);
    expect(live.snapshot.config.m).toEqual({ value: { c: 3 }, etag: "3" });
  });

  test("it keeps as many samples as the device does, and starts afresh on a new connection", () => {
    push(synced, samples(1, 2), samples(null, 4));
    expect(live.snapshot.history["m/a"]).toEqual({ samples: [2, null, 4], interval: 10, time: Date.now() - 4 });
    drop();
    push(synced, samples(9));
    expect(live.snapshot.history["m/a"]?.samples).toEqual([9]);
  });

  const part = (type: string, changes: object, items?: number[], etag?: string) => {
    return { type, module: "m", changes: Object.entries(changes), items: items && { zones: items }, etag };
  };

  test("it lists items' settings in the owner's order, and keeps the identity of what has not changed", () => {
    push(part("config", { a: 1, "zones/1/name": "Back", "zones/3/name": "Front" }));
    push(part("config", {}, [3, 1], "1"), synced);
    const before = live.snapshot.config.m.value;
    const [front, back] = [
      { id: 3, name: "Front" },
      { id: 1, name: "Back" },
    ];
    expect(before).toEqual({ a: 1, zones: [front, back] });
    push(part("config", { a: 2 }, undefined, "2"));
    expect(live.snapshot.config.m.value.zones).toBe(before.zones);
    push(part("config", { "zones/1/name": "Lawn" }, [1, 3], "3"));
    expect(live.snapshot.config.m.value.zones).toEqual([{ id: 1, name: "Lawn" }, front]);
    expect(live.snapshot.config.m.value.zones[1]).toBe(before.zones[0]);
    push(part("config", {}, [], "4"));
    expect(live.snapshot.config.m.value).toEqual({ a: 2, zones: [] });
  });

  test("an item's state shows once it is whole, and goes with its histories", () => {
    push(part("state", { "zones/1/flow": 1 }, [1, 12]), synced, part("state", { "zones/2/flow": 2 }));
    expect(live.snapshot.state.m).toEqual({ zones: { 1: { flow: 1 }, 12: {} } });
    push(part("state", { "zones/2/valve/open": true }, [1, 2, 12]));
    expect(live.snapshot.state.m.zones[2]).toEqual({ flow: 2, valve: { open: true } });
    for (const path of ["zones/1/flow", "zones/12/flow", "zonesTotal"]) push({ ...samples(5), path });
    push(part("state", {}, [2, 12]));
    expect(Object.keys(live.snapshot.history)).toEqual(["m/zones/12/flow", "m/zonesTotal"]);
    push(part("state", {}, [1]));
    expect(live.snapshot.state.m).toEqual({ zones: { 1: {} } });
  });

  test("a new connection knows nothing of the items of the last", () => {
    push(part("config", { "zones/1/pin": 4 }, [1], "1"), synced);
    drop();
    push(part("config", { "zones/1/name": "New" }, [1], "2"), synced);
    expect(live.snapshot.config.m.value).toEqual({ zones: [{ id: 1, name: "New" }] });
  });

  test("samples that have moved in time replace the old ones", () => {
    push(synced, samples(1), { ...samples(null, 1), replace: true });
    expect(live.snapshot.history["m/a"].samples).toEqual([null, 1]);
  });

  test("it ignores what is no message, and stays closed when a listener closes it", () => {
    sockets[0].onmessage({ data: "{" });
    push(null, 7, synced);
    live.subscribe(({ status }) => status === "offline" && live.close());
    sockets[0].onclose({ code: 1006 });
    vi.runAllTimers();
    expect(sockets).toHaveLength(1);
  });
});
