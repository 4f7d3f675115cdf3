import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { buildHarness, replies, Script } from "../harness/harness.ts";
import { gardenCode, gardenSchema } from "./garden.ts";
import { Model, operations } from "./model.ts";

let program: string;
beforeAll(async () => {
  program = await buildHarness({ "modules/garden/schema.ts": gardenSchema, "modules/garden/garden.cpp": gardenCode });
});

type Step = Parameters<Script["request"]>;
const ZONES = "/api/garden/zones";
const CONFIG = "/api/config/garden";
const threeZones: Step[] = ["A", "B", "C"].map((name) => ["POST", ZONES, { name, key: `key${name}` }]);
/** The answers to these requests, on a device with the zones A, B and C. */
const withZones = (...steps: Step[]) => replies(program, ...threeZones, ...steps).slice(threeZones.length);
const names = (items: { id: number; name: string }[]) => items.map(({ id, name }) => `${id}${name}`).join(" ");

function startedWithZones() {
  const script = new Script(program).do("start");
  for (const step of threeZones) script.request(...step);
  return script.do("loop", 3, 100);
}

describe("the routes of a collection", () => {
  test("POST adds an item, and GET gives each with its id, settings and state", () => {
    const [added, plain, list, one, module] = replies(
      program,
      ["POST", ZONES, { name: "Lawn", pin: 4 }],
      ["POST", ZONES],
      ["GET", ZONES],
      ["GET", `${ZONES}/2`],
      ["GET", "/api/garden"],
    );
    const rest = { key: { set: false }, soil: { dry: 30, now: 0 }, minutes: 0 };
    expect([added?.status, added?.json]).toEqual([201, { id: 1, name: "Lawn", pin: 4, ...rest }]);
    expect(plain?.json).toEqual({ id: 2, name: "Zone", ...rest });
    expect([list?.json, one?.json]).toEqual([[added?.json, plain?.json], plain?.json]);
    expect(module?.json).toEqual({ paused: false, seen: "", zones: list?.json, programs: [] });
  });

  test("PATCH merges, PUT replaces all but the secret, and DELETE removes", () => {
    const [patched, put, removed, list] = withZones(
      ["PATCH", `${ZONES}/2`, { id: 2, pin: 5, soil: { dry: 7 } }],
      ["PUT", `${ZONES}/2`, { pin: 8 }],
      ["DELETE", `${ZONES}/1`],
      ["GET", ZONES],
    );
    expect(patched?.json).toMatchObject({ id: 2, name: "B", pin: 5, soil: { dry: 7 }, key: { set: true } });
    expect(put?.json).toMatchObject({ id: 2, name: "Zone", pin: 8, soil: { dry: 30 }, key: { set: true } });
    expect([removed?.status, removed?.json, names(list?.json)]).toEqual([200, {}, "2Zone 3C"]);
  });

  test("an item's values and commands are reached as any others", () => {
    const answers = withZones(
      ["POST", `${ZONES}/3/name`, "Beds"],
      ["POST", `${ZONES}/3/run`, "12"],
      ["POST", "/api/garden", { cmd: "zones/2/run", minutes: 7 }],
      ["POST", "/api/garden/test", "2"],
      ["POST", `${ZONES}/3/valve/probe`],
      ["GET", `${ZONES}/3/minutes/value`],
      ["GET", `${ZONES}/2/soil/now`],
      ["GET", ZONES],
    ).map(({ json }) => json);
    expect(answers[0]).toMatchObject({ name: "zones/3/name", value: "Beds", writable: true });
    expect(answers.slice(4, 7)).toMatchObject([{ name: "Beds" }, 12, { name: "zones/2/soil/now", value: 1.5 }]);
    expect(answers[7].map(({ minutes }: { minutes: number }) => minutes)).toEqual([0, 7, 12]);
  });

  test("only items that exist have entities and commands", () => {
    const [, entities, commands, own, titled] = withZones(
      ["PUT", CONFIG, { zones: [{ id: 3 }] }],
      ["GET", "/api/garden/entities"],
      ["GET", "/api/garden/commands"],
      ["GET", `${ZONES}/3/commands`],
      ["GET", "/api/garden/info"],
    );
    const listed = (reply: typeof entities) => reply?.json.map(({ name }: { name: string }) => name).join(" ");
    expect(listed(entities)).toBe(
      "master paused seen zones/3/name zones/3/pin zones/3/key zones/3/soil/dry zones/3/soil/now zones/3/minutes",
    );
    expect(listed(own)).toBe("zones/3/run zones/3/pulse zones/3/valve/probe");
    expect(listed(commands)).toBe(`test discover forget rename ${listed(own)}`);
    expect(titled?.json.zones).toMatchObject([{ id: 3, name: { title: "Name", value: "Zone" } }]);
  });

  const twice = { zones: [{ id: 1 }, { id: 2 }, { id: 1 }] };
  test.for<[Step, number, string, string]>([
    [["GET", `${ZONES}/9`], 404, "garden/zones/9", "is not there now"],
    [["PATCH", `${ZONES}/9`, {}], 404, "garden/zones/9", "is not there now"],
    [["DELETE", `${ZONES}/9`], 404, "garden/zones/9", "is not there now"],
    [["POST", `${ZONES}/9/run`, "1"], 404, "garden/zones/9/run", "is not there now"],
    [["GET", `${ZONES}/0`], 404, "garden/zones/0", "no such"],
    [["GET", `${ZONES}/65537`], 404, "garden/zones/65537", "no such"],
    [["DELETE", ZONES], 405, "", ""],
    [["POST", `${ZONES}/2/id`, "7"], 405, "garden/zones/2/id", "is read-only"],
    [["POST", ZONES, { id: 9 }], 400, "garden/zones/4/id", "is given by the device"],
    [["PATCH", `${ZONES}/2`, { id: 3 }], 400, "garden/zones/2/id", "is given by the device"],
    [["PATCH", `${ZONES}/2`, { minutes: 3 }], 400, "garden/zones/2/minutes", "is not a setting"],
    [["PATCH", `${ZONES}/2`, { soil: { dry: 101 } }], 400, "garden/zones/2/soil/dry", "from 0 to 100"],
    [["PATCH", `${ZONES}/2`, { pin: 6 }], 409, "garden/zones/2/pin", "belongs to the flash"],
    [["POST", ZONES, { key: { set: true } }], 409, "garden/zones/4", "send its secret again"],
    [["POST", ZONES, "[]"], 400, "garden/zones/4", "must be an object"],
    [["POST", "/api/garden/programs"], 400, "garden/programs/1/title", "is required"],
    [["POST", `${ZONES}/3/run`, "0"], 400, "garden/zones/3/run/minutes", "from 1 to 240"],
    [["POST", `${ZONES}/3/run`, "99"], 400, "garden/zones/3/run/minutes", "is unlucky"],
    [["POST", "/api/garden/test", "9"], 400, "garden/test/zone", "the id of an item in zones"],
    [["POST", "/api/garden/master", "9"], 400, "garden/master", "the id of an item in zones"],
    [["PATCH", CONFIG, twice], 400, "garden/zones/2/id", "an earlier item"],
    [["PATCH", CONFIG, { zones: [{ id: 3 }, { pin: 40, id: 1 }] }], 400, "garden/zones/1/pin", "from 0 to 39"],
    [["PATCH", CONFIG, { zones: [{ id: 3 }, { id: 1, pin: 6 }] }], 409, "garden/zones/1/pin", "belongs to the flash"],
    [["PATCH", CONFIG, { zones: [{ id: 9, key: { set: true } }] }], 409, "garden/zones/0", "send its secret again"],
    [["PATCH", CONFIG, { zones: [{}, {}, {}, {}, {}] }], 400, "garden/zones", "at most 4 items"],
    [["PATCH", CONFIG, { "zones.lastId": 0 }], 400, "garden/zones.lastId", "is not a known name"],
    [["PATCH", `${ZONES}/2`, {}, { "If-Match": '"old"' }], 412, "", "have changed"],
  ])("%j is refused with %i, and changes nothing", ([step, status, path, message]) => {
    const [before, answer, after] = withZones(["GET", "/api/garden"], step, ["GET", "/api/garden"]);
    expect([answer?.status, answer?.json]).toMatchObject([status, { path, message: expect.stringContaining(message) }]);
    expect(after?.json).toEqual(before?.json);
  });

  test("a full collection takes no more", () => {
    const [fourth, fifth] = withZones(["POST", ZONES], ["POST", ZONES]);
    expect([fourth?.status, fifth?.status, fifth?.json.message]).toEqual([
      201,
      409,
      "is full with 4 items; remove one first",
    ]);
  });

  test("past the last id, an item has to bring its own", () => {
    const [, refused, given] = withZones(
      ["PATCH", CONFIG, { zones: [{ id: 65_535 }] }],
      ["POST", ZONES],
      ["PATCH", CONFIG, { zones: [{ id: 65_535 }, { id: 7 }] }],
    );
    expect([refused?.status, refused?.json.message, given?.status]).toEqual([
      409,
      expect.stringContaining("65535"),
      200,
    ]);
  });

  test("?check=yes tells what would change, and gives no id away", () => {
    const check = { "?check": "yes" };
    const [add, patch, remove, added] = withZones(
      ["POST", ZONES, {}, check],
      [
        "PATCH",
        CONFIG,
        {
          zones: [
            { id: 1, name: "A", key: "new" },
            { id: 2, name: "B" },
            { id: 3, name: "C" },
          ],
        },
        check,
      ],
      ["DELETE", `${ZONES}/1`, undefined, check],
      ["POST", ZONES],
    );
    const lastIds = { "garden/zones": 3, "garden/programs": 0 };
    expect([add?.json, remove?.json]).toMatchObject(Array(2).fill({ changed: ["garden/zones"], lastIds }));
    expect([patch?.json.changed, added?.json.id]).toEqual([["garden/zones/1/key"], 4]);
  });
});

