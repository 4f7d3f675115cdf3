import Ajv from "ajv/dist/2020.js";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { z } from "zod";
import { schemaOf } from "../../../scripts/codegen/json-schema.ts";
import type { Field } from "../../../scripts/schema/model.ts";
import { ModuleSearch } from "../../../scripts/schema/module-search.ts";
import { loadModules } from "../../../scripts/schema/modules.ts";
import { hasForbiddenText } from "../../../scripts/schema/read-field.ts";
import { makeFolder } from "../../support/folders.ts";
import { buildHarness, Script, schemaFile } from "../harness/harness.ts";

// Objects are strict here, because refusing unknown keys is one of the device's stated differences.
const files = {
  "modules/all/schema.ts": schemaFile(`{ config: z.strictObject({
    flag: z.boolean().default(true),
    byte: z.int().min(0).max(255).default(1),
    small: z.int().gt(-129).lt(128).default(-1),
    half: z.int().min(-40000).max(40000).multipleOf(7).default(7),
    i32: z.int32().default(0),
    u32: z.uint32().default(0),
    safe: z.int().default(0),
    real: z.number().default(0.1),
    open: z.number().gt(0).lt(1).default(0.5),
    negative: z.number().negative().default(-1e300),
    single: z.float32().default(1e21),
    cents: z.number().min(0).max(100).multipleOf(0.01).default(0.07),
    baud: z.literal([9600, 115200, -1]).default(9600),
    mode: z.enum(["off", "On", "2.4GHz", "", "自動"]).default("off"),
    text: z.string().min(1).max(3).default("é"),
    exact: z.string().length(2).default("ab"),
    bytes: utf8(5).default(""),
    slug: z.string().max(6).regex(/^[a-c]+(-\\d{1,2})?$/).default("a"),
    loose: z.string().max(4).regex(/b.?$|^é/i).startsWith("").default("b"),
    units: z.string().max(3).regex(/^.{2}$/).default("ab"),
    points: z.string().max(3).regex(/^\\p{L}.?$/u).default("a"),
    address: z.ipv4().default("10.0.0.1"),
    host: z.hostname().default("a.local"),
    shade: color().default("#ff8800"),
    start: timeOfDay().default("06:00"),
    until: timestamp().default(null),
    days: weekdays().default([]),
    some: flags(["a", "B", "2.4GHz"]).min(1).max(2).default(["a"]),
    plans: z.array(z.strictObject({ at: timeOfDay(), on: weekdays().optional(), since: timestamp().optional() })).max(2).default([]),
    maybe: z.int().max(9).min(0).optional(),
    nothing: z.string().max(2).nullable().default(null),
    either: z.boolean().nullish(),
    group: z.strictObject({ a: z.int().default(1), inner: z.strictObject({ b: z.enum(["x", "y"]).default("x") }).prefault({}) }).prefault({}),
    extra: z.strictObject({ need: z.number(), more: z.boolean().default(true) }).optional(),
    list: z.array(z.int().min(0).max(9).nullable()).min(1).max(3).default([1]),
    rows: z.array(z.strictObject({ id: z.int(), tags: z.array(z.string().max(2)).max(2).default(["t"]), at: z.strictObject({ x: z.number(), y: z.number().default(2) }), note: z.string().max(1).optional() })).max(2).default([]),
    grid: z.array(z.array(z.boolean()).max(2)).max(2).default([[true]]),
  }) }`),
  "modules/yard/schema.ts": schemaFile(`{
    config: z.strictObject({ main: ref("zones").optional(), pump: gpio({ output: true }).optional() }),
    collections: {
      zones: collection({ max: 3, config: z.strictObject({ valve: gpio({ output: true }).optional(), probes: z.array(gpio()).max(2).default([]) }) }),
      programs: collection({ max: 2, config: z.strictObject({
        start: timeOfDay(),
        days: weekdays().default([]),
        until: timestamp().default(null),
        steps: z.array(z.strictObject({ zone: ref("zones"), minutes: z.int().min(1).default(5) })).max(2).default([]),
      }) }),
    },
  }`),
};

