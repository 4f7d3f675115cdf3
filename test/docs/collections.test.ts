import { execa } from "execa";
import { expect, test } from "vitest";
import { copyStarter, startSimulator } from "../support/simulator.ts";
import { commandsOf, example } from "./blocks.ts";

test("the example of the page on collections works", async () => {
  const dir = copyStarter({
    "src/modules/panel/schema.ts": example("docs/collections.md", "ts"),
    "src/modules/panel/panel.cpp": example("docs/collections.md", "cpp"),
  });
  const { url } = await startSimulator(dir, ["--web", "", "--modules", "panel"]);
  for (const line of commandsOf("docs/collections.md", "curl"))
    await execa(`${line.replace(/http:\/\/[^/]+/, url)} --fail`, { shell: true });
  const panel = await (await fetch(`${url}/api/panel`)).json();
  expect(panel).toEqual({ doorbell: 1, relays: [{ id: 1, name: "Porch", pin: 4, closed: true }] });
});
