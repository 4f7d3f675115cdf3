import { beforeAll, describe } from "vitest";
import { buildHarness, Script, schemaFile } from "../../lib/harness/harness.ts";
import { probeFiles } from "../../lib/udp/wire.ts";
import { listenerTests } from "./listeners.ts";
import { senderTests } from "./sender.ts";

const probe = `{
  config: z.object({ setting: z.int().default(5), token: utf8(16).default("hunter2").meta({ secret: true }),
    room: z.object({ target: z.number().default(20) }).prefault({}) }),
  state: z.object({
    on: z.boolean(),
    mode: z.enum(["off", "auto"]),
    text: utf8(300),
    absent: z.number().optional(),
    unknown: z.number().nullable(),
    room: z.object({
      temperature: z.number(),
      level: z.int().min(-200).max(200),
      code: z.int().meta({ access: "admin" }),
    }),
    vault: z.object({ pin: z.int() }).meta({ access: "admin" }),
    items: z.array(z.object({ id: z.int(), key: utf8(16).meta({ access: "admin" }), rank: z.int() })).max(2),
    numbers: z.array(z.number()).max(1000),
  }),
}`;

const broken = `#include <espalier/modules/broken.h>
struct Broken final : espalier::modules::broken::Module {
  espalier::Result setup() override { return espalier::Result::failed("no sensor"); }
} brokenModule;
`;

const yard = `#include <espalier/modules/yard.h>
struct Yard final : espalier::modules::yard::Module {
  void loop() override {
    for (auto& zone : espalier::modules::yard::zones) zone.state.flow = zone.id * 10.0f;
  }
} yardModule;
`;

let program: string;
beforeAll(async () => {
  const files = {
    ...probeFiles(import.meta.dirname, probe),
    "modules/broken/schema.ts": schemaFile("{ state: z.object({ level: z.number() }) }"),
    "modules/broken/broken.cpp": broken,
    "modules/yard/schema.ts": schemaFile(`{ collections: { zones: collection({
      max: 3,
      config: z.object({ name: utf8(8).default("Zone") }),
      state: z.object({ flow: z.number(), wet: z.boolean(), code: z.int().meta({ access: "admin" }) }),
    }) } }`),
    "modules/yard/yard.cpp": yard,
  };
  program = await buildHarness(files, ["probe", "broken", "yard", "telemetry"]);
});

const start = () => new Script(program).do("start");

describe("sending telemetry", () => senderTests(start));
describe("listening to telemetry", () => listenerTests(start));