const edges = [
  0,
  -0,
  1,
  -1,
  0.5,
  9,
  10,
  255,
  256,
  127,
  128,
  -128,
  -129,
  39998,
  -39998,
  40005,
  2 ** 31,
  -(2 ** 31),
  2 ** 31 - 1,
  2 ** 32,
  2 ** 32 - 1,
  2 ** 53,
  2 ** 53 - 1,
  1 - 2 ** 53,
  5e-324,
  -5e-324,
  1 - 2 ** -53,
  3.4028234663852886e38,
  3.402823466385289e38,
  Number.MAX_VALUE,
  0.1 + 0.2,
  2.03,
  0.015,
  9600,
  115200,
  253402300799999,
  253402300800000,
];
const number = fc.oneof(
  fc.constantFrom(...edges),
  fc.nat(9),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer({ min: -6000, max: 6000 }).map((n) => n * 7),
  fc.nat(10100).map((n) => n / 100),
);
const textOf = (characters: string, maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...characters), maxLength });
const label = fc.oneof(textOf("ab1-", 3), fc.constantFrom("a".repeat(63), "a".repeat(64), "a".repeat(61), "a_b"));
const text = fc.oneof(
  textOf("abcB-1", 6),
  textOf('abéÉ自😀\n\u2028"\\ ', 3),
  fc.constantFrom("\0", "\ud83d", "a\udc00", "#A0b1C2", "#a0b1c", "#a0b1cg", "#a0b1c2\n", "a.b\n"),
);
const formatted: Record<string, fc.Arbitrary<string>> = {
  ipv4: fc
    .array(fc.constantFrom("0", "1", "25", "199", "255", "255", "256", "01", ""), { minLength: 4, maxLength: 5 })
    .map((parts) => parts.join(".")),
  hostname: fc.array(label, { minLength: 1, maxLength: 5 }).map((parts) => parts.join(".")),
  "time-of-day": fc
    .tuple(
      fc.constantFrom("00", "09", "19", "20", "23", "23", "24", "6"),
      fc.constantFrom(":00", ":30", ":59", ":59", ":60", ":5", ".30", ":30:00", ":30\n"),
    )
    .map((parts) => parts.join("")),
  color: textOf("09afAF", 7).map((digits) => `#${digits.padEnd(6, "0")}`),
};
const anything = fc.oneof(number, text, fc.constantFrom(null, true, [], {}, [[]], { set: true }));

function near({ type }: Field): fc.Arbitrary<unknown> {
  if (type.kind === "boolean") return fc.boolean();
  if (type.kind === "number") return type.options ? fc.oneof(number, fc.constantFrom(...type.options)) : number;
  if (type.kind === "enum") return fc.constantFrom(...type.options, "on", "OFF");
  if (type.kind === "string") return formatted[type.format ?? ""] ?? text;
  const mostly = (field: Field) => fc.oneof({ weight: 9, arbitrary: near(field) }, { weight: 1, arbitrary: anything });
  if (type.kind === "array") return fc.array(mostly(type.item), { maxLength: type.maxItems + 1 });
  return fc.record(Object.fromEntries(type.members.map((member) => [member.name, mostly(member)])), {
    requiredKeys: [],
  });
}

let program: string;
let schema: z.ZodType;
let yard: { config: z.ZodObject; collections: Record<string, { max: number; config: z.ZodObject }> };
let config: Field;
let members: Field[];
beforeAll(async () => {
  program = await buildHarness(files);
  const [module, withItems] = await loadModules(new ModuleSearch(makeFolder(files)));
  schema = (module as { exported: { config: z.ZodType } }).exported.config;
  yard = withItems?.exported as typeof yard;
  config = module?.model.config as Field;
  members = module?.model.config?.type.members ?? [];
});

/** As a client would send it, so -0 becomes 0. */
const throughJson = (value: unknown) => JSON.parse(JSON.stringify(value));

