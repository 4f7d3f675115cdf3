import { join } from "node:path";
import { expect, test } from "vitest";
import { buildProject } from "../../../scripts/build/build.ts";
import { readProject } from "../../../scripts/project/project.ts";
import { schemaFile } from "../../lib/harness/harness.ts";
import { espalier } from "../../support/cli.ts";
import { writeFiles } from "../../support/folders.ts";
import { startSimulator } from "../../support/simulator.ts";
import { iniWith, libraryStandIns, makeProject, pio, pioRun } from "../platformio/test-platform.ts";

const BUILDING = "Building the web app";
const viteApp = { "web/index.html": '<script type="module" src="./main.ts"></script>', "web/main.ts": "alert(1);" };
const lamp = { "src/modules/lamp/schema.ts": schemaFile("{ config: z.object({ on: z.boolean().default(true) }) }") };

test("sim, pio run and another environment take the app that build has made, until a change or a clean", async () => {
  const ini = iniWith() + iniWith().replace("device", "twin");
  const dir = makeProject({ ...viteApp, ...lamp, ...libraryStandIns(), "platformio.ini": ini });
  writeFiles(dir, { "src/main.cpp": "#include <espalier.h>\nvoid setup() { espalier::begin(); }\nvoid loop() {}" });
  const build = async (...args: string[]) => (await espalier(["build", ...args], { cwd: dir })).stderr;
  expect(await build()).toContain(BUILDING);
  expect((await espalier(["build"], { cwd: dir })).stdout).toMatch(/^device is up to date/);
  expect(await build("-e", "twin")).toMatch(/^the settings need .*\n +size +stored/);
  const { url, output, stop } = await startSimulator(dir);
  expect(await (await fetch(url)).text()).toContain("<script");
  await stop();
  expect(output()).not.toContain(BUILDING);

  await pioRun(dir, "clean");
  const buildfs = async () => (await pio(dir, ["run", "-t", "buildfs"], { NODE_ENV: undefined })).stdout;
  expect((await buildfs()).split(BUILDING)).toHaveLength(2);
  writeFiles(dir, { "web/main.ts": "alert(2);" });
  expect(await build()).toContain(BUILDING);
  const run = await buildfs();
  expect([run.includes("2 succeeded"), run.includes(BUILDING)], run).toEqual([true, false]);
});

test.each([
  ["no library", iniWith()],
  ["SPIFFS", iniWith("board_build.filesystem = spiffs")],
  ["an embedded app on an ESP8266", iniWith("custom_espalier_assets = embed", "esp8266")],
])("the simulator shares the board's app with %s", async (_, ini) => {
  const project = readProject(makeProject({ ...viteApp, "platformio.ini": ini }));
  const lines: string[] = [];
  const log = (line: string) => lines.push(line);
  await buildProject(project, { outDir: join(project.buildDir, "espalier"), log });
  await buildProject(project, { outDir: join(project.workspaceDir, "sim"), simulator: true, log });
  expect(lines.filter((line) => line.startsWith(BUILDING))).toHaveLength(1);
});

test("environments do not share an app that a variable sets apart", async () => {
  const dir = makeProject({
    "platformio.ini": iniWith() + iniWith().replace("device", "twin"),
    "web/package.json": JSON.stringify({ scripts: { build: "node build.cjs" } }),
    "web/build.cjs": `const fs = require("fs"); fs.rmSync("dist", { recursive: true, force: true }); fs.mkdirSync("dist");
      for (const name of ["index", process.env.BRAND]) fs.writeFileSync("dist/" + name + ".html", "");`,
  });
  const build = (env: string, BRAND: string) => espalier(["build", "-e", env], { cwd: dir, env: { BRAND } });
  expect((await build("device", "apple")).stderr).toContain("/apple.html");
  expect((await build("twin", "berry")).stderr).toContain("/berry.html");
});
