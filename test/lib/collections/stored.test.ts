import { beforeAll, describe, expect, test } from "vitest";
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";

const first = {
  "modules/a/schema.ts": schemaFile(`{
    config: z.object({ relays: z.array(z.object({ name: utf8(8), pin: z.int().default(0), key: utf8(8).default("").meta({ secret: true }) })).max(3).default([]) }),
    collections: {
      zones: collection({ max: 4, config: z.object({ name: utf8(12).default(""), level: z.int().min(0).max(100).default(1), gone: z.int().default(0) }) }),
      plans: collection({ max: 2, config: z.object({ zone: ref("zones"), on: z.boolean().default(true) }) }),
      sensors: collection({ max: 3, label: "name", config: z.object({ name: utf8(8).default(""), offset: z.int().default(0) }) }),
    } }`),
  "factory.yaml": "a:\n  sensors:\n    - { name: Air, offset: 2 }\n    - { name: Soil }\n",
};
// The next version: an array is now a collection, and a collection is renamed, shorter, and has other members.
const second = {
  "modules/a/schema.ts": schemaFile(`{ collections: {
    relays: collection({ max: 3, config: z.object({ name: utf8(8), pin: z.int().default(0), key: utf8(8).default("").meta({ secret: true }) }) }),
    beds: collection({ max: 2, formerly: "zones", config: z.object({ level: z.int().min(0).max(10).default(3),
      title: utf8(12).default("").meta({ formerly: "name" }), added: z.int().default(7), code: utf8(4).min(2) }) }),
    plans: collection({ max: 2, config: z.object({ zone: ref("beds"), on: z.boolean().default(true) }) }),
  } }`),
};

let program: string;
let next: string;
beforeAll(async () => {
  [program, next] = [await buildHarness(first), await buildHarness(second)];
});

type Step = Parameters<Script["request"]>;

/** Starts on what an earlier session has stored, sends the requests, restarts, and returns what the device then has. */
function session(firmware: string, earlier?: { slots: Parameters<Script["flash"]>[0] }, ...steps: Step[]) {
  const script = new Script(firmware).flash(earlier?.slots ?? []).do("start");
  const replies = steps.map((step) => script.request(...step));
  const [live, config] = [script.get("/api/config/a"), script.restart().get("/api/config/a")];
  const [info, board] = [script.get("/api/info"), script.board()];
  script.run();
  expect(config.value.json).toEqual(live.value.json);
  const statuses = replies.map(({ value }) => value.status);
  return { statuses, config: config.value.json, rejected: info.value.json.storage.rejected, slots: board.value.slots };
}

describe("when the schema changes", () => {
  const stored = () =>
    session(program, undefined, [
      "PATCH",
      "/api/config/a",
      {
        relays: [{ name: "Pump", pin: 4, key: "k" }, { name: "Fan" }],
        zones: [
          { id: 5, name: "Lawn", level: 50, gone: 9 },
          { id: 2, name: "Beds", level: 8 },
          { id: 7, name: "Far" },
        ],
        plans: [{ zone: 7 }],
      },
    ]);

  test("items keep their ids and what still fits, and the rest is reported", () => {
    const { config, rejected } = session(next, stored());
    expect(config.beds).toEqual([
      { id: 5, level: 3, title: "Lawn", added: 7, code: "" },
      { id: 2, level: 8, title: "Beds", added: 7, code: "" },
    ]);
    expect(rejected).toEqual(["a/beds", "a/beds/5/level", "a/beds/5/code", "a/beds/2/code"]);
  });

  test("the earlier firmware finds all of it again", () => {
    const visited = session(next, stored(), ["PATCH", "/api/a/plans/1", { on: false }]);
    expect(visited.statuses).toEqual([200]);
    expect(session(program, visited).config).toEqual({ ...stored().config, plans: [{ id: 1, zone: 7, on: false }] });
  });

  test("a renamed collection gives no id again, and a change holds against the former name", () => {
    const { statuses, config } = session(
      next,
      stored(),
      ["PATCH", "/api/a/beds/5", { title: null }],
      ["DELETE", "/api/a/beds/2"],
      ["POST", "/api/a/beds", { code: "ab" }],
    );
    expect([statuses, config.beds]).toMatchObject([
      [200, 200, 201],
      [{ id: 5, title: "" }, { id: 8 }],
    ]);
  });

  test("an array becomes a collection, with its secrets", () => {
    const [pump, fan] = [
      { id: 1, name: "Pump", pin: 4, key: { set: true } },
      { id: 2, name: "Fan", pin: 0, key: { set: false } },
    ];
    expect(session(next, stored()).config.relays).toEqual([pump, fan]);
    const changed = session(next, stored(), ["DELETE", "/api/a/relays/2"], ["POST", "/api/a/relays", { name: "Fan" }]);
    expect(changed.config.relays).toEqual([pump, { ...fan, id: 3 }]);
  });
});

describe("a factory file's items", () => {
  const [air, soil] = [
    { id: 1, name: "Air", offset: 2 },
    { id: 2, name: "Soil", offset: 0 },
  ];

  test("are there at first, and again after a reset", () => {
    expect(session(program).config.sensors).toEqual([air, soil]);
    const reset = session(program, undefined, ["DELETE", "/api/a/sensors/1"], ["DELETE", "/api/config/a"]);
    expect(reset.config.sensors).toEqual([air, soil]);
  });

  test("can be changed to the schema's defaults, and stay removed", () => {
    const changed = session(program, undefined, ["PATCH", "/api/a/sensors/1", { offset: 0 }]);
    expect(changed.config.sensors).toEqual([{ ...air, offset: 0 }, soil]);
    const removed = session(program, undefined, ["DELETE", "/api/a/sensors/2"]);
    expect(session(program, removed, ["POST", "/api/a/sensors"]).config.sensors).toEqual([
      air,
      { id: 3, name: "", offset: 0 },
    ]);
  });
});