test("?check=yes refuses an item that there is no room for", () => {
  const script = startedWithZones().do("capacity", 1);
  const answers = [script.request("POST", ZONES, {}, { "?check": "yes" }), script.request("POST", ZONES)];
  const removal = script.request("DELETE", `${ZONES}/1`);
  script.run();
  expect([...answers, removal].map(({ value }) => value.status)).toEqual([507, 507, 200]);
});

describe("a reference", () => {
  const morning: Step = ["POST", "/api/garden/programs", { title: "Morning", steps: [{ zone: 2, minutes: 5 }] }];

  test("keeps its item from being removed, and the refusal names the referrer", () => {
    const [, , one, whole, master] = withZones(
      morning,
      ["POST", "/api/garden/master", "3"],
      ["DELETE", `${ZONES}/2`],
      ["PATCH", CONFIG, { zones: [{ id: 3 }] }],
      ["DELETE", `${ZONES}/3`],
    );
    const message = 'zones/2 is still used by programs/1 "Morning"';
    expect(one?.json).toEqual({ code: "conflict", message, path: "garden/programs/1/steps/0/zone" });
    expect(whole?.json).toEqual({ code: "conflict", message, path: "garden/programs/0/steps/0/zone" });
    expect(master?.json).toMatchObject({ message: "zones/3 is still used by master", path: "garden/master" });
  });

  test("may come and go with its item in one write", () => {
    const steps = [{ zone: 20, minutes: 1 }];
    const [, replaced, reset] = withZones(
      morning,
      ["PATCH", CONFIG, { programs: [{ title: "New", steps }], zones: [{ id: 20 }] }],
      ["DELETE", CONFIG],
    );
    expect(replaced?.json).toMatchObject({ programs: [{ id: 2, steps }], zones: [{ id: 20 }] });
    expect(reset?.json).toEqual({ paused: false, zones: [], programs: [] });
  });
});