test("the device accepts exactly what zod accepts, reads it back, and has it after a restart", () => {
  const inputs = members.flatMap((member, seed) => {
    const values = fc.sample(fc.oneof({ weight: 4, arbitrary: near(member) }, { weight: 1, arbitrary: anything }), {
      seed,
      numRuns: member.type.kind === "array" ? 400 : 130,
    });
    return [...new Set(values.map((value) => JSON.stringify({ [member.name]: value })))];
  });
  const script = new Script(program).do("start");
  const results = inputs.map((input, index) => {
    const reply = script.request("PUT", "/api/config/all", input);
    return { input, reply, kept: index % 25 === 0 ? script.restart().get("/api/config/all") : undefined };
  });
  script.run();

  const verdicts = new Set<string>();
  let inForce = throughJson(schema.parse({}));
  for (const { input, reply, kept } of results) {
    const value = JSON.parse(input);
    const parsed = schema.safeParse(value);
    const accepted = parsed.success && !hasForbiddenText(value);
    verdicts.add(`${Object.keys(value)} ${accepted}`);
    expect(reply.value.status, `${input} gave ${reply.value.text}`).toBe(accepted ? 200 : 400);
    if (accepted) inForce = throughJson(parsed.data);
    if (accepted) expect(reply.value.json, input).toEqual(inForce);
    else if (reply.value.json.code === "bad_value") expect(reply.value.json.path).toMatch(`all/${Object.keys(value)}`);
    if (kept) expect(kept.value.json, input).toEqual(inForce);
  }
  expect(
    members.flatMap(({ name }) => [`${name} true`, `${name} false`]).filter((verdict) => !verdicts.has(verdict)),
  ).toEqual([]);
});

test("items are accepted when zod accepts them, their references hold, and their pins are the chip's and differ", () => {
  const mostly = <T>(usual: T[], odd: unknown[]) =>
    fc.oneof({ weight: 24, arbitrary: fc.constantFrom(...usual) }, { weight: 1, arbitrary: fc.constantFrom(...odd) });
  const id = mostly([1, 2, 3, 65535], [0, 65536, 1.5, "1", null]);
  const pin = mostly(
    [0, 2, 4, 5, 12, 13, 14, 15, 16, 23, 25, 27, 32, 33, 34, 39],
    [-1, 6, 11, 24, 28, 31, 40, 64, 4.5],
  );
  const listOf = <T extends { id: unknown }>(item: fc.Arbitrary<T>, maxLength: number) =>
    fc.uniqueArray(item, { maxLength, selector: (one) => one.id });
  const zone = fc.record({ id, valve: pin, probes: fc.array(pin, { maxLength: 2 }) }, { requiredKeys: ["id"] });
  const plan = fc.record(
    {
      id,
      start: mostly(["00:00", "23:59"], ["24:00", "6:30", 390, undefined]),
      days: fc.array(mostly(["mon", "tue", "wed", "thu", "fri", "sat", "sun"], ["Mon", 1]), { maxLength: 2 }),
      until: mostly([null, 0, 1798761600123], [-1, 0.5, "0"]),
      steps: fc.array(fc.record({ zone: id, minutes: mostly([1], [0]) }, { requiredKeys: ["zone"] }), { maxLength: 1 }),
    },
    { requiredKeys: ["id", "start"] },
  );
  const settings = fc.record(
    { main: id, pump: pin, zones: listOf(zone, 4), programs: listOf(plan, 2) },
    { requiredKeys: ["zones", "programs"] },
  );
  const inputs = fc.sample(settings, { seed: 14, numRuns: 600 }).map(throughJson);
  const script = new Script(program).do("start");
  const results = inputs.map((input, index) => ({
    input,
    reply: script.request("PUT", "/api/config/yard", input),
    kept: (index % 20 === 0 ? script.restart() : script).get("/api/config/yard"),
  }));
  script.run();

  const lists = Object.entries(yard.collections).map(([name, { max, config: item }]) => [
    name,
    z.array(item.extend({ id: z.int().min(1).max(65535) })).max(max),
  ]);
  const whole = yard.config.extend(Object.fromEntries(lists));
  // The ESP32's: 6 to 11 serve the flash, 24 and 28 to 31 do not exist, and from 34 on there are only inputs.
  const isInput = (number: number) =>
    number < 40 && !(number >= 6 && number <= 11) && ![24, 28, 29, 30, 31].includes(number);
  const faultOf = (input: unknown): string | undefined => {
    const parsed = whole.safeParse(input);
    if (!parsed.success) return "zod";
    const { main, pump, zones, programs } = throughJson(parsed.data);
    const all = (items: Record<string, never>[], name: string): never[] => items.flatMap((item) => item[name] ?? []);
    const outputs: number[] = [...all([{ pump }], "pump"), ...all(zones, "valve")];
    const pins = [...outputs, ...all(zones, "probes")];
    const refs = [...all([{ main }], "main"), ...all(all(programs, "steps"), "zone")];
    if (!pins.every(isInput) || outputs.some((number) => number >= 34)) return "chip";
    if (!refs.every((wanted) => all(zones, "id").includes(wanted))) return "reference";
    return new Set(pins).size < pins.length ? "shared" : undefined;
  };
  const statuses: Record<string, number[]> = { zod: [400], chip: [400], reference: [400, 409], shared: [409] };
  let inForce = { zones: [], programs: [] };
  for (const { input, reply, kept } of results) {
    const fault = faultOf(input);
    const story = `${JSON.stringify(input)} gave ${reply.value.text}`;
    expect(fault ? statuses[fault] : [200], story).toContain(reply.value.status);
    if (!fault) inForce = throughJson(whole.parse(input));
    expect(kept.value.json, story).toEqual(inForce);
  }
  expect(new Set(inputs.map(faultOf))).toEqual(new Set([...Object.keys(statuses), undefined]));
});

