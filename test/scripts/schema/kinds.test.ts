import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { generate } from "../../../scripts/codegen/generate.ts";
import { formatFleet } from "../../../scripts/device/dump.ts";
import type { Snapshot } from "../../../scripts/device/snapshot.ts";
import { Wanted } from "../../../scripts/device/wanted.ts";
import { readProject } from "../../../scripts/project/project.ts";
import { chipsWithPins, pinsOf } from "../../../scripts/schema/chip-pins.ts";
import { UserError } from "../../../scripts/system/errors.ts";
import { readYaml } from "../../../scripts/system/yaml.ts";
import { textOf } from "../../docs/blocks.ts";
import { schemaFile } from "../../lib/harness/harness.ts";
import { makeFolder } from "../../support/folders.ts";

/** `modules` has the members of each module's settings. */
async function build(modules: Record<string, string>, { chip, factory }: { chip?: string; factory?: string } = {}) {
  const schemas = Object.entries(modules).map(([name, members]) => [
    `modules/${name}/schema.ts`,
    schemaFile(members.startsWith("{") ? members : `{ config: z.object({ ${members} }) }`),
  ]);
  const sourceDir = makeFolder({ ...Object.fromEntries(schemas), "factory.yaml": factory ?? "{}" });
  const [outDir, typesFile, factoryFile] = ["out", "t.d.ts", "factory.yaml"].map((name) => join(sourceDir, name));
  const options = { sourceDir, chip, name: "n", version: "1", embedded: false, outDir, typesFile, factoryFile };
  const { webManifest } = await generate(options as Parameters<typeof generate>[0]);
  const { schema } = JSON.parse(readFileSync(webManifest, "utf8"));
  return { settings: schema.m.config?.properties, types: readFileSync(typesFile as string, "utf8") };
}