describe("a module", () => {
  test("adds, changes and removes items with the checks of a request", () => {
    const answers = withZones(
      ["POST", "/api/garden/discover", "wet"],
      ["POST", "/api/garden/discover", "Probe"],
      ["POST", "/api/garden/discover", "Fifth"],
      ["POST", "/api/garden/rename", { id: 4, name: "Sensor" }],
      ["POST", "/api/garden/forget", "1"],
      ["POST", "/api/garden/forget", "1"],
      ["GET", ZONES],
    );
    expect(answers.map(({ status }) => status)).toEqual([400, 200, 409, 200, 200, 404, 200]);
    expect(answers[0]?.json.message).toContain("garden/zones/4/soil/dry: must be");
    expect(names(answers[6]?.json)).toBe("2B 3C 4Sensor");
  });

  test.for<[Step, string]>([
    [["PATCH", `${ZONES}/2`, { pin: 4 }], "zones pin2"],
    [["PATCH", `${ZONES}/2`, { name: "x" }], "zones"],
    [
      [
        "PATCH",
        CONFIG,
        {
          zones: [
            { id: 3, name: "C" },
            { id: 1, name: "A" },
          ],
        },
      ],
      "zones",
    ],
    [["POST", ZONES], "zones pin4"],
    [["POST", "/api/garden/programs", { title: "x" }], "programs"],
  ])("hears of %j as %s", ([step, seen]) => {
    const script = startedWithZones();
    script.request(...step);
    const reply = script.do("loop", 2, 100).get("/api/garden/seen/value");
    script.run();
    expect(reply.value.json).toBe(seen);
  });

  test("gets a slow command with its item", () => {
    const script = startedWithZones();
    const call = script.open("POST", `${ZONES}/3/pulse`).end();
    script.do("loop", 2, 10);
    const [reply, list] = [call.finish(), script.get(ZONES)];
    script.run();
    expect([reply.value.status, list.value.json.map(({ minutes }: { minutes: number }) => minutes)]).toEqual([
      200,
      [0, 0, 1],
    ]);
  });

  test("writes and removes items through Call, where the filter sees each setting", () => {
    const answers = withZones(
      ["POST", "/call/garden/zones", { name: "D" }],
      ["POST", "/call/garden/zones/4", { pin: 2 }],
      ["POST", "/call/garden/zones/4", { key: "x" }],
      ["DELETE", "/call/garden/zones/1"],
      ["DELETE", "/call/garden/zones"],
      ["GET", ZONES],
    );
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 403, 200, 405, 200]);
    expect(answers.map(({ json }) => json).slice(1, 4)).toMatchObject([
      { id: 4, name: "D", pin: 2 },
      { path: "garden/zones/4/key" },
      {},
    ]);
    expect(names(answers[5]?.json)).toBe("2B 3C 4D");
  });

  test("finds the entities of items, in the owner's order and with their labels", () => {
    const [, , fields] = withZones(
      [
        "PATCH",
        CONFIG,
        {
          zones: [
            { id: 3, name: "" },
            { id: 1, name: "Lawn" },
          ],
        },
      ],
      ["POST", `${ZONES}/1/run`, "5"],
      ["GET", "/fields"],
    );
    const lines = fields?.text.trimEnd().split("\n") ?? [];
    expect(lines.filter((line) => /name|minutes|probe|lost/.test(line))).toEqual([
      'garden/zones/3/name Zone 3 ""',
      "garden/zones/3/minutes Zone 3 0",
      "garden/zones/3/valve/probe Zone 3 null",
      'garden/zones/1/name Lawn "Lawn"',
      "garden/zones/1/minutes Lawn 5",
      "garden/zones/1/valve/probe Lawn null",
    ]);
  });

  test("is told by Changes of a list and of an item's values", () => {
    const script = startedWithZones();
    script.get("/changes");
    script.request("POST", `${ZONES}/2/run`, "5");
    script.request("POST", `${ZONES}/1/run`, "5");
    script.request("DELETE", `${ZONES}/1`);
    const changes = script.do("loop", 1, 100).get("/changes");
    script.run();
    expect(changes.value.text).toBe("garden/seen garden/zones garden/zones/2/minutes ");
  });
});

