import { execa } from "execa";
import { beforeAll, expect, test } from "vitest";
import { createClient } from "../../../web/client/index.ts";
import { makeFolder } from "../../support/folders.ts";
import { venvProgram } from "../../support/programs.js";
import { copyStarter, startSimulator } from "../../support/simulator.ts";

let url: string;
let token = "";
beforeAll(async () => {
  ({ url } = await startSimulator(copyStarter(), ["--web", ""]));
});

/** Runs every check on the paths that pass `chosen`, and returns how many requests were made. */
async function schemathesis(chosen: RegExp, ...args: string[]) {
  const { paths, components } = await (await fetch(`${url}/api/openapi.json?access_token=${token}`)).json();
  const withSchemas = (operations: object) =>
    JSON.stringify(operations).replace(/#\/components\/schemas\/([^"]+)/g, (_, name) =>
      JSON.stringify(components.schemas[name]),
    );
  // JSON Schema counts characters, so it cannot say that an SSID has at most 32 bytes.
  const rule = (applies: (path: string) => boolean, setting: string) =>
    `[[operations]]\ninclude-path-regex = "^(${Object.keys(paths).filter(applies).join("|")})$"\n${setting}\n`;
  const inBytes = (path: string) => chosen.test(path) && withSchemas(paths[path]).includes("maxBytes");
  const config =
    rule(inBytes, "checks.positive_data_acceptance.enabled = false") +
    rule((path) => !chosen.test(path), "enabled = false");
  const all = ["run", `${url}/api/openapi.json`, "--seed", "1", "--max-examples", "3", "--no-color", ...args];
  const cwd = makeFolder({ "schemathesis.toml": config });
  const result = await execa(venvProgram("schemathesis"), all, { cwd, all: true, reject: false });
  expect(result.exitCode, result.all).toBe(0);
  expect(result.all).not.toContain("Authentication failed");
  return Number(/(\d+) generated/.exec(result.all)?.[1]);
}

test("Schemathesis finds no fault in the open starter, from the simulator's own OpenAPI document", async () => {
  expect(await schemathesis(/^\/api\/(?!auth\/)/)).toBeGreaterThan(2000);
});

test("nor in its accounts, once it has been claimed", async () => {
  ({ token } = await createClient({ url }).call("auth", "setup", { username: "owner", password: "a long password" }));
  // Left out: what would end the token that it works with, and the commands that count as wrong passwords.
  const paths = /^\/api\/auth\/(?!logout|removeUser|changePassword|login)/;
  expect(await schemathesis(paths, "--header", `Authorization: Bearer ${token}`)).toBeGreaterThan(300);
});
