import fc from "fast-check";
import { beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { type Client, collectionOf, connect, createClient } from "../../../web/client/index.ts";
import { proxy } from "../../scripts/device/devices.ts";
import { yardFiles } from "../../scripts/device/yard.ts";
import { makeProject, startSimulator } from "../../support/simulator.ts";

const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 30_000, interval: 10 });
const listOf = (name: string) => collectionOf(client, "yard", name);
const idsOf = async (name: string) => (await listOf(name).list()).map(({ id }) => id);

let client: Client;
beforeAll(async () => {
  client = createClient(await startSimulator(makeProject(yardFiles)));
});
beforeEach(async () => {
  await client.reset("yard");
});

async function follow() {
  vi.stubGlobal("WebSocket", WebSocket); // Node 20 has none
  const live = connect({ url: client.url });
  onTestFinished(() => {
    live.close();
    vi.unstubAllGlobals();
  });
  await eventually(() => live.snapshot.status).toBe("online");
  return live;
}

test("an item is added, changed, called, replaced and removed", async () => {
  const zones = listOf("zones");
  const { id, ...added } = await zones.add({ name: "Front" });
  expect(added).toEqual({ name: "Front", valve: {}, offset: 0, boost: false, runs: 0 });
  expect(await zones.update(id, { name: null, valve: { pin: 4 } })).toMatchObject({ name: "Zone", valve: { pin: 4 } });
  expect(await zones.call(id, "run", { times: 2 })).toEqual({ runs: 2 });
  const replaced = await zones.replace(id, { offset: null });
  expect(replaced).toEqual({ ...added, id, name: "Zone", offset: null, runs: 2 });
  expect([await zones.get(id), await zones.list()]).toEqual([replaced, [replaced]]);

  const { etag } = await client.config("yard");
  await client.update("yard", { main: id });
  await expect(zones.add({}, { etag })).rejects.toMatchObject({ status: 412 });
  await expect(zones.remove(id)).rejects.toMatchObject({ status: 409 });
  await client.update("yard", { main: null });
  expect([await zones.remove(id), await zones.list()]).toEqual([undefined, []]);
  for (const ask of [() => zones.get(id), () => zones.move(id, 0)])
    await expect(ask()).rejects.toMatchObject({ status: 404, code: "not_found" });
});

test("a move keeps secrets, and what someone else has done meanwhile", async () => {
  const shares = listOf("shares");
  const [a, b] = [await shares.add({ host: "a", password: "secret" }), await shares.add({ host: "b" })];
  let c: typeof a;
  const url = await proxy(client.url, async (line) => {
    if (line.startsWith("PATCH")) c ??= await shares.add({ host: "c" });
  });
  await collectionOf(createClient({ url }), "yard", "shares").move(a.id, 1);
  expect(await shares.list()).toEqual([b, a, c]);

  const { etag } = await client.config("yard");
  await shares.move(b.id, 99, { etag });
  await expect(shares.move(b.id, 0, { etag })).rejects.toMatchObject({ status: 412 });
  await shares.move(c.id, -1);
  expect(await idsOf("shares")).toEqual([c.id, a.id, b.id]);
});

test("after any changes to items, the live view has what HTTP gives", async () => {
  const live = await follow();
  const zones = listOf("zones");
  const halves: unknown[] = [];
  live.subscribe(({ config, state }) => {
    halves.push(...config.yard.value.zones.filter((zone) => !zone.name || zone.offset === undefined));
    halves.push(...Object.values(state.yard.zones).filter((zone) => zone.runs === undefined));
  });
  const actions = [
    (_: number, n: number) => zones.add({ name: `Zone ${n}`, valve: n % 2 ? { pin: n } : {} }),
    () => zones.add(),
    (id: number) => zones.remove(id),
    (id: number, n: number) => zones.move(id, n % 4),
    (id: number, n: number) => zones.update(id, { valve: { pin: n % 2 ? n : null } }),
    (id: number) => zones.call(id, "run", { times: 1 }),
    (_: number, n: number) => client.update("yard", { zones: [{ id: 1 + (n % 3) }, { name: "New" }] }),
  ];
  const property = fc.asyncProperty(fc.array(fc.tuple(fc.constantFrom(...actions), fc.nat(39))), async (steps) => {
    for (const [act, n] of steps) {
      const ids = await idsOf("zones");
      await act(ids[n % ids.length] ?? 1, n).catch(({ status }) => expect([404, 409]).toContain(status));
    }
    const state = Object.fromEntries((await zones.list()).map(({ id, runs }) => [id, { runs }]));
    await eventually(() => live.snapshot.config.yard).toEqual(await client.config("yard"));
    await eventually(() => live.snapshot.state.yard?.zones).toEqual(state);
  });
  await fc.assert(property, { seed: 14, numRuns: 20 });
  expect(halves).toEqual([]);
  expect((await follow()).snapshot.config).toEqual(live.snapshot.config);
});

test("an item's history goes with it", async () => {
  const live = await follow();
  const zones = listOf("zones");
  const [gone, kept] = [await zones.add(), await zones.add()];
  const paths = () => Object.keys(live.snapshot.history).sort();
  await eventually(paths).toEqual([gone, kept].map(({ id }) => `yard/zones/${id}/runs`).sort());
  await zones.remove(gone.id);
  await eventually(paths).toEqual([`yard/zones/${kept.id}/runs`]);
});
