import { crc32 } from "node:zlib";
import { execa } from "execa";
import { expect, test } from "vitest";
import { copyStarter, startSimulator } from "../support/simulator.ts";
import { commandsOf, example } from "./blocks.ts";

test("the examples of the pages on collections and logs work", async () => {
  const dir = copyStarter({
    "src/modules/panel/schema.ts": example("docs/collections.md", "ts"),
    "src/modules/panel/panel.cpp": example("docs/collections.md", "cpp"),
    "src/modules/can/schema.ts": example("docs/logs.md", "ts"),
    "src/modules/can/can.cpp": example("docs/logs.md", "cpp"),
    [`data/espalier-data-${crc32("can/runs").toString(16).padStart(8, "0")}.a`]: example("docs/logs.md", ""),
  });
  const { url } = await startSimulator(dir, ["--web", "", "--modules", "panel,can"]);
  for (const line of ["docs/collections.md", "docs/logs.md"].flatMap((page) => commandsOf(page, "curl")))
    await execa(`${line.replace(/http:\/\/[^/]+/, url)} --fail`, { shell: true });
  const panel = await (await fetch(`${url}/api/panel`)).json();
  expect(panel).toEqual({ doorbell: 1, relays: [{ id: 1, name: "Porch", pin: 4, closed: true }] });
  expect((await (await fetch(`${url}/api/can/runs`)).json()).entries).toEqual([
    { seq: 3, time: null, plant: "Basil", litres: 0.5 },
    { seq: 2, time: 1_800_000_000_000, plant: "Basil", litres: 0.25 },
    { seq: 1, time: null, plant: "Fern", litres: 2 },
  ]);
});
