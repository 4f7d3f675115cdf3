import { execa } from "execa";
import { beforeAll, expect, test } from "vitest";
import { createClient } from "../../../web/client/index.ts";
import { makeFolder } from "../../support/folders.ts";
import { venvProgram } from "../../support/programs.js";
import { copyStarter, makeProject, startSimulator } from "../../support/simulator.ts";
import { yardFiles } from "../device/yard.ts";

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
  // JSON Schema counts characters, so it cannot say that an SSID has at most 32 bytes. Nor can it say
  // which ids exist.
  const rule = (applies: (path: string) => boolean, setting: string) => {
    const pattern = Object.keys(paths).filter(applies).join("|").replaceAll("{id}", ".id.");
    return `[[operations]]\ninclude-path-regex = "^(${pattern})$"\n${setting}\n`;
  };
  const isLoose = (path: string) => chosen.test(path) && /"(maxBytes|ref)":/.test(withSchemas(paths[path]));
  const config =
    '[parameters]\n"path.id" = 1\n' +
    rule(isLoose, "checks.positive_data_acceptance.enabled = false") +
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

test("nor in collections, where it has an item to work on", async () => {
  ({ url } = await startSimulator(makeProject(yardFiles)));
  await createClient({ url }).replace("yard", { zones: [{ id: 1 }], main: 1 });
  // The reference keeps that zone from being removed.
  expect(await schemathesis(/^\/api\/yard\/(zones\/\{id\}(\/run)?|shares)$/)).toBeGreaterThan(200);
});
