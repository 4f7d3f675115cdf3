// A feature is its folder: the tool, the app and the build scripts do without every built-in module.
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa, execaSync } from "execa";
import { expect, test } from "vitest";
import { libraryRoot, packageRoot } from "../../scripts/system/package-root.ts";
import { schemaWith } from "../packages/tank.ts";
import { makeFolder, writeFiles } from "../support/folders.ts";

const names = readdirSync(join(libraryRoot, "modules")).join("|");
/** A module's name as a string, in a route or a path, or as a key of the schemas. */
const naming = new RegExp(
  `(["'])(${names})\\1|(api|modules)/(${names})\\b|\\b(schema|modules)\\??\\.(${names})\\b`,
  "g",
);

/** Where such a word is not the module's name, or may stand. */
const exceptions: [path: RegExp, text: RegExp][] = [
  // Clients of a device's routes. That device's firmware need not come from this copy.
  [/^scripts\/(device\/|dev\/contact\.ts)/, /./],
  // A user's project.
  [/^scripts\/init\/template\//, /./],
  // The app's own page, which is there without a module. One of that name adds to it.
  [/^web\/app\//, /system/],
  // Release 0.1 promised a project's own module of this name that it keeps its settings.
  [/^scripts\/schema\/read-module\.ts$/, /"network"/],
  // A format of JSON Schema, and an input of HTML.
  [/^(web\/app\/(form\/(controls|time-picker)|readings\/summary)\.tsx|scripts\/vite\/forms\.ts)$/, /"time"/],
  // A plural, and a key of package.json and tsconfig.json.
  [/^scripts\/(pack\/report\.ts|schema\/module-packages\.ts|setup\/declarations\.json)$/, /"files"/],
  // A message of Vite's, and a key of a history and of a log's entry.
  [/^scripts\/dev\/overlay\.ts$/, /"update"/],
  [/^(web\/client\/live|scripts\/codegen\/openapi-logs|scripts\/schema\/log)\.ts$/, /"time"/],
];

const namedIn = (path: string, text: string) =>
  (text.match(naming) ?? [])
    .filter((found) => !exceptions.some(([place, word]) => place.test(path) && word.test(found)))
    .map((found) => `${path}: ${found}`);

test("no code outside a module's folder names it", () => {
  const places = ["scripts", "web", "extra_script.py", "lib/espalier", ":!lib/espalier/modules", ":!lib/espalier/src"];
  const paths = execaSync("git", ["ls-files", ...places], { cwd: packageRoot, lines: true }).stdout;
  expect(paths).toContain("scripts/build/build.ts");
  expect(paths.flatMap((path) => namedIn(path, readFileSync(join(packageRoot, path), "utf8")))).toEqual([]);
});

test.each(['name === "auth"', 'import "../../lib/espalier/modules/time/zone.ts"', "schema.network?.config"])(
  "%s would be found",
  (code) => expect(namedIn("scripts/build/build.ts", code)).toHaveLength(1),
);

test("without any built-in module, the tool bundles, builds a project with the app, and type-checks", async () => {
  const cwd = makeFolder({ "platformio.ini": "[env:test]\n", "src/modules/lamp/schema.ts": schemaWith() });
  for (const name of ["package.json", "tsconfig.json", "scripts", "web", "lib"])
    cpSync(join(packageRoot, name), join(cwd, name), { recursive: true });
  rmSync(join(cwd, "lib/espalier/modules"), { recursive: true });
  symlinkSync(join(packageRoot, "node_modules"), join(cwd, "node_modules"), "junction");
  const node = (...args: string[]) =>
    execa(process.execPath, args, { cwd, env: { NODE_ENV: undefined }, reject: false });

  const built = await node("scripts/cli/espalier.cjs", "build", "--json");
  expect(built.exitCode, built.stderr).toBe(0);
  expect(JSON.parse(built.stdout)).toMatchObject({ modules: ["lamp"], image: expect.any(String) });
  expect(await node("node_modules/typescript/bin/tsc")).toMatchObject({ exitCode: 0, stdout: "" });

  writeFiles(cwd, { "platformio.ini": "[env:test]\ncustom_espalier_modules = auth\n" });
  expect((await node("scripts/cli/espalier.cjs", "build")).stderr).toMatch(/no module "auth"\n.*choose from lamp$/);
});
