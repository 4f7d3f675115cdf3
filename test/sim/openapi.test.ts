import { execa } from "execa";
import { expect, test } from "vitest";
import { makeFolder } from "../support/folders.ts";
import { venvProgram } from "../support/programs.js";
import { copyStarter, startSimulator } from "../support/simulator.ts";

test("Schemathesis finds no fault in the starter, from the simulator's own OpenAPI document", async () => {
  const { url } = await startSimulator(copyStarter(), ["--web", ""]);
  // JSON Schema counts characters, so it cannot say that an SSID has at most 32 bytes.
  const config = `[[operations]]
include-path-regex = "^/api/(config|config/wifi|wifi/.*)$"
checks.positive_data_acceptance.enabled = false
`;
  const args = [
    "run",
    `${url}/api/openapi.json`,
    "--checks",
    "all",
    "--seed",
    "1",
    "--max-examples",
    "15",
    "--no-color",
  ];
  const cwd = makeFolder({ "schemathesis.toml": config });
  const { exitCode, all } = await execa(venvProgram("schemathesis"), args, { cwd, all: true, reject: false });
  expect(exitCode, all).toBe(0);
  expect(Number(/(\d+) generated/.exec(all)?.[1])).toBeGreaterThan(2000);
});
