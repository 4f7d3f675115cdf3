import { dirname } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { planStore, type StorePlan } from "../../../scripts/codegen/store.ts";
import { ModuleSearch } from "../../../scripts/schema/module-search.ts";
import { loadModules } from "../../../scripts/schema/modules.ts";
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";

const link = schemaFile(
  `{ keepOnReset: true, config: z.object({ key: utf8(64).default(""), proven: utf8(64).default("") }) }`,
);
const garden = schemaFile(`{
  config: z.object({
    note: utf8(900).default(""),
    real: z.number().default(0),
    brief: utf8(50).default("").meta({ persist: false }),
    dimmer: utf8(40).default("").meta({ persist: 60 }),
    tree: z.array(z.object({ at: z.int().min(-9).max(70000), inner: z.object({ on: z.boolean() }), text: utf8(33).optional() })).max(3).default([]),
  }),
  collections: {
    zones: collection({ max: 16, config: z.object({ name: utf8(24).default("") }) }),
    programs: collection({ max: 40, config: z.object({
      name: utf8(24).default(""), start: timeOfDay().default("06:00"), days: weekdays().default([]),
      steps: z.array(z.object({ zone: ref("zones"), minutes: z.int().min(1).max(240) })).max(8).default([]) }) }),
  } }`);

let program: string;
let withoutGarden: string;
let plan: StorePlan;
beforeAll(async () => {
  const other = schemaFile(
    `{ collections: { lamps: collection({ max: 9, config: z.object({ name: utf8(9).default("") }) }) } }`,
  );
  program = await buildHarness({ "modules/link/schema.ts": link, "modules/garden/schema.ts": garden });
  withoutGarden = await buildHarness({ "modules/link/schema.ts": link, "modules/hall/schema.ts": other });
  plan = planStore((await loadModules(new ModuleSearch(dirname(program)), undefined)).map(({ model }) => model));
});

const ids = (count: number) => Array.from({ length: count }, (_, at) => 65_535 - at);
const days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const largest = {
  note: "n".repeat(900),
  real: -0.0000012345678901234567,
  dimmer: "d".repeat(40),
  tree: Array(3).fill({ at: 70_000, inner: { on: true }, text: "t".repeat(33) }),
  zones: ids(16).map((id) => ({ id, name: "z".repeat(24) })),
  programs: ids(40).map((id) => ({
    id,
    name: "p".repeat(24),
    start: "23:59",
    days,
    steps: ids(8).map((zone) => ({ zone, minutes: 240 })),
  })),
};
const started = (capacity: number) => new Script(program).do("capacity", capacity).do("start");

test("the largest settings take just what the build has worked out, and one byte less is too little", () => {
  const [enough, short] = [started(plan.most), started(plan.most - 1)];
  const reply = enough.request("PATCH", "/api/config/garden", largest);
  const [info, config] = [enough.restart().get("/api/info"), enough.get("/api/config/garden")];
  const refusal = short.request("PATCH", "/api/config/garden", largest);
  enough.run();
  short.run();
  expect([reply.value.status, info.value.json.storage.used]).toEqual([200, plan.most]);
  expect(config.value.json).toMatchObject(largest);
  expect(refusal.value.json).toMatchObject({
    code: "not_stored",
    message: expect.stringContaining("need 1 byte more room"),
  });
});

test("?check=yes answers as the write does, a refusal says by how much, and what shrinks is always stored", () => {
  const CAPACITY = 1300;
  const zones = fc.array(fc.record({ name: fc.string({ unit: "grapheme-ascii", maxLength: 24 }) }), { maxLength: 16 });
  const note = fc.nat(900).map((size) => "n".repeat(size));
  const patches = fc.sample(fc.record({ note, zones }, { requiredKeys: [] }), { seed: 14, numRuns: 80 });
  const script = started(CAPACITY);
  const rounds = patches.map((patch) => {
    const check = script.request("PATCH", "/api/config/garden", patch, { "?check": "yes" });
    const write = script.request("PATCH", "/api/config/garden", patch);
    const info = script.get("/api/info");
    const unlimited = script.do("capacity", 9999).request("PATCH", "/api/config/garden", patch);
    const need = script.get("/api/info");
    const shrinking = script
      .do("capacity", 600)
      .request("PATCH", "/api/config/garden", { note: "n".repeat(Math.floor((patch.note?.length ?? 0) / 2)) });
    script.do("capacity", CAPACITY).request("PATCH", "/api/config/garden", { note: "" });
    return { check, write, info, unlimited, need, shrinking };
  });
  script.run();
  for (const { check, write, info, need, shrinking } of rounds) {
    const excess = need.value.json.storage.used - CAPACITY;
    expect([check.value.status, write.value.status, shrinking.value.status]).toEqual(
      excess > 0 ? [507, 507, 200] : [200, 200, 200],
    );
    if (excess > 0)
      expect([check.value.json.message, write.value.json.message]).toEqual(
        Array(2).fill(expect.stringContaining(`need ${excess} byte`)),
      );
    expect(info.value.json.storage).toMatchObject({
      size: CAPACITY,
      used: expect.toSatisfy((used) => used <= CAPACITY),
    });
  }
  expect(new Set(rounds.map(({ write }) => write.value.status))).toEqual(new Set([200, 507]));
});

test("a full store still takes all that a module by which the device is reached can hold", () => {
  const probe = started(9999);
  probe.request("PATCH", "/api/config/garden", { note: largest.note });
  const info = probe.get("/api/info");
  probe.run();
  const script = started(info.value.json.storage.used);
  const replies = [
    script.request("PATCH", "/api/config/garden", { note: largest.note }),
    script.request("PATCH", "/api/config/garden", { real: 1 }),
    script.request("POST", "/api/garden/zones", {}, { "?check": "yes" }),
    script.request("PATCH", "/api/config/garden", { dimmer: "stored later" }),
    script.request("PATCH", "/api/config/garden", { brief: "never stored" }),
    script.request("PATCH", "/api/config/link", { key: "k".repeat(64), proven: "p".repeat(64) }),
  ];
  script.run();
  expect(replies.map(({ value }) => value.status)).toEqual([200, 507, 507, 507, 200, 200]);
});

test("the items of a module that is off stay as they are, while other collections come and go", () => {
  const first = started(9999);
  first.request("PATCH", "/api/config/garden", largest);
  const stored = first.board();
  first.run();
  const second = new Script(withoutGarden).flash(stored.value.slots).do("start");
  const reply = second.request("PATCH", "/api/config/hall", { lamps: [{ name: "Porch" }] });
  const changed = second.board();
  second.run();
  const third = new Script(program).flash(changed.value.slots).do("start");
  third.request("PATCH", "/api/config/garden", { note: "m".repeat(900) });
  const [config, last] = [third.restart().get("/api/config/garden"), third.board()];
  third.run();
  expect([reply.value.status, config.value.json]).toMatchObject([200, { ...largest, note: "m".repeat(900) }]);
  expect(last.value.entries()).toContain('hall/lamps/1/name "Porch"');
  expect(last.value.slots[4]?.length).toBeLessThan((stored.value.slots[4]?.length ?? 0) + 100);
});

test("accounts and network have reserved room", async () => {
  const modules = await loadModules(new ModuleSearch(dirname(program)), ["auth", "network", "mqtt"]);
  const { reservedModules } = planStore(modules.map(({ model }) => model));
  expect(modules.filter((_, at) => reservedModules & (1 << at)).map(({ name }) => name)).toEqual(["auth", "network"]);
});
