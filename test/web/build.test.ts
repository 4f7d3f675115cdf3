import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { execa } from "execa";
import { createServer } from "vite";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { gzipIfSmaller } from "../../scripts/pack/gzip.ts";
import { ModuleSearch } from "../../scripts/schema/module-search.ts";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { makeFolder, writeFiles } from "../support/folders.ts";
import { copyStarter, startSimulator } from "../support/simulator.ts";
import { type Garden, gardenProject, generateFor, startGarden } from "./garden.ts";
import { button, eventually, heading, newTab, openTab, violationsIn, visit } from "./tabs.ts";

const BUDGET = 30_000;

const manifestFor = async (project: string, modules: string[]) => (await generateFor(project, modules)).webManifest;

/** Builds an app as `espalier build` does, with the package in `tool`. */
async function build(web: string, manifest: string, tool = packageRoot) {
  const out = makeFolder();
  await execa(process.execPath, [join(tool, "scripts/build/run-vite.js"), out, join(makeFolder(), "inputs.json")], {
    cwd: web,
    env: { NODE_ENV: undefined, ESPALIER_MANIFEST: manifest },
  });
  const names = readdirSync(out, { recursive: true, encoding: "utf8" }).filter((name) => /^[^.].*\.\w+$/.test(name));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(out, name), "utf8")]));
}

/** The test project with no tsconfig, and with a copy of the package in node_modules, as npm would put it. */
function installedProject() {
  const dir = makeFolder();
  const tool = join(dir, "node_modules/espalier");
  for (const name of ["src", "web"]) cpSync(join(gardenProject, name), join(dir, name), { recursive: true });
  for (const name of ["package.json", "dist", "web", "scripts/build"]) {
    cpSync(join(packageRoot, name), join(tool, name), { recursive: true });
  }
  // Only the package can reach Preact, as with pnpm.
  symlinkSync(join(packageRoot, "node_modules"), join(tool, "node_modules"), "junction");
  return { dir, tool, web: join(dir, "web") };
}

let garden: Garden;
beforeAll(async () => {
  garden = await startGarden();
});

test("the starter's app with every module there is fits the budget", async () => {
  const modules = new ModuleSearch(join(packageRoot, "src")).modules.map(({ name }) => name);
  const files = await build(join(packageRoot, "web"), await manifestFor(packageRoot, modules));
  expect(Object.keys(files).sort()).toEqual(["index.html", "texts.json", "theme.css"]);
  expect(files["index.html"]).toContain("Warmer");
  const stored = (text: string) => gzipIfSmaller(Buffer.from(text)).length || Buffer.byteLength(text);
  expect(Object.values(files).reduce((sum, text) => sum + stored(text), 0)).toBeLessThanOrEqual(BUDGET);
});

test("the project's own modules come before the built-in ones", async () => {
  const manifest = await manifestFor(packageRoot, ["time", "thermostat", "files", "heating"]);
  const { schema } = JSON.parse(readFileSync(manifest, "utf8"));
  expect(Object.keys(schema)).toEqual(["thermostat", "heating", "time", "files"]);
});

test("the starter's thermostat page adds a dial to the generated one, which counts every click", async () => {
  const { url } = await startSimulator(copyStarter(), ["--modules", "thermostat"]);
  const page = await openTab(`${url}/thermostat`);
  await button(page, "Warmer").click();
  await eventually(() => page.getByRole("spinbutton", { name: "Target" }).inputValue()).toBe("21.5");
  await button(page, "Warmer").evaluate((warmer: HTMLElement) => [warmer.click(), warmer.click(), warmer.click()]);
  await eventually(() => page.getByRole("spinbutton", { name: "Target" }).inputValue()).toBe("23");
  expect(await violationsIn(page)).toEqual([]);
  expect(await heading(await visit(page, `${url}/system`)), "without the system module").toBe("System");
});

