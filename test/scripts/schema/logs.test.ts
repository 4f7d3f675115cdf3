import { expect, test } from "vitest";
import { judgeRoom } from "../../../scripts/build/recorded-room.ts";
import { schemaFile } from "../../lib/harness/harness.ts";
import { lineOf } from "../../lib/logs/fixture.ts";
import { espalier } from "../../support/cli.ts";
import { makeFolder } from "../../support/folders.ts";
import { makeProject } from "../../support/simulator.ts";
import { generateFor } from "../../web/garden.ts";

const files = (definition: string) => ({ "src/modules/m/schema.ts": schemaFile(definition) });
const generated = (definition: string) => generateFor(makeFolder(files(definition)), ["m"]);
const withEntry = (members: string, keep = 9) => `log({ keep: ${keep}, entry: z.object({ ${members} }) })`;
const plain = withEntry("n: z.int()");
const many = (count: number, value: string) =>
  Array.from({ length: count }, (_, index) => `a${index}: ${value}`).join();

test.each([
  ["runs: z.object({})", "logs.runs is not a log", "write log({ keep: 500"],
  ["runs: log({ entry: z.object({}) })", 'has a wrong "keep"', "it takes keep, entry"],
  ["runs: log({ keep: 9 })", 'has a wrong "entry"', "it takes keep, entry"],
  ["runs: log({ keep: 9, entry: z.int() })", "logs.runs.entry must be an object", "z.object"],
  [`runs: ${withEntry("n: z.int()", 0)}`, "keeps 0 entries", "from 1 to 100000"],
  [`runs: ${withEntry("n: z.int()", 1.5)}`, "keeps 1.5 entries", "a whole number"],
  [`runs: ${withEntry("")}`, "has 0 members", "1 to 32"],
  [`runs: ${withEntry(many(33, "z.int()"))}`, "has 33 members", "1 to 32"],
  [`runs: ${withEntry("Time: z.int()")}`, "entry.Time has a name that the device gives", "rename it"],
  [`runs: ${withEntry('n: z.int().meta({ formerly: "m" }), m: z.int()')}`, 'shares the name "m"', "rename one"],
  [`runs: ${withEntry("at: z.object({ x: z.int() })")}`, "entry.at does not fit into one cell", "use numbers"],
  [
    `runs: ${withEntry("at: z.array(z.array(z.int()).max(2)).max(2)")}`,
    "does not fit into one cell",
    "arrays of those",
  ],
  [`runs: ${withEntry("pin: utf8(4).meta({ secret: true })")}`, "is a secret", "leave it out"],
  [`runs: ${withEntry('who: utf8(4).meta({ access: "admin" })')}`, "has an access of its own", "the whole log"],
  [`runs: ${withEntry('zone: ref("zones")')}`, 'refers to "zones"', "declare it"],
  [`runs: ${withEntry("text: z.string()")}`, "no longest length", ".max("],
  [`runs: ${withEntry(many(5, "utf8(4000)"))}`, "the log m/runs would take", "utf8()"],
  [`state: ${plain}`, "has a name that the module's C++ needs", "rename it"],
  [`values: ${plain}`, "has the name of a route", "rename it"],
  [`Level: ${plain}`, "has the same route as", "rename one"],
  [`"a-b": ${plain}, aB: ${plain}`, "would share a C++ type", "rename one"],
  [many(17, plain), "the modules have 17 logs", "join some"],
])("logs: { %s } is refused", async (logs, problem, fix) => {
  const error = await generated(`{ state: z.object({ level: z.int() }), logs: { ${logs} } }`).catch((thrown) => thrown);
  expect(error.message).toContain(problem);
  expect(error.message.split("fix:")[1]).toContain(fix);
});

test("a log needs a filesystem, with room for twice `keep` of its longest line", async () => {
  const members = 'text: utf8(5), n: z.number(), small: z.int().min(-128).max(9), days: weekdays(), e: z.enum(["é"])';
  const { modules, recorded } = await generated(`{ logs: { runs: ${withEntry(members, 10)} } }`);
  const days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
  const longest = { text: "\x01".repeat(5), n: -1.2345678901234567e-6, small: -128, days, e: "é" };
  const bytes = 10 * Buffer.byteLength(lineOf(4e9, longest, 9e12));
  expect(modules[0].needs.filesystem).toBe(true);
  expect(recorded[0].sizes).toHaveLength(2);
  for (const size of recorded[0].sizes) expect(size / bytes).toSatisfy((ratio: number) => ratio >= 1 && ratio < 1.05);
});

test("logs fit when their blocks leave two to the settings", () => {
  const region = { size: 10 * 4096, blockSize: 4096, label: "the filesystem" };
  const recorded = [{ path: "m/runs", sizes: [4096, 1] }];
  expect([5, 6].map((blocks) => judgeRoom(recorded, region, blocks * 4096).fits)).toEqual([true, false]);
  expect(judgeRoom(recorded, undefined).text).toContain("has no filesystem, so nothing can be stored in m/runs");
});

test("the build warns of logs that may outgrow the filesystem", async () => {
  const cwd = makeProject({
    ...files(`{ logs: { runs: ${withEntry("text: utf8(40)", 1000)} } }`),
    "platformio.ini": "[env:test]\nplatform = espressif32\nboard_build.partitions = small.csv\n",
    "small.csv": "app, app, factory, 0x10000, 1M\nspiffs, data, spiffs, 0x110000, 256K\n",
  });
  const { stderr, exitCode } = await espalier(["build"], { cwd });
  expect(exitCode).toBe(0);
  expect(stderr).toMatch(
    /warning: .*logs may need \d+ kB, but partition "spiffs" in small.csv has \d+ kB left\n {2}largest: m\/runs/,
  );
});
