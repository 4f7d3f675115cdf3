import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, test } from "vitest";
import { ModuleSearch } from "../../../scripts/schema/module-search.ts";
import { packageRoot } from "../../../scripts/system/package-root.ts";
import { report } from "../../bench/figures.ts";
import { makeFolder } from "../../support/folders.ts";
import { schemaFile } from "../harness/harness.ts";
import * as xtensa from "./toolchain.js";

type Sizes = Record<string, { code: number; constants: number; ram: number }>;

const dir = makeFolder({ "web/index.html": "Hello", "src/main.cpp": "#include <espalier.h>\n" });
const known = new ModuleSearch(join(packageRoot, "src")).modules;
const cores = new Map<string, string[]>();
let port: string[];

beforeAll(async () => {
  port = await xtensa.compile(xtensa.portSources, dir);
});

/** The library as a build compiles it, which is without the features that the schemas do not use. */
async function coreFor(includeDirs: string[]) {
  const header = includeDirs.map((folder) => join(folder, "espalier_in_use.h")).find(existsSync) as string;
  const features = readFileSync(header, "utf8");
  const core =
    cores.get(features) ?? (await xtensa.compile(xtensa.coreSources(), join(dir, `core${cores.size}`), includeDirs));
  cores.set(features, core);
  return core as string[];
}

async function build(
  names: string[],
  { withCode = true, main = port, source = join(names.length > 0 ? packageRoot : dir, "src") } = {},
) {
  const out = join(dir, `with-${names.join("-")}-${withCode}`);
  const options = { web: join(dir, "web"), sourceDir: source };
  const { sources, includeDirs, modules } = await xtensa.generate(out, names, options);
  const code = known
    .filter(({ name }) => withCode && modules.includes(name))
    .flatMap((module) => xtensa.hardwareFreeIn(module.dir));
  const objects = await xtensa.compile([...sources, ...code], out, includeDirs);
  const program = join(out, main === port ? "program" : "other");
  const sizes: Sizes = await xtensa.link(program, [...main, ...objects], await coreFor(includeDirs), {
    partial: withCode,
  });
  return { program, sizes };
}

function sum(sizes: Sizes, chosen: RegExp) {
  const parts = Object.entries(sizes)
    .filter(([name]) => chosen.test(name))
    .map(([, size]) => size);
  const total = (key: keyof Sizes[string]) => parts.reduce((bytes, size) => bytes + size[key], 0);
  return { code: total("code"), constants: total("constants"), ram: total("ram") };
}

const LIBRARY = /^(?!xtensa-|support-|generated-|arrays-|C library)/;

test("the router and static files", async () => {
  const main = await xtensa.compile(xtensa.portSources, join(dir, "exact"), [], ["-DEXACT_ROUTE"]);
  const exact = sum((await build([], { withCode: false, main })).sizes, LIBRARY);
  report("Xtensa, router and static files: code, with an exact route", exact.code, 10_240);
  const { code, constants, ram } = sum((await build([], { withCode: false })).sizes, LIBRARY);
  report("  with a route that has a named segment", code, 10_240);
  report("  constants in flash, with the recovery page", constants);
  report("  static RAM", ram, 2048);
});

test("the settings API", async () => {
  const { program, sizes } = await build(["thermostat", "heating"], { withCode: false });
  const { code, constants, ram } = sum(sizes, LIBRARY);
  report("Xtensa, with the settings API: code", code, 32_768);
  report("  of that, transactions", sum(sizes, /^calls-(transaction|resolution|claims|envelope|tape|target)/).code);
  report("  of that, /ws", sum(sizes, /^live-/).code);
  report("  of that, JSON and numbers", sum(sizes, /^(json-|text-(decimal|writer_number))/).code);
  report("  of that, checking and writing by the schema", sum(sizes, /^schema-/).code);
  report("  of that, storing", sum(sizes, /^storage-/).code);
  report("  constants in flash", constants);
  report("  static RAM, beyond what the schemas need", ram, 2048);

  const answers = await xtensa.run(xtensa.inQemu(program), [
    ...["/", "/hello/you", "/none", "/api/info", "/api/config", "/api/heating/entities", "/api/openapi.json"].map(
      (path) => ["GET", path],
    ),
    ["PATCH", "/api/config", '{"heating":{"hc2":{"target":21.3}},"thermostat":{"apiKey":"key"}}'],
    ["PUT", "/api/config/heating", '{"hc1":{"target":99}}'],
    ["POST", "/api/heating", '{"cmd":"target","hc":2,"value":"22.1"}'],
    ["POST", "/api/thermostat/boost", "5"],
    ["DELETE", "/api/config"],
  ]);
  report("  deepest stack in a request, in QEMU", Math.max(...answers.map(({ stack }) => stack)), 1536);
});

test("each feature of the schemas", async () => {
  const plain = "config: z.object({ n: z.int().default(0) })";
  const features = {
    none: plain,
    collections: `${plain}, collections: { c: collection({ max: 2, ${plain} }) }`,
    kinds: `config: z.object({ a: timeOfDay().default("06:00"), b: weekdays().default([]), c: gpio().optional(), d: timestamp().default(null) })`,
    persist: `${plain}, state: z.object({ s: z.number().meta({ persist: 60 }) })`,
    histories: `${plain}, state: z.object({ s: z.number().meta({ persist: 60, history: 30 }) })`,
    logs: `${plain}, logs: { l: log({ keep: 9, entry: z.object({ n: z.int() }) }) }`,
  };
  const files = Object.entries(features).map(([name, text]) => [
    `modules/${name}/schema.ts`,
    schemaFile(`{ ${text} }`),
  ]);
  const source = makeFolder(Object.fromEntries(files));
  const flashWith = async (name: string) => {
    const { code, constants } = sum((await build([name], { source })).sizes, LIBRARY);
    return code + constants;
  };
  const base = await flashWith("none");
  for (const name of Object.keys(features).slice(1))
    report(`Xtensa, the library with ${name}: more flash`, (await flashWith(name)) - base);
});

test("each built-in module", async () => {
  const FIRMWARE = /^(?!xtensa-|support-|C library)/;
  const sizeWith = async (names: string[]) => sum((await build(names)).sizes, FIRMWARE);
  const base = await sizeWith(["system"]);
  report("Xtensa, the library with the system module: flash", base.code + base.constants);
  report("  static RAM", base.ram);
  for (const { name } of known.filter(({ name, builtIn }) => builtIn && name !== "system")) {
    const size = await sizeWith(["system", name]);
    report(`  ${name} adds: flash`, size.code + size.constants - base.code - base.constants);
    report(`  ${" ".repeat(name.length)}       static RAM`, size.ram - base.ram);
  }
});
