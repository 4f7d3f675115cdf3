import { join } from "node:path";
import { expect, test } from "vitest";
import { describeModules } from "../../../scripts/codegen/json-schema.ts";
import { applyFactoryFile } from "../../../scripts/schema/factory.ts";
import { ModuleSearch } from "../../../scripts/schema/module-search.ts";
import { loadModules } from "../../../scripts/schema/modules.ts";
import { makeFolder, writeFiles } from "../../support/folders.ts";
import { yardFiles } from "../device/yard.ts";

const bare = `import { collection, defineModule, ref, z } from "espalier/schema";
export default defineModule({ collections: {
  probes: collection({ max: 2, state: z.object({ level: z.int() }) }),
  alarms: collection({ max: 2, config: z.strictObject({ probe: ref("probes").nullable().default(1) }) }),
  users: collection({ max: 2, config: z.object({ name: z.string().max(8).meta({ access: "admin" }) }) }),
} });`;
const dir = makeFolder({ ...yardFiles, "src/modules/bare/schema.ts": bare });
const loaded = await loadModules(new ModuleSearch(join(dir, "src")), ["yard", "bare"]);

function modelsWith(content: string) {
  writeFiles(dir, { "factory.yaml": content });
  const modules = loaded.map((module) => ({ ...module, model: structuredClone(module.model) }));
  applyFactoryFile(join(dir, "factory.yaml"), modules, ["yard", "bare"]);
  return modules.map(({ model }) => model);
}
const yardWith = (lines: string) => modelsWith(`yard:\n${lines.replace(/^/gm, "  ")}`)[0];

test("items get the lowest free ids and their defaults, and references take an id or a label", () => {
  const yard = yardWith(`main: lawn
programs:
  - hour: 6
    steps: [{zone: Front}, {zone: 1, minutes: 5}, {zone: "7"}]
zones:
  - name: Front
  - {id: 1, name: Lawn, offset: null}
  - {name: 7, valve: {pin: 4}}
shares: [{host: nas, password: 007}]`);
  const steps = [
    { zone: 2, minutes: 10 },
    { zone: 1, minutes: 5 },
    { zone: 3, minutes: 10 },
  ];
  const zones = [
    { id: 2, name: "Front", valve: {}, offset: 0, boost: false },
    { id: 1, name: "Lawn", valve: {}, offset: null, boost: false },
    { id: 3, name: "7", valve: { pin: 4 }, offset: 0, boost: false },
  ];
  expect(yard.config.fallback).toEqual({
    main: 1,
    lamp: 0,
    programs: [{ id: 1, hour: 6, shade: "#00ff00", steps }],
    zones,
    shares: [{ id: 1, host: "nas", user: "", password: "007" }],
  });
  expect(yard.collections[1].list.fallback).toEqual(zones);
});

test.each(["Küche 1", "KÜCHE  1", "Ku\u0308che\u00a01"])("%j names the item with the label Küche 1", (label) => {
  expect(yardWith(`zones: [{}, {name: Küche 1}]\nmain: ${label}`).config.fallback.main).toBe(2);
});

test.each([
  ["zones:\n  - id: 2\n  - id: 2", ":4: yard/zones/1/id: is on line 3 too"],
  ...["0", "65536", "1.5", "one", "~"].map((id) => [`zones: [{id: ${id}}]`, "id: must be a whole number from 1 to"]),
  ["zones: [{}, {}, {}, {}, {}]", ":2: yard/zones: must be a list of at most 4 items"],
  ["zones: {name: Front}", ":2: yard/zones: must be a list"],
  ["zones: ~", ":2: yard/zones: must be a list"],
  ["zones: [Front]", ":2: yard/zones/0: must be an object"],
  ["zones:\n  -", ":3: yard/zones/0: has no value"],
  ["zones: [{runs: 1}]", ':2: yard/zones/0: "runs" is not a setting'],
  ["zones:\n  - valve:\n      pin: 40", ":4: yard/zones/0/valve/pin: must be a whole number from 0 to 39"],
  ["programs:\n  - steps: []", ":3: yard/programs/0/hour: is required"],
  ["main: 1", ":2: yard/main: names no item in zones"],
  ["main: [1]", ":2: yard/main: must be the id of an item in zones"],
  ["zones: [{name: A}]\nprograms: [{hour: 1, steps: [{zone: B}]}]", /:3: .*0\/zone: names no item.*from 1 "A"$/s],
  ["zones: [{}, {}]\nmain: Zone", ":3: yard/main: is the label of 2 items in zones"],
  [`shares: [{host: a, password: "\0"}]`.replace("\0", "\\0"), "yard/shares/0/password: has a NUL"],
])("%j is refused with its line and field", (lines, message) => {
  expect(() => yardWith(lines)).toThrow(message);
});

test("a reference that an item has by default is checked too, and items need have no settings", () => {
  expect(() => modelsWith("bare:\n  alarms:\n    - {}")).toThrow(":3: bare/alarms/0/probe: names no item in probes");
  expect(modelsWith("bare: {probes: [{}], alarms: [{}, {probe: null}]}")[1].config.fallback).toEqual({
    probes: [{ id: 1 }],
    alarms: [
      { id: 1, probe: 1 },
      { id: 2, probe: null },
    ],
    users: [],
  });
});

test("the public schema tells no factory item's secret, nor what only administrators may read", () => {
  const models = modelsWith("yard: {shares: [{host: nas, password: hunter1}]}\nbare: {users: [{name: hunter2}]}");
  expect(JSON.stringify(describeModules(models))).not.toContain("hunter");
});
