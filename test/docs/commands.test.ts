import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { cliPath } from "../support/cli.ts";
import { makeFolder } from "../support/folders.ts";
import { makeProject, startSimulator } from "../support/simulator.ts";
import { commandsOf, example } from "./blocks.ts";

/** Runs a line of the docs with this checkout's command line. Every address in it becomes `url`. */
function shell(line: string, cwd: string, url = "", token = "") {
  const command = line
    .replace("npx --no espalier", `"${process.execPath}" "${cliPath}"`)
    .replace(/(?<=^curl .*?| --url )(http:\/\/(DEVICE|[\d.]+(?=\/))|thermostat\.local)/, url)
    .replace(/^curl/, "curl --fail")
    .replace(/\$?TOKEN/, token);
  if (command.includes("curl") || command.includes("--url")) expect(command).toContain(url);
  return execa(command, { shell: true, cwd, env: { NODE_ENV: undefined } });
}

test("the commands of the pages on the built-in modules run on one device", async () => {
  const dir = makeProject({
    "platformio.ini": `[env:test]
custom_espalier_modules = system auth network time files update
custom_espalier_factory = factory.yaml`,
    "factory.yaml": example("docs/network.md", "yaml"),
    "device/surroundings.json": example("docs/network.md", "json"),
    "web/index.html": "Hello",
    "theme.css": "a{}",
  });
  const { url, dataDir } = await startSimulator(dir, ["--data-dir", "device"]);
  let token = "";
  const run = async (page: string, start = "curl") => {
    const lines = commandsOf(`docs/${page}.md`, start);
    expect(lines).not.toEqual([]);
    for (const line of lines) {
      const { stdout } = await shell(line, dir, url, token);
      token ||= /"token":"(.*?)"/.exec(stdout)?.[1] ?? "";
    }
  };
  const read = async (path: string) =>
    (await fetch(url + path, { headers: { Authorization: `Bearer ${token}` } })).text();
  const patiently = { timeout: 30_000 };

  await run("time");
  await run("development");
  await run("storage", "npx");
  expect(readFileSync(join(dir, "settings.yaml"), "utf8")).toContain("http://127.0.0.1:5173");
  await run("network");
  await run("security");
  await run("files");
  expect(await read("/theme.css")).toBe("a{}");
  expect(await read("/api/time/source/value")).toBe('"client"');
  await expect.poll(() => read("/api/network/failure/value"), patiently).toBe('"notFound"');
  expect(readFileSync(join(dataDir, "observed.json"), "utf8")).toContain("printed on the label");

  mkdirSync(join(dir, ".pio/build/esp32dev"), { recursive: true });
  copyFileSync(join(dataDir, "firmware"), join(dir, ".pio/build/esp32dev/firmware.bin"));
  await run("update");
  await expect.poll(() => read("/api/update"), patiently).toContain("trial");
});

test("the commands and the code of the page on packing work", async () => {
  const dir = makeFolder({
    "index.html": '<script type="module" src="./a-name-that-is-far-too-long-for-a-small-chip.js"></script>',
    "a-name-that-is-far-too-long-for-a-small-chip.js": 'import("./another-name-that-is-far-too-long.js")',
    "another-name-that-is-far-too-long.js": "alert(1)",
    "vite.config.mts": example("docs/packing.md", "ts"),
    "partitions.csv": "spiffs, data, spiffs, 0x290000, 0x160000",
    "node_modules/.keep": "",
  });
  symlinkSync(packageRoot, join(dir, "node_modules/espalier"), "junction");
  const vite = join(packageRoot, "node_modules/vite/bin/vite.js");
  await execa(process.execPath, [vite, "build"], { cwd: dir, env: { ESPALIER_PATH_MAX: "31" } });
  for (const line of commandsOf("docs/packing.md", "npx")) await shell(line, dir);
  expect(readFileSync(join(dir, "littlefs.bin")).length).toBe(0xfa000);
  expect(readdirSync(join(dir, "staged/assets"))).toHaveLength(2);
  expect(existsSync(join(dir, "generated/espalier_assets.cpp"))).toBe(true);

  const declarations = (code: string) => code.replace(/\/\/.*/g, "").replace(/\s+/g, "");
  const header = readFileSync(join(dir, "generated/espalier_assets.h"), "utf8");
  expect(declarations(header)).toContain(declarations(example("docs/packing.md", "cpp")));
});
