import { join } from "node:path";
import { expect, test } from "vitest";
import { applyFactoryFile } from "../../scripts/schema/factory.ts";
import { loadModules } from "../../scripts/schema/modules.ts";
import { schemaFile } from "../core/bench/bench.ts";
import { makeFolder } from "../support/folders.ts";

const schema = schemaFile(`{ config: z.object({
  name: z.string().max(8).default(""),
  constructor: z.int().default(1),
  valueOf: z.int().optional(),
  on: z.boolean().default(false),
  mode: z.enum(["off", "heat"]).default("heat"),
  shade: color().default("#000000"),
  room: z.object({ low: z.number().max(30).default(1), high: z.int().default(2) }).prefault({ high: 3 }),
  slots: z.array(z.object({ at: z.int(), to: z.int().default(0) })).max(2).default([]),
}) }`);

async function defaultsWith(content: string | Uint8Array) {
  const dir = makeFolder({ "modules/lamp/schema.ts": schema, "factory.yaml": content });
  const modules = await loadModules(dir);
  applyFactoryFile(join(dir, "factory.yaml"), modules, ["lamp", "off"]);
  return modules[0]?.model.config?.fallback;
}

const clean =
  "lamp:\n  name: 007\n  on: yes\n  mode: off\n  room:\n    low: 5.5\n  slots:\n    - at: 6\noff:\n  anything: 1\n";
const expected = {
  name: "007",
  constructor: 1,
  on: true,
  mode: "off",
  shade: "#000000",
  room: { low: 5.5, high: 3 },
  slots: [{ at: 6, to: 0 }],
};

test.each([
  ["clean", clean],
  ["with a byte-order mark and CRLF", `\uFEFF${clean.replaceAll("\n", " \r\n")}`],
  ["as UTF-16", Buffer.from(`\uFEFF${clean}`, "utf16le")],
  ["in capitals", clean.toUpperCase()],
  ["with a comment in a code page", Buffer.from(`# für die Küche\n${clean}`, "latin1")],
  ["as JSON", JSON.stringify({ lamp: expected }, null, "\t")],
  ["with an alias", `off: &r\n  low: "5.5"\n${clean.replace(/room:\n.*/, "room: *r").replace(/off:\n.*\n$/, "")}`],
])("a file that is saved %s gives the same defaults", async (_, content) => {
  expect(await defaultsWith(content)).toEqual(expected);
});

test.each([
  ["lamp:\n  room:\n    low: 31\n", "factory.yaml:3: lamp.room.low must be a number of at most 30"],
  ["lamp:\n  room:\n    low: 5,5\n", "factory.yaml:3: lamp.room.low must be a number"],
  ["lamp:\n  nmae: a\n", 'factory.yaml:2: lamp has no setting "nmae"'],
  ["lamps:\n  name: a\n", 'factory.yaml:1: there is no module "lamps"'],
  ["lamp:\n  shade: #ff0000\n", "quote one that starts with #"],
  ["lamp:\n  slots:\n    - to: 1\n", "factory.yaml:3: lamp.slots.0.at is required"],
  ["lamp:\n  name: a\n  Name: b\n", "factory.yaml:3: lamp.name is given twice"],
  ["lamp:\n\tname: a\n", "factory.yaml:2: Tabs"],
  ["\r\n", "factory.yaml is empty"],
  ["- lamp\n", "factory.yaml:1: the file is not a list of modules"],
  [Buffer.from("lamp:\n  name: Küche\n", "latin1"), "save the file as UTF-8"],
])("%j is refused with its line and field", async (content, message) => {
  await expect(defaultsWith(content)).rejects.toThrow(message);
});