describe("/ws", () => {
  const ofGarden = (messages: { module?: string }[]) => messages.filter(({ module }) => module === "garden");

  test("sends an item's values before the list that has it", () => {
    const script = startedWithZones().do("join", 1).do("loop", 20, 100);
    const first = script.received(1);
    script.request("POST", ZONES, { name: "D" });
    const added = script.do("loop", 20, 100).received(1);
    script.request("DELETE", `${ZONES}/2`);
    const removed = script.do("loop", 20, 100).received(1);
    script.run();
    const all = { zones: [1, 2, 3], programs: [] };
    expect(ofGarden(first.value.messages)).toMatchObject([{ items: all, etag: expect.any(String) }, { items: all }]);
    expect(added.value.messages.find(({ type }) => type === "config")).toMatchObject({
      changes: [["zones/4/name", "D"], ["zones/4/pin"], ["zones/4/key", { set: false }], ["zones/4/soil/dry", 30]],
      items: { zones: [1, 2, 3, 4] },
    });
    expect(added.value.messages.find(({ type }) => type === "state")).toMatchObject({
      changes: expect.arrayContaining([["zones/4/minutes", 0]]),
      items: { zones: [1, 2, 3, 4] },
    });
    expect(removed.value.messages.find(({ type }) => type === "config")).toMatchObject({
      changes: [],
      items: { zones: [1, 3, 4] },
    });
  });
});