async function failureOf(...args: Parameters<typeof build>) {
  const error = await build(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  return error.message as string;
}

const on = "on: z.boolean().default(false)";
const showIf = (condition: string) => `x: z.int().default(1).meta({ showIf: ${condition} })`;

test.each([
  ['x: timeOfDay().default("6:30")', "x has a default that it refuses itself: a time of day such as 06:30", "change"],
  ["x: timestamp()", "x has no default", ".default("],
  ['x: weekdays().default(["mon", "mon"])', "x has a default that it refuses itself", "no repeats"],
  ["x: flags([])", 'flags() takes a list such as ["a", "b"]', "mend the schema"],
  ['x: flags(["a", "a"]).default([])', "x has a flag twice", "once"],
  ["x: flags([1, 2]).default([])", 'flags() takes a list such as ["a", "b"]', "mend the schema"],
  ['x: flags(["a,b"]).default([])', 'x has the flag "a,b"', "no comma"],
  ['x: flags(["a"]).default([]).meta({ labels: { b: "B" } })', 'x has a label for "b"', "remove"],
  ["x: gpio({ ouput: true }).optional()", "gpio() takes { output: true }", "mend the schema"],
  ['x: z.number().default(1).meta({ format: "timestamp" })', 'x has the format "timestamp"', "write timestamp()"],
  [
    "x: gpio().default(6)",
    "m/x has the default pin 6, which esp32 cannot use",
    "pins 0 to 5, 12 to 23, 25 to 27, 32 to 39",
  ],
  ["x: gpio({ output: true }).default(34)", "cannot use as an output", "25 to 27, 32, 33"],
  ["x: z.array(gpio()).max(2).default([4, 7])", "m/x/1 has the default pin 7", "factory file"],
  ["x: z.object({ a: gpio().default(7) }).optional()", "m/x/a has the default pin 7", "factory file"],
  [
    "{ commands: { go: z.object({ x: z.array(gpio()).max(2).default([7]) }) } }",
    "m/go/x/0 has the default pin 7",
    "give",
  ],
  ["x: gpio().min(6).max(11).optional()", "m/x has bounds that no pin of esp32 meets", "widen"],
  ["x: z.array(gpio()).max(2).default([4, 4])", "m/x/0 and m/x/1 both have the default pin 4", "another"],
  ["x: z.array(z.object({ a: gpio().default(4) })).max(2).default([])", "m/x/#/a has a default pin", ".optional()"],
  [`${on}, ${showIf("{ of: true }")}`, 'x has a showIf on "of", which is not a member', "name one of on"],
  [`${on}, ${showIf('{ on: "true" }')}`, 'x has a showIf on "on", which is never "true"', "give true or false"],
  [`${on}, ${showIf("{ on: null }")}`, "which is never null", "give true or false"],
  [`${on}, ${showIf("{ on: [] }")}`, 'x has a showIf with no value for "on"', "at least one"],
  [`d: weekdays().default([]), ${showIf('{ d: "Mon" }')}`, 'is never "Mon"', "give one of mon, tue"],
  [`k: utf8(4).default("").meta({ secret: true }), ${showIf('{ k: "" }')}`, "no value to compare", "no secret"],
  [`${on}.meta({ showIf: { x: 1 } }), ${showIf("{ on: true }")}`, "has a showIf that depends on itself", "another"],
  ["x: z.array(z.int().meta({ showIf: { a: 1 } })).max(2).default([])", "x[] has a showIf, but no siblings", "move"],
  [
    `{ commands: { go: z.object({ ${on}, x: z.int().meta({ showIf: { on: true } }) }) } }`,
    "commands.go.x has a showIf, but is required while it is hidden",
    ".optional()",
  ],
])("%s stops the build", async (members, problem, fix) => {
  const message = await failureOf({ m: members });
  expect(message).toContain(problem);
  expect(message).toContain(fix);
});

test("defaults that share a pin across modules stop the build, unless the factory file parts them", async () => {
  const modules = { l: "led: gpio().default(2)", m: "x: gpio().default(2)" };
  expect(await failureOf(modules)).toContain("l/led and m/x both have the default pin 2");
  expect((await build(modules, { factory: "m: { x: 4 }" })).settings.x.default).toBe(4);
  expect(await failureOf({ ...modules, m: "x: gpio().optional()" }, { factory: "m: { x: 2 }" })).toContain("both have");
});

test("a factory file gives a chip a pin that it has, and none that it lacks", async () => {
  const modules = { m: "x: gpio().default(23)" };
  expect(await failureOf(modules, { chip: "esp8266" })).toContain("pin 23, which esp8266 cannot use");
  expect((await build(modules, { chip: "esp8266", factory: "m: { x: 5 }" })).settings.x.default).toBe(5);
  expect(await failureOf(modules, { factory: "m: { x: 9 }" })).toContain("pin 9, which esp32 cannot use");
});

test("a pin's options are the chip's, and its client type is the same for all chips", async () => {
  const modules = { m: "a: gpio().optional(), b: gpio({ output: true }).min(30).optional()" };
  const { settings, types } = await build(modules);
  expect(settings.a).toMatchObject({ format: "gpio", enum: expect.arrayContaining([34, 39]) });
  expect(settings.b.enum).toEqual([32, 33]);
  expect(types).toContain('"a"?: number;');
  const small = await build({ m: "a: gpio().optional()" }, { chip: "esp8266" });
  expect(small.settings.a.enum).toEqual([0, 1, 2, 3, 4, 5, 12, 13, 14, 15, 16]);
  expect(await failureOf(modules, { chip: "esp64" })).toContain("does not know the pins of the chip esp64");
  await expect(build({ m: on }, { chip: "esp64" })).resolves.toBeDefined();
});

test("the client's types say what a time's number or string means", async () => {
  const { types } = await build({
    m: 'a: timestamp().default(null), b: timeOfDay().optional().meta({ description: "Start" })',
  });
  expect(types).toMatch(/Unix milliseconds \*\/\s+"a": number \| null;\s+\/\*\* Start \(HH:MM\) \*\/\s+"b"\?: string;/);
});

test.each([
  ["platform = espressif8266\nboard = d1_mini", "esp8266"],
  ["platform = espressif32\nboard = esp32dev", "esp32"],
  ["platform = espressif32\nboard = wt32-eth01", "esp32"],
  ["platform = espressif32\nboard = esp32-s3-devkitc-1", "esp32s3"],
  ["platform = espressif32\nboard = lolin_c3_mini", "esp32c3"],
  ["platform = espressif32\nboard = seeed_xiao_esp32c6", "esp32c6"],
  ["platform = espressif32\nboard = esp32dev\nboard_build.mcu = ESP32S2", "esp32s2"],
  ["platform = espressif32\nboard = own", "esp32c3"],
])("the environment with %j has the chip %s", (options, chip) => {
  const files = { "platformio.ini": `[env:a]\n${options}\n`, "boards/own.json": '{"build": {"mcu": "esp32c3"}}' };
  expect(readProject(makeFolder(files)).chip).toBe(chip);
});

test("an ESP-IDF project has the chip of its sdkconfig", () => {
  expect(readProject(makeFolder({ sdkconfig: 'CONFIG_IDF_TARGET="esp32c6"\n' })).chip).toBe("esp32c6");
});

describe("a factory file and a fleet file", () => {
  const m = 'at: timeOfDay().default("12:00"), days: weekdays().default(["sun"]), until: timestamp().default(1)';

  async function inFleetFile(yaml: string) {
    const schema = { type: "object", properties: { m: { type: "object", properties: (await build({ m })).settings } } };
    const tree = readYaml(join(makeFolder({ "fleet.yaml": yaml }), "fleet.yaml"), "the file");
    return new Wanted(
      { schema, config: { m: {} } } as unknown as Snapshot,
      { shared: tree, own: undefined, isAlone: false },
      {},
    );
  }

  test.each([
    ["at", "06:30", "06:30"],
    ["at", "18:30", "18:30"],
    ["at", "6:30", "06:30"],
    ["at", '"06:00:00"', "06:00"],
    ["days", "[Mon, wed]", ["mon", "wed"]],
    ["days", "mon, WED", ["mon", "wed"]],
    ["days", '""', []],
    ["until", "1798761600000", 1798761600000],
    ["until", "2027-01-01T02:00+02:00", 1798761600000],
    ["until", "2027-01-01 00:00:01.5Z", 1798761601500],
    ["until", "null", null],
  ])("read %s: %s", async (name, text, value) => {
    const yaml = `m:\r\n  ${name}: ${text}\r\n`;
    expect((await build({ m }, { factory: yaml })).settings[name].default).toEqual(value);
    expect(await inFleetFile(yaml)).toMatchObject({ config: { m: { [name]: value } }, faults: [] });
  });

  test.each([
    ["at", "630", "a time of day such as 06:30"],
    ["at", "06:30:15", "a time of day such as 06:30"],
    ["days", "mon, someday", "any of mon, tue"],
    ["until", "2027-01-01T06:00", "Unix milliseconds"],
    ["until", "2027-02-30T06:00Z", "Unix milliseconds"],
  ])("refuse %s: %s", async (name, text, wanted) => {
    const yaml = `m:\n  ${name}: ${text}\n`;
    expect(await failureOf({ m }, { factory: yaml })).toContain(wanted);
    expect((await inFleetFile(yaml)).faults.map(({ message }) => message)).toEqual([expect.stringContaining(wanted)]);
  });

  test("a dumped time of day is text to a reader of YAML 1.1, which takes 18:30 for a number", () => {
    expect(parse(formatFleet({ at: "18:30" }), { version: "1.1" })).toEqual({ at: "18:30" });
  });
});

test("the manual's table of pins is the build's", () => {
  const rows = [...textOf("docs/schemas.md").matchAll(/^\| `(esp\w+)` \| ([^|]+) \|([^|]*)\|$/gm)];
  const pinsIn = (text = "") =>
    [...text.matchAll(/(\d+)(?: to (\d+))?/g)].flatMap(([, first, last = first]) =>
      Array.from({ length: Number(last) - Number(first) + 1 }, (_, step) => Number(first) + step),
    );
  expect(rows.map(([, chip]) => chip)).toEqual(chipsWithPins);
  for (const [, chip = "", all, inputOnly] of rows) {
    expect(pinsOf(chip, false), chip).toEqual(pinsIn(all));
    expect(pinsOf(chip, true), chip).toEqual(pinsIn(all).filter((pin) => !pinsIn(inputOnly).includes(pin)));
  }
});
