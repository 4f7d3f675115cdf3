import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { writeFiles } from "../support/folders.ts";
import { copyStarter, startSimulator } from "../support/simulator.ts";
import { commandsOf, example } from "./blocks.ts";

test("the examples of the README and of the pages on schemas, modules, routes, storage and the API work together", async () => {
  const dir = copyStarter({
    "src/main.cpp": example("docs/routing.md", "cpp").replace(
      "espalier::begin",
      "void addUploadRoute(); addUploadRoute(); $&",
    ),
    "src/upload.cpp": example("docs/routing.md", "cpp", 1),
    "src/modules/garden/schema.ts": example("docs/schemas.md", "ts"),
    "src/modules/garden/garden.cpp": example("docs/modules.md", "cpp"),
    "factory.yaml": example("docs/schemas.md", "yaml"),
    "device/settings-0": example("docs/storage.md", ""),
  });
  const change = (file: string, anchor: string, line: string) =>
    writeFiles(dir, { [file]: readFileSync(join(dir, file), "utf8").replace(anchor, `${anchor}\n${line}`) });
  change("src/modules/thermostat/schema.ts", "config: z.object({", example("README.md", "ts"));
  change("platformio.ini", "[env]", "custom_espalier_factory = factory.yaml");
  const { url } = await startSimulator(dir, [
    "--web",
    "",
    "--data-dir",
    "device",
    "--modules",
    "garden,thermostat,heating",
  ]);
  const read = async (path: string, init?: RequestInit) => (await fetch(url + path, init)).json();
  expect(await read("/api/thermostat/target/value")).toBe(22.5);

  const lines = ["README.md", "docs/api.md"].flatMap((page) => commandsOf(page, "curl"));
  expect(lines).toHaveLength(5);
  for (const line of lines) await execa(`${line.replace(/http:\/\/[^/]+/, url)} --fail`, { shell: true, cwd: dir });
  expect(await read("/api/config")).toMatchObject({
    thermostat: { frostLimit: 5, mode: "heat", target: 19 },
    heating: { hc2: { target: 19, enabled: false } },
  });
  expect(await read("/hello/%22you%22")).toEqual({ hello: '"you"' });
  const form = new FormData();
  form.set("poem", new File(["one\ntwo\n"], "poem.txt"));
  expect(await read("/lines", { method: "POST", body: form })).toBe(2);
  expect(await read("/api/garden/measure", { method: "POST" })).toEqual({ moisture: 55 });
  expect(await read("/api/garden/threshold", { method: "POST", body: "0" })).toMatchObject({
    path: "garden/threshold",
  });
});
