// How the C++ library and the modules get into a firmware. These read the compile commands; starter.test.ts links.
import { readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../../support/folders.ts";
import { copyPackage, flashed, iniWith, libraryStandIns, makeProject, pio, pioRun } from "./test-platform.ts";

const schema = `import { defineModule, z } from "espalier/schema";
  export default defineModule({ config: z.object({ level: z.int().min(0).max(9).default(1) }) });`;

/** The compile command of each source, by its file name. */
async function commands(dir: string, variables = {}): Promise<Record<string, string>> {
  const run = await pio(dir, ["run", "-t", "compiledb"], variables);
  expect(run.exitCode, run.all).toBe(0);
  const entries = JSON.parse(readFileSync(join(dir, "compile_commands.json"), "utf8"));
  return Object.fromEntries(entries.map(({ file, command }) => [basename(file), command]));
}

const standardsIn = (command: string) => command.match(/-std=\S+/g);

test("an include of the library brings it in, with C++17 and the filesystem's define", async () => {
  const dir = makeProject({
    ...libraryStandIns(),
    "platformio.ini": iniWith("board_build.filesystem = spiffs"),
    "src/main.cpp": '#include "routes.h"',
    "include/routes.h": "#  include <espalier/uri_matcher.h>",
  });
  const found = await commands(dir);
  for (const file of ["main.cpp", "uri_matcher.cpp"]) {
    expect(standardsIn(found[file])).toEqual(["-std=gnu++17"]);
    expect(found[file]).toContain("-DESPALIER_FS_SPIFFS");
    // Without the generated espalier_in_use.h, the library would have every feature.
    expect(found[file]).toMatch(/-I\S*generated\b/);
  }
});

test("enabled modules are compiled for the board, and a newer standard stays", async () => {
  const options = "custom_espalier_modules = pump\nbuild_flags = -std=gnu++20\nbuild_src_filter = -<*> +<main.cpp>";
  const files = {
    ...libraryStandIns(),
    "src/modules/pump/schema.ts": schema,
    "src/modules/pump/pump.board.cpp": "",
    "src/modules/pump/pump.sim.cpp": "",
    "src/modules/fan/schema.ts": schema,
    "src/modules/fan/fan.cpp": "",
  };
  for (const ini of [iniWith(options), iniWith(options.replace(/\nbuild_src.*/, ""))]) {
    const found = await commands(makeProject({ ...files, "platformio.ini": ini }));
    expect([found["pump.sim.cpp"], found["fan.cpp"]]).toEqual([undefined, undefined]);
    expect(standardsIn(found["pump.board.cpp"])).toEqual(["-std=gnu++20"]);
  }
});

test("a platform's build middleware changes no compile command", async () => {
  const dir = makeProject({
    ...libraryStandIns(),
    "platformio.ini": iniWith("custom_espalier_modules = time pump"),
    "src/main.cpp": "#include <Valve.h>",
    "src/modules/pump/schema.ts": schema,
    "src/modules/pump/pump.board.cpp": "",
    "src/modules/pump/pump.sim.cpp": "",
    "lib/Valve/Valve.h": "",
    "lib/Valve/valve.board.cpp": "",
    "lib/Valve/valve.sim.cpp": "",
  });
  const plain = await commands(dir);
  expect(Object.keys(plain).filter((name) => name.endsWith(".sim.cpp"))).toEqual([]);
  expect(plain).toHaveProperty(["valve.board.cpp"]);
  for (const file of ["espalier_firmware.cpp", "system_clock.board.cpp", "pump.board.cpp"])
    expect(plain[file]).toMatch(/-I\S*lib[\\/]espalier[\\/]src/);
  for (const kind of ["freezing", "wrapping"])
    expect(await commands(dir, { TEST_MIDDLEWARE: kind }), kind).toEqual(plain);
});

test("on ESP-IDF, the enabled modules are linked once each, and nothing of the simulator's", async () => {
  const dir = makeProject({
    "platformio.ini": iniWith("custom_espalier_modules = time pump").replace("arduino", "espidf"),
    "src/pins.sim.cpp": "",
    "src/modules/pump/schema.ts": schema,
    "src/modules/pump/pump.board.cpp": "",
    "src/modules/pump/pump.sim.cpp": "",
    "src/modules/fan/schema.ts": schema,
    "src/modules/fan/fan.cpp": "",
    "list.py": `Import("env")
print("linked:", *sorted(node.sources[0].name for node in env.Flatten(env["PIOBUILDFILES"])))`,
  });
  const { all } = await pio(dir, ["run", "-t", "compiledb"], { PLATFORMIO_EXTRA_SCRIPTS: "post:list.py" });
  const linked = /^linked: (.*)/m.exec(all)?.[1].trim().split(" ") ?? [all];
  const others = linked.filter((name) => !name.startsWith("espalier_"));
  expect(others).toEqual(["main.cpp", "pump.board.cpp", "system_clock.board.cpp", "time.cpp"]);
  expect(linked).toContain("espalier_firmware.cpp");
});

test("from node_modules, the library's dependencies are installed once and a built-in module's includes are found", async () => {
  const dir = makeProject({
    "platformio.ini": iniWith("custom_espalier_modules = radio"),
    "server/library.json": '{"name": "Server", "version": "1.0.0"}',
    "server/server.cpp": "",
  });
  const installed = join(dir, "node_modules/espalier");
  rmSync(installed);
  copyPackage(installed);
  const manifest = JSON.parse(readFileSync(join(installed, "lib/espalier/library.json"), "utf8"));
  const dependencies = [
    { name: "Server", version: `file://${join(dir, "server")}` },
    { name: "OtherChip", owner: "nobody", platforms: ["espressif8266"] },
  ];
  writeFiles(join(installed, "lib/espalier"), {
    "library.json": JSON.stringify({ ...manifest, dependencies }),
    "modules/radio/schema.ts": schema,
    "modules/radio/tuner.cpp": "#include <Radio.h>",
  });
  const first = await commands(dir);
  expect(Object.keys(first)).toEqual(expect.arrayContaining(["server.cpp", "tuner.cpp", "Radio.cpp"]));
  expect(first["tuner.cpp"]).toMatch(/libraries[\\/]Radio/);
  rmSync(join(dir, "server"), { recursive: true });
  expect(await commands(dir)).toEqual(first);
});

test("every module's include/ is found while it is off, by the project's libraries too", async () => {
  const dir = makeProject({
    ...libraryStandIns(),
    "src/main.cpp": "#include <espalier/radio.h>\n#include <Valve.h>",
    "lib/Valve/Valve.h": "",
    "lib/Valve/valve.cpp": "#include <espalier/radio.h>",
  });
  const installed = join(dir, "node_modules/espalier");
  rmSync(installed);
  copyPackage(installed);
  writeFiles(join(installed, "lib/espalier/modules/radio"), { "schema.ts": schema, "include/espalier/radio.h": "" });
  writeFiles(dir, { "platformio.ini": iniWith() });
  const found = await commands(dir);
  for (const file of ["main.cpp", "valve.cpp"]) {
    expect(found[file]).toMatch(/-I\S*modules[\\/]radio[\\/]include/);
    expect(found[file]).toMatch(/-I\S*lib[\\/]espalier[\\/]src/);
  }
});

test("an ESP8266 layout without a spare sector warns of lost settings before the upload", async () => {
  const upload = async (script: string) => {
    const ini = iniWith(`board_build.ldscript = ${script}`, "esp8266");
    const dir = makeProject({ "platformio.ini": ini, "src/modules/pump/schema.ts": schema });
    const { all } = await pioRun(dir, "uploadfs");
    expect(flashed(dir), all).toHaveLength(1);
    return all;
  };
  expect(await upload("1m64.ld")).toMatch(/warning: this upload erases the device's settings.*docs\/storage\.md/s);
  expect(await upload("4m1m.ld")).not.toContain("warning");
});