test("through any changes and restarts, state and secrets follow the id, no id is given again, and /ws keeps up", () => {
  for (const steps of fc.sample(fc.array(operations, { minLength: 40, maxLength: 40 }), { seed: 14, numRuns: 25 })) {
    const model = new Model();
    const script = new Script(program).do("start").do("join", 1);
    const rounds = steps.map((step) => {
      const { request, status } = model.apply(step);
      const reply = request && script.request(...request);
      if (!request) script.restart().do("join", 1);
      const expected = { step, status, zones: model.zones(), keys: model.keys() };
      return {
        expected,
        reply,
        list: script.get(ZONES),
        keys: script.get("/keys"),
        pushed: script.do("loop", 12, 100).received(1),
      };
    });
    script.run();
    const values = new Map<string, unknown>();
    let ids: number[] = [];
    for (const { expected, reply, list, keys, pushed } of rounds) {
      const zones = list.value.json.map(({ id, name, minutes }: Record<string, unknown>) => ({ id, name, minutes }));
      expect({ step: expected.step, status: reply?.value.status, zones, keys: keys.value.text }).toEqual(expected);
      for (const { changes = [], items } of pushed.value.messages) {
        for (const [path, value] of changes) values.set(path, value);
        ids = items?.zones ?? ids;
      }
      const known = ids.map((id) => ({
        id,
        name: values.get(`zones/${id}/name`),
        minutes: values.get(`zones/${id}/minutes`),
      }));
      expect(known).toEqual(zones);
    }
  }
});

test.for<[string, Step]>([
  ["adding an item", ["POST", ZONES, { name: "D", key: "keyD" }]],
  ["removing one", ["DELETE", `${ZONES}/2`]],
  ["reordering and replacing", ["PATCH", CONFIG, { zones: [{ id: 3 }, { name: "E" }, { id: 1, pin: 2 }], master: 4 }]],
])("a power cut at any write while %s leaves all the old or all the new", ([, step]) => {
  /** What a device has after a restart, and the id that it gives next. */
  const outcome = (script: Script) => [
    script.restart().get(CONFIG),
    script.get("/keys"),
    script.request("PATCH", CONFIG, {}, { "?check": "yes" }),
  ];
  const whole = startedWithZones();
  const [before, old] = [whole.board(), outcome(whole)];
  whole.request(...step);
  const [after, fresh] = [whole.board(), outcome(whole)];
  whole.run();

  const script = new Script(program);
  const rounds = Array.from({ length: after.value.writes - before.value.writes }, (_, at) => {
    script.do("power-off").flash(before.value.slots).do("start").do("cut", at);
    return { reply: script.request(...step), found: outcome(script) };
  });
  script.run();
  const textOf = (answers: typeof old) => answers.map(({ value }) => value.text).join("\n");
  for (const { reply, found } of rounds)
    expect(reply.value ? [textOf(fresh)] : [textOf(old), textOf(fresh)]).toContain(textOf(found));
  expect(new Set(rounds.map(({ found }) => textOf(found))).size).toBe(2);
});
