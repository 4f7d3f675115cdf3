// The module's decisions with the harness's clock, and its traps for the heap and for direct reads of flash.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { numberClasses, stateClassesOf } from "../../../scripts/schema/device-class.ts";
import { libraryRoot, packageRoot } from "../../../scripts/system/package-root.ts";
import { buildHarness, Script, schemaFile } from "../../lib/harness/harness.ts";

const id = "espalier-a1b2c3d4e580";
const manual = readFileSync(join(packageRoot, "docs/mqtt.md"), "utf8");
const documented = [...manual.matchAll(/\| `([a-z_]+)` \| ([^|`]+) (?=\|)/g)].flatMap(
  ([, deviceClass = "", units = ""]) =>
    deviceClass in numberClasses ? units.split(" ").map((unit) => ({ deviceClass, unit })) : [],
);
let program: string;

beforeAll(async () => {
  const readings = documented.map(({ unit }, index) => `r${index}: z.number().meta({ unit: "${unit}" })`);
  const link = readFileSync(join(import.meta.dirname, "harness-link.cpp"), "utf8");
  program = await buildHarness(
    {
      "link.cpp": link.replace("link.h", join(libraryRoot, "modules/mqtt/link.h")),
      "factory.yaml": "mqtt: { host: 127.0.0.1, base: b, interval: 0 }",
      "modules/wire/schema.ts": schemaFile(`{
        config: z.object({ up: z.boolean().default(true), stalled: z.boolean().default(false), memory: z.uint32().default(8192), messageMs: z.uint32().default(0) }).meta({ hidden: true }),
        state: z.object({
          opens: z.array(z.uint32()).max(20),
          sent: z.array(z.object({ topic: utf8(127), payload: utf8(640) }).meta({ id: "SentItem" })).max(40),
        }).meta({ hidden: true }),
        commands: {
          forget: command({ hidden: true }),
          arrive: z.object({ topic: utf8(200), payload: utf8(1000), retained: z.boolean().default(false), step: z.uint32().default(100), cut: z.uint32().default(1000) }),
        },
      }`),
      "modules/lamp/schema.ts": schemaFile(`{
        config: z.object({ "a-": z.object({ "b--c": z.int().min(0).max(9).default(1) }).prefault({}), name: utf8(20).default("x"), mode: z.enum(["on", "off"]).default("on") }),
        commands: { blink: command({}) },
      }`),
      "modules/mixer/schema.ts": schemaFile(
        `{
          config: z.object({
            a: level, b: level, hc1: z.object({ c: level }).prefault({}), hc2: z.object({ c: level }).prefault({}),
            long: utf8(1000).default(""),
            login: z.object({ user: level, key: utf8(8).default("").meta({ secret: true }) }).optional(),
          }).meta({ hidden: true }),
          state: z.object({ seen: z.array(z.object({ mark: level, a: level, c: level })).max(40) }).meta({ hidden: true }),
          commands: { look: command({ hidden: true, args: z.object({ mark: level }) }) },
        }`,
        "const level = z.int().min(0).max(9999).default(0);",
      ),
      "modules/mixer/mixer.cpp": `
        #include <espalier/modules/mixer.h>
        namespace espalier::modules::mixer {
        class Mixer final : public Module {
          Result onLook(const LookArgs& args) override { state.seen.push({args.mark, config.a, config.hc2.c}); return {}; }
        };
        static Mixer mixer;
        }`,
      "modules/meter/schema.ts": schemaFile(`{ state: z.object({ ${readings.join(",")} }) }`),
    },
    ["mqtt", "wire", "lamp", "meter", "mixer"],
  );
});

class Wired extends Script {
  constructor() {
    super(program);
    this.do("start");
  }
  wire(patch: object) {
    this.request("PATCH", "/api/config/wire", patch);
    return this;
  }
  wait(turns = 200, ms = 10) {
    return this.do("loop", turns, ms);
  }
  arrive(topic: string, payload: string, more = {}) {
    this.request("POST", "/api/wire/arrive", { topic, payload, ...more });
    return this;
  }
  /** The first 40 messages since it was last asked. */
  sent() {
    const reply = this.get("/api/wire/sent/value");
    this.request("POST", "/api/wire/forget");
    return (): { topic: string; payload: string }[] => reply.value.json;
  }
}

test("it tries again after 1 s, twice as long each time up to a minute, and starts anew only after a lasting connection", () => {
  const script = new Wired().wire({ up: false }).wait(2050, 100);
  script.wire({ up: true }).wait(200, 100).wire({ up: false }).wait(100, 100);
  script.wire({ up: true }).wait(1200, 100).wire({ up: false }).wait(40, 100);
  const opens = script.get("/api/wire/opens/value");
  script.run();
  const times: number[] = opens.value.json;
  // This chip's address takes an eighth off each wait.
  const waits = times.slice(1).map((time, index) => Math.round((time - (times[index] as number) - 100) / 875));
  expect(waits.slice(0, 9)).toEqual([1, 2, 4, 8, 16, 32, 60, 60, 60]);
  expect(waits[9]).toBeGreaterThan(60);
  expect(waits.at(-1)).toBe(2);
});

test("changes wait without a queue while the link is slow or memory is short", () => {
  for (const trouble of [{ stalled: true }, { memory: 0 }]) {
    const script = new Wired().wait();
    script.sent();
    script.wire(trouble);
    for (const name of ["one", "two", "three"]) script.wait(5).request("POST", "/api/lamp/name", name);
    const during = script.wait().sent();
    const after = script.wire({ stalled: false, memory: 8192 }).wait().sent();
    script.run();
    expect([during(), after()]).toEqual([[], [{ topic: "b/lamp/name", payload: "three" }]]);
  }
});

test("a request gives the same wherever it is split, and one that is cut off does nothing", () => {
  const script = new Wired().wait();
  script.sent();
  const steps = [1, 2, 3, 7, 100];
  for (const step of steps) {
    script.arrive("b/lamp/name/set", "never", { step: 2, cut: 3 });
    script.arrive("b/lamp", `{"cmd":"name","value":"é${step}"}`, { step });
  }
  const sent = script.wait().sent();
  script.run();
  const answers = sent().filter(({ topic }) => topic === "b/response");
  expect(answers.map(({ payload }) => JSON.parse(payload).value)).toEqual(steps.map((step) => `é${step}`));
});

test("a request waits for a writer over HTTP", () => {
  const script = new Wired().wait();
  script.sent();
  script.wire({ stalled: true }).arrive("b/lamp/mode/set", "off").wire({ stalled: false });
  const writer = script.open("PATCH", "/api/config/lamp").send('{"name":');
  const during = script.wait(20).get("/api/lamp/mode/value");
  writer.send('"y"}').finish();
  const after = script.wait(20).get("/api/lamp");
  script.run();
  expect([during.value.json, after.value.json]).toMatchObject(["on", { mode: "off", name: "y" }]);
});

test("with one loop() in 2 s, and a link that takes a message at a time, requests that gather are all answered in the next", () => {
  const script = new Wired().wire({ messageMs: 2 }).wait(5, 2000);
  script.sent();
  const names = Array.from({ length: 19 }, (_, index) => `n${index}`);
  const passes = [1, 2, 3].map(() => {
    for (const name of names) script.arrive("b/lamp/name/set", name);
    return script.wait(1, 2000).sent();
  });
  script.run();
  for (const sent of passes) {
    const on = (wanted: string) => sent().flatMap(({ topic, payload }) => (topic === wanted ? [payload] : []));
    expect(on("b/response").map((payload) => JSON.parse(payload).value)).toEqual(names);
    expect(on("b/lamp/name").at(-1)).toBe("n18");
  }
});

/** Each way to write a value of the mixer. */
const mixerWrites = [
  ["a", (value: number) => ["b/mixer/a/set", `${value}`]],
  ["a", (value: number) => ["b/mixer", `{"value":${value},"cmd":"a"}`]],
  ["b", (value: number) => ["b", `{"device":"mixer","entity":"b","data":${value}}`]],
  ["c1", (value: number) => ["b/mixer", `{"cmd":"c","value":${value},"hc":1}`]],
  ["c2", (value: number) => ["b/mixer", `{"cmd":"c","value":${value},"hc":2}`]],
  ["c2", (value: number) => ["b/mixer/hc2/c/set", `{"value":${value}}`]],
] as [string, (value: number) => [string, string]][];

test("bursts to several values end on the newest, and each command between them sees the writes before it", () => {
  const run = fc.array(fc.constantFrom(...mixerWrites), { minLength: 1, maxLength: 150, size: "max" });
  for (const runs of fc.sample(fc.array(run, { minLength: 3, maxLength: 6 }), { seed: 14, numRuns: 4 })) {
    const script = new Wired().wait();
    const model: Record<string, number> = { a: 0, b: 0, c1: 0, c2: 0 };
    let count = 0;
    const expected = runs.flatMap((writes, mark) => {
      for (const [name, spell] of writes) {
        model[name] = ++count;
        script.arrive(...spell(count), { step: 7 });
        if (count % 90 === 0) script.wait(1);
      }
      script.arrive("b/mixer", `{"cmd":"look","value":${mark}}`).arrive("b/mixer", `{"cmd":"look","value":${mark}}`);
      return Array(2).fill({ mark, a: model.a, c: model.c2 });
    });
    const values = script.wait().get("/api/mixer");
    script.run();
    const { a, b, c1, c2 } = model;
    expect(values.value.json).toMatchObject({ a, b, hc1: { c: c1 }, hc2: { c: c2 }, seen: expected });
  }
});

test("a stream of 100 writes a second is stored twice a second, and each write is answered or counted", () => {
  const script = new Wired().wait();
  const stream = (from: number, to: number) => {
    for (let value = from; value <= to; value++) script.arrive("b/mixer/a/set", `${value}`).wait(1);
  };
  script.sent();
  stream(1, 32);
  const calm = script.sent();
  stream(33, 532);
  const burst = script.wait(12).sent();
  script.run();
  expect(calm()).toHaveLength(32);
  const answers = burst().map(({ payload }) => JSON.parse(payload));
  const stored = answers.flatMap(({ value }) => value ?? []);
  const skipped = answers.flatMap(({ code, message }) => (code === "conflict" ? Number(/\d+/.exec(message)) : []));
  expect(stored).toEqual([83, 133, 183, 233, 283, 333, 383, 433, 483, 532]);
  expect(skipped).toEqual([50, ...Array(8).fill(49), 48]);
});

test("large writes give way to the newest when there is no room, and one that sets a secret is never skipped", () => {
  const script = new Wired().wait();
  script.sent();
  for (let user = 0; user < 40; user++)
    script.arrive("b/mixer/login/set", JSON.stringify({ user, key: user === 1 ? "k" : undefined }));
  for (const letter of "abcdefgh") script.arrive("b/mixer/long/set", letter.repeat(990));
  const values = script.wait().get("/api/mixer");
  script.run();
  expect(values.value.json).toMatchObject({ login: { user: 39, key: { set: true } }, long: "h".repeat(990) });
});

test("of all retained discovery topics, exactly those of present entities stay", () => {
  const present = ["number/lamp-a---b----c", "text/lamp-name", "select/lamp-mode", "button/lamp-blink"];
  const object = fc.array(fc.constantFrom("lamp", "-", "--", "a", "b", "c", "name", "é", "x".repeat(20)), {
    maxLength: 8,
    minLength: 1,
  });
  const path = fc.tuple(fc.constantFrom("number", "text"), object).map(([kind, parts]) => `${kind}/${parts.join("")}`);
  const paths = [...present, ...fc.sample(path, { seed: 6, numRuns: 300 })];
  const topicOf = (one: string) => `homeassistant/${one.replace("/", `/${id}/`)}/config`;
  const script = new Wired().wait();
  script.sent();
  const outcomes = paths.map((one) => script.arrive(topicOf(one), "{}", { retained: true }).wait(2).sent());
  script.run();
  const stays = (one: string) => present.includes(one) || Buffer.byteLength(topicOf(one)) > 127;
  expect(outcomes.map((sent) => sent())).toEqual(
    paths.map((one) => (stays(one) ? [] : [{ topic: topicOf(one), payload: "" }])),
  );
});

test("each unit in the manual gives its class, in a pair that Home Assistant takes", () => {
  const script = new Wired();
  const batches = Array.from({ length: 30 }, () => script.wait(8).sent());
  script.run();
  const sent = batches.flatMap((batch) => batch());
  expect(documented.length).toBeGreaterThan(45);
  for (const [index, { deviceClass, unit }] of documented.entries()) {
    const config = JSON.parse(sent.find(({ topic }) => topic.endsWith(`/meter-r${index}/config`))?.payload ?? "");
    expect(config).toMatchObject({ device_class: deviceClass, unit_of_measurement: unit });
    expect(numberClasses[deviceClass]?.split(" ")).toContain(unit);
    expect(stateClassesOf(deviceClass)).toContain(config.state_class);
  }
});
