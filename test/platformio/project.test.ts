import { basename, join } from "node:path";
import { execa } from "execa";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Config } from "../../scripts/platformio/config.ts";
import { readProject } from "../../scripts/platformio/project.ts";
import { makeFolder, writeFiles } from "../support/folders.ts";
import { venvProgram } from "../support/programs.js";

const read = (ini: string | Uint8Array, env?: string, files = {}) =>
  readProject(makeFolder({ "platformio.ini": ini, ...files }), env);

afterEach(() => vi.unstubAllEnvs());

test("a bare environment gets PlatformIO's folders, and the folder's name", () => {
  const project = read("[env:a]\n");
  const { dir } = project;
  expect(project).toMatchObject({ env: "a", name: basename(dir), version: "0.0.0", assets: "littlefs", defines: [] });
  expect(project).toMatchObject({ web: undefined, modules: undefined, factoryFile: undefined });
  expect([project.sourceDir, project.buildDir]).toEqual([join(dir, "src"), join(dir, ".pio/build/a")]);
});

test("web/ is the app unless the option names another folder or is empty", () => {
  const webOf = (line: string) => read(`[env:a]\n${line}`, "a", { "web/index.html": "" }).web;
  expect(webOf("")).toMatch(/[\\/]web$/);
  expect(webOf('custom_espalier_web = "my ui\\dist"')).toMatch(/[\\/]my ui[\\/]dist$/);
  expect(webOf("custom_espalier_web =")).toBeUndefined();
});

test("default_envs, extra_configs, folders and variables count", () => {
  vi.stubEnv("PLATFORMIO_BUILD_FLAGS", "-DFROM_SHELL");
  vi.stubEnv("PLATFORMIO_DATA_DIR", "files");
  const project = read(
    "[platformio]\ndefault_envs = b, a\nworkspace_dir = w\nextra_configs = more/**/*.ini\n[env:a]",
    undefined,
    {
      "more/deep/b.ini":
        "[env:b]\ncustom_espalier_modules = one, two\n  three\ncustom_espalier_exclude = *.{a,b}, 'c d'",
      "package.json": '\uFEFF{"name": "boiler", "version": "1.2.3"}',
    },
  );
  expect(project).toMatchObject({ env: "b", name: "boiler", version: "1.2.3", defines: ["-DFROM_SHELL"] });
  expect(project).toMatchObject({ modules: ["one", "two", "three"], exclude: ["*.{a,b}", "c d"] });
  expect([project.buildDir, project.dataDir]).toEqual([join(project.dir, "w/build/b"), join(project.dir, "files")]);
});

test("defines come out as a compiler's arguments", () => {
  const flags = String.raw`-Os -D A -DB=1 ; -DNO
    '-DC="x y"' -DD=\"z\" -DGONE=2
    !echo -DNOT_RUN`;
  const { defines } = read(`[env:a]\nbuild_flags = ${flags}\nbuild_unflags = -DGONE`);
  expect(defines).toEqual(["-DA", "-DB=1", '-DC="x y"', '-DD="z"']);
});

test("a file as Windows saves it reads the same", () => {
  const ini = "; Größe\n[env:a]\nCustom_Espalier_Assets = Embed  \ncustom_espalier_modules =\n\tone\n\n\ttwo\n";
  const windows = `\uFEFF${ini.replaceAll("\n", "\r\n")}`;
  for (const bytes of [Buffer.from(windows), Buffer.from(windows, "utf16le"), Buffer.from(ini, "latin1")]) {
    expect(read(bytes)).toMatchObject({ assets: "embed", modules: ["one", "two"] });
  }
});

test.each([
  ["[env:a]\ncustom_espalier_module = x", /unknown option custom_espalier_module\n.*write custom_espalier_modules/],
  ["[env]\nespalier_web = x\n[env:a]", /write custom_espalier_web/],
  ["[env:a]\ncustom_espalier_folder = x", /use one of custom_espalier_web, /],
  ["[env:a]\ncustom_espalier_assets = embedded", /"embedded"\n.*littlefs or embed/],
  ["[env:a]\nboard_build.filesystem = fat", /littlefs or spiffs or fatfs/],
  ["[env:a]\nboard = x\nboard = y", /line 3: the option board of \[env:a\] appears twice/],
  ["[env:a]\nboard", /line 2: "board" is not an option/],
  ["board = x", /before any section/],
  ["[env:a]\nboard = $" + "{this.board}", /refers to itself/],
  ["[env:a]\nboard = $" + "{common.board}", /common\.board\}, which is not set/],
  ["[platformio]\ndefault_envs = b\n[env:a]", /no environment "b"\n.*set default_envs to one of a/],
  ["", /has no environment/],
])("%j is refused with the fix", (ini, message) => {
  expect(() => read(ini)).toThrow(message);
});

test("options resolve as in PlatformIO Core", async () => {
  const sections = ["env", "base", "other", "env:a", "env:b"];
  const options = ["custom_x", "custom_y", "build_flags"];
  const references = ["base.custom_x", "this.custom_y", "env.build_flags", "this.__env__", "sysenv.SHARED", "PIOENV"];
  const word = fc.constantFrom(
    "a",
    "b;c",
    "é=1",
    "x:y",
    "5%%",
    "p,q",
    "r, s",
    ...references.map((name) => `\${${name}}`),
  );
  const gap = fc.constantFrom(" ", "\n  ", "\n\t", " ; note\n  ", " # note\n\n  ", "\n; note\n  ");
  const value = fc.array(fc.tuple(gap, word), { maxLength: 3 }).map((parts) => parts.flat().join(""));
  const sectionAt = (index: number) =>
    fc
      .tuple(
        fc.shuffledSubarray(sections.slice(1, index)),
        fc.dictionary(fc.constantFrom(...options), value),
        fc.constantFrom(" =", "=", ":"),
      )
      .map(([parents, values, sign]) => [
        `[${sections[index]}]`,
        ...(index > 0 && parents.length > 0 ? [`extends = ${parents.join(", ")}`] : []),
        ...Object.entries(values).map(([name, text]) => name + sign + text),
      ]);
  const ini = fc.tuple(...sections.map((_, index) => sectionAt(index))).map((lines) => lines.flat().join("\n"));
  const samples = fc.sample(ini, { seed: 7, numRuns: 300 });
  const root = makeFolder();
  writeFiles(root, Object.fromEntries(samples.map((text, index) => [`${index}/platformio.ini`, text])));
  vi.stubEnv("SHARED", "shared");

  const script = `
import json, sys
from platformio.project.config import ProjectConfig
sys.setrecursionlimit(150)
def get(index, option):
    try:
        value = ProjectConfig(f"{index}/platformio.ini").get("env:b", option)
        return value if isinstance(value, str) else "\\n".join(value)
    except Exception:
        return None
print(json.dumps([[get(index, option) for option in sys.argv[1:]] for index in range(${samples.length})]))`;
  const expected = JSON.parse((await execa(venvProgram("python"), ["-c", script, ...options], { cwd: root })).stdout);
  // Blank lines inside a value mean nothing to any option.
  const tidy = (text: string | null | undefined) => text?.replace(/\n+/g, "\n").trim();
  let compared = 0;
  for (const [index, text] of samples.entries()) {
    for (const [column, option] of options.entries()) {
      if (expected[index][column] === null) continue;
      compared++;
      const found = new Config(join(root, String(index))).get("env:b", option);
      expect(tidy(found), `${option} in\n${text}`).toBe(tidy(expected[index][column]));
    }
  }
  expect(compared).toBeGreaterThan(400);
});