test("the JSON Schema agrees with zod wherever JSON Schema can say the rule", () => {
  const inexpressible = ["bytes", "loose", "units", "cents"];
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(
    throughJson(schemaOf(config, "declared")),
  );
  for (const [seed, member] of members.filter(({ name }) => !inexpressible.includes(name)).entries()) {
    for (const sample of fc.sample(fc.oneof(near(member), anything), { seed, numRuns: 150 })) {
      const value = throughJson({ [member.name]: sample });
      if (member.name === "host" && String(sample).length === 254) continue;
      expect(validate(value), JSON.stringify(value)).toBe(schema.safeParse(value).success);
    }
  }
});

test("a body gives the same result wherever it is split, and a reply in pieces of any size", () => {
  const bodies = [
    [
      "PUT",
      "/api/config/all",
      '\uFEFF{ "text": "😀\\u00e9\\n", "real": -1.25e+3, "rows": [{"id":12,"at":{"x":1}}], "either": null, "flag": false }',
    ],
    ["PATCH", "/api/config", '{"all":{"text":"\\ud83d\\ude00","slug":"nope"}}'],
    ["PATCH", "/api/config", '{"all":{"byte":12,}}'],
    ["POST", "/api", '{"value":"自動","cmd":"MODE","device":"all"}'],
    ["POST", "/api/all/real", "\uFEFF 12.5\r\n"],
  ] as const;
  const script = new Script(program).do("start");
  const rounds = bodies.map(([method, path, body]) => {
    const bytes = Buffer.from(body);
    const send = (pieces: Uint8Array[], size: number) => {
      script.request("DELETE", "/api/config");
      const call = script.open(method, path);
      for (const piece of pieces) call.send(piece);
      return call.finish(size);
    };
    const split = Array.from(bytes, (_, at) => send([bytes.subarray(0, at), bytes.subarray(at)], at + 1));
    return [
      ...split,
      send(
        Array.from(bytes, (byte) => Uint8Array.of(byte)),
        1436,
      ),
    ];
  });
  script.run();
  expect(rounds.map(([first]) => first?.value.status)).toEqual([200, 400, 400, 200, 200]);
  for (const round of rounds) expect(new Set(round.map(({ value }) => value.text)).size).toBe(1);
});
