import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { libraryRoot } from "../../scripts/system/package-root.ts";
import { report, runOrThrow } from "../bench/figures.ts";
import { makeFolder } from "../support/folders.ts";
import { schemaFile } from "./harness/harness.ts";
import * as xtensa from "./xtensa/toolchain.js";

type Request = [method: string, path: string, body?: string];

const ROUTES = "-DESPALIER_MAX_ROUTES=501";
const flags = [
  "-std=gnu++17",
  "-Os",
  "-fno-exceptions",
  "-fno-rtti",
  "-ffunction-sections",
  "-fdata-sections",
  ROUTES,
  `-I${join(libraryRoot, "src")}`,
];
const shared = makeFolder();
let forXtensa: string[];

beforeAll(async () => {
  const core = xtensa.joined(join(shared, "core.cpp"), xtensa.coreSources());
  // As in a firmware, without the features that these schemas do not use.
  const { includeDirs } = await xtensa.generate(join(shared, "plain"), ["thermostat"]);
  const includes = includeDirs.map((folder: string) => `-I${folder}`);
  runOrThrow(["c++", ...flags, ...includes, "-c", core, ...xtensa.programSources], shared);
  forXtensa = await xtensa.compile([core, ...xtensa.portSources], shared, includeDirs, [ROUTES]);
});

/** Instructions on this computer within the function `within`, and the RAM that each request takes on Xtensa. */
async function measure(files: Record<string, string>, requests: Request[], within = "*answerRequest*") {
  const dir = makeFolder({ "web/index.html": "Hello", "routes.cpp": "#include <espalier.h>\n", ...files });
  const modules = "modules/many/schema.ts" in files ? ["many"] : [];
  const built = await xtensa.generate(join(dir, "project"), modules, { sourceDir: dir, web: join(dir, "web") });
  const sources = [...built.sources, join(dir, "routes.cpp")];
  const includes = built.includeDirs.map((folder: string) => `-I${folder}`);
  const objects = ["core.o", "requests.o", "bare_port.o"].map((name) => join(shared, name));
  // Binding at the start keeps the dynamic linker's work out of the count.
  runOrThrow(["c++", ...flags, ...includes, ...sources, ...objects, "-Wl,-z,now,--gc-sections", "-o", "host"], dir);
  const own = await xtensa.compile(sources, join(dir, "xtensa"), built.includeDirs, [ROUTES]);
  await xtensa.link(join(dir, "lx106"), [...own, ...forXtensa], []);

  const results = [];
  for (const request of requests) {
    const counts = join(dir, "callgrind.out");
    const options = ["--tool=callgrind", `--toggle-collect=${within}`, `--callgrind-out-file=${counts}`];
    await xtensa.run(["valgrind", ...options, join(dir, "host")], [request]);
    const [{ status, stack, borrowed }] = await xtensa.run(xtensa.inQemu(join(dir, "lx106")), [request]);
    const instructions = Number(/^summary: (\d+)/m.exec(readFileSync(counts, "utf8"))?.[1]);
    expect([status < 300, instructions > 0]).toEqual([true, true]);
    results.push({ instructions, ram: stack + borrowed });
  }
  return results;
}

const repeated = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, i) => make(i));

function routes(count: number, matcher: (path: string) => string) {
  const lines = repeated(count, (i) => `add(UriMatcher::${matcher(`/api/v1/resource${i}`)});`);
  return {
    "routes.cpp": `#include <espalier.h>
      using namespace espalier;
      static void add(UriMatcher matcher) { router().on(Method::Get, matcher, [](Request&, Response&) {}); }
      static const bool added = [] { ${lines.join("\n")} return true; }();`,
  };
}

// The goals are a twentieth and a tenth of ESPAsyncWebServer's counts, which docs/performance.md has.
test.each([
  ["bare strings", (path: string) => `parse("${path}")`, 2100],
  ["exact", (path: string) => `exact("${path}")`, 2100],
  ["regex", (path: string) => `regex("^${path}/([0-9]+)$")`, 34_780],
])("matching, %s", async (name, matcher, goal) => {
  const tail = name === "regex" ? "/12" : "";
  // The router sorts its routes, so the one that it tries last is not the one added last.
  const requests = [0, 9, 10, 49].map((i): Request => ["GET", `/api/v1/resource${i}${tail}`]);
  const counts = await measure(routes(50, matcher), requests, "espalier::Router::find*");
  report(`instructions to match the worst of 50 routes, ${name}`, Math.max(...counts.map((c) => c.instructions)), goal);
});

const settings = (count: number) => ({
  "modules/many/schema.ts": schemaFile(
    `{ config: z.object({ ${repeated(count, (i) => `v${i}: z.int().default(0)`)} }) }`,
  ),
});
const everySetting = (count: number) => JSON.stringify(Object.fromEntries(repeated(count, (i) => [`v${i}`, 1])));

test.each<[string, number, (count: number) => Record<string, string>, (count: number) => Request]>([
  [
    "files: get one",
    50,
    (count) => Object.fromEntries(repeated(count, (i) => [`web/f${i}.js`, `f(${i})`])),
    () => ["GET", "/f9.js"],
  ],
  [
    "routes: call the last",
    50,
    (count) => routes(count, (path) => `exact("${path}")`),
    () => ["GET", "/api/v1/resource9"],
  ],
  ["settings: read all", 20, settings, () => ["GET", "/api/config"]],
  ["settings: write one", 20, settings, (count) => ["POST", `/api/many/v${count - 1}`, "1"]],
  ["settings: write all", 20, settings, (count) => ["PUT", "/api/config/many", everySetting(count)]],
])("ten times the %s", async (name, count, files, request) => {
  const [few] = await measure(files(count), [request(count)]);
  const [many] = await measure(files(10 * count), [request(10 * count)]);
  report(`${10 * count} against ${count} ${name}, instructions`, many.instructions / few.instructions, 10);
  report("  more bytes of RAM for the request", many.ram - few.ram, 0);
});