test("the app builds from node_modules, with the pages of enabled modules alone and the project's theme", async () => {
  const { dir, tool, web } = installedProject();
  writeFiles(web, { "public/theme.css": "/* mine */" });
  const withLog = await build(web, await manifestFor(dir, ["log"]), tool);
  const without = await build(web, await manifestFor(dir, ["garden"]), tool);
  expect(withLog["index.html"]).toContain("Popped up");
  expect(withLog["theme.css"]).toBe("/* mine */");
  expect(without["index.html"]).not.toContain("Popped up");
});

test("text in a schema cannot end the page's script", async () => {
  const title = "</script><!--<script> $& `";
  const schema = `import { defineModule } from "espalier/schema"; export default defineModule({ title: ${JSON.stringify(title)} });`;
  const manifest = await manifestFor(makeFolder({ "src/modules/garden/schema.ts": schema }), ["garden"]);
  const files = await build(join(gardenProject, "web"), manifest);
  writeFiles(join(garden.dataDir, "fs/public"), { "index.html": files["index.html"] ?? "" });
  const page = await openTab(`${garden.url}/garden`);
  expect(await heading(page)).toBe(title);
  await page.getByText("This page was built for other firmware").waitFor();
});

test("an app with a lazy chunk keeps its files apart, and one that imports an address stays in one piece", async () => {
  const manifest = await manifestFor(gardenProject, ["garden"]);
  const buildWith = (line: string) =>
    build(
      makeFolder({
        "index.html": '<script type="module" src="/main.js"></script>',
        "main.js": `import { start } from "espalier/app"; start(); ${line}`,
        "lazy.js": 'import { notify } from "espalier/app"; notify("late");',
      }),
      manifest,
    );
  const split = await buildWith('import("./lazy.js");');
  const named = Object.values(split).flatMap((text) => text.match(/[\w-]+-[\w-]{8}\.(js|css)/g) ?? []);
  expect(named.length).toBeGreaterThanOrEqual(3);
  for (const name of named) expect(Object.keys(split)).toContain(join("assets", name));
  const whole = await buildWith("import(/* @vite-ignore */ location.hash);");
  expect(Object.keys(whole)).toHaveLength(3);
  expect(whole["index.html"]).not.toContain("__VITE_");
});

test("an app without Preact gets the schema and the client, and nothing of Espalier's app", async () => {
  const web = makeFolder({
    "index.html": '<script type="module" src="/main.js"></script>',
    "main.js": `import { connect } from "espalier/client";
      import { schema, schemaHash } from "virtual:espalier";
      console.log(connect, schema, schemaHash);`,
  });
  const manifest = await manifestFor(gardenProject, ["garden", "log"]);
  const files = await build(web, manifest);
  const [script = "", ...others] = Object.keys(files).sort();
  expect(others).toEqual(["index.html"]);
  expect(files[script]).toContain(JSON.parse(readFileSync(manifest, "utf8")).schemaHash);
  expect(files[script]).toContain("Waters the beds");
  expect(files[script]).not.toMatch(/Popped up|preact/);
});

test("the dev server runs the app from node_modules, and reloads it when the manifest changes", async () => {
  const { dir, tool, web } = installedProject();
  const manifest = await manifestFor(dir, ["system", "garden", "broken", "log", "timer"]);
  vi.stubEnv("ESPALIER_MANIFEST", manifest);
  const { default: espalier } = await import(pathToFileURL(join(tool, "dist/vite.js")).href);
  const server = await createServer({
    root: web,
    logLevel: "error",
    plugins: [espalier(), espalier()],
    server: { host: "127.0.0.1", port: 0 },
  });
  vi.unstubAllEnvs();
  onTestFinished(() => server.close());
  const origin = new URL((await server.listen()).resolvedUrls?.local[0] ?? "").origin;
  await garden.client.update("system", { origins: [origin] });
  const page = await newTab();
  await page.addInitScript((url) => sessionStorage.setItem("device", url), garden.url);
  await visit(page, `${origin}/log`);
  await button(page, "Log (1)").waitFor();
  expect(await page.locator(".banner, .notice").allTextContents()).toEqual([]);

  writeFileSync(manifest, readFileSync(await manifestFor(dir, ["log"])));
  await page.getByText("This page was built for other firmware").waitFor();
});
