import { createHash } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { ModuleNeeds } from "../schema/index.ts";
import { hasValue, withoutPrivate } from "../schema/model.ts";
import { type ModuleFolder, ModuleSearch } from "../schema/module-search.ts";
import { loadModules } from "../schema/modules.ts";
import { checkDefaultPins, fitPins } from "../schema/pins.ts";
import { removeFile } from "../system/files.js";
import { writeIfChanged } from "../system/write-file.ts";
import { firmwareSource, schemaSource } from "./cpp-firmware.ts";
import { CppModule } from "./cpp-module.ts";
import { historyFilesOf } from "./history-file.ts";
import { inUseHeader } from "./in-use.ts";
import { describeModules } from "./json-schema.ts";
import { logFilesOf, type RecordedFiles } from "./log-files.ts";
import { checkMemory } from "./memory.ts";
import { describeApi } from "./openapi.ts";
import { planStore, type StorePlan, storeSource } from "./store.ts";
import { clientTypes } from "./typescript.ts";

export interface GenerateOptions {
  /** PlatformIO's `src_dir`. The project's modules are the folders in its `modules/`. */
  sourceDir: string;
  /** Its npm packages may offer modules. Left out, none are searched. */
  projectDir?: string;
  /** The modules to enable. Left out: every module of the project. */
  modules?: readonly string[];
  factoryFile?: string;
  /** As a board's `build.mcu` names it, for `gpio()`. Left out: `esp32`. */
  chip?: string;
  /** The bytes that the board has for settings, and so the simulator. */
  storeRoom?: number;
  /** The firmware's name and version, for `/api/info`. */
  name: string;
  version: string;
  /** Whether the firmware links the arrays of `espalier_assets.cpp`. */
  embedded: boolean;
  /** Receives the generated files. It belongs on the include path. */
  outDir: string;
  /** Where the modules' TypeScript declarations go, for editors. */
  typesFile: string;
}

export interface Generated {
  /** The enabled modules and those they require, in starting order. */
  modules: (ModuleFolder & { hasSettings: boolean; needs: ModuleNeeds })[];
  store: StorePlan;
  /** Every module that could be enabled. */
  found: ModuleFolder[];
  /** The `include/` of each module that has one, enabled or not. */
  includeDirs: string[];
  /** Generated C++ files to compile. They need the C++ library. */
  sources: string[];
  /** Every file that was read. A change to one of them calls for a new run. */
  inputs: string[];
  /** The files and folders that decide which modules there are. */
  searched: string[];
  /** What the device will write to its filesystem. */
  recorded: RecordedFiles[];
  /** The JSON file that tells the Vite plugin about the modules. */
  webManifest: string;
}

/** The content of `Generated.webManifest`. */
export interface WebManifest {
  schemaHash: string;
  /** As `/api/schema` gives it, but with the project's own modules first, as the app shows them. */
  schema: Record<string, object>;
  /** The `page.tsx` of each module that has one. */
  pages: Record<string, string>;
  /** The folders of the npm packages that these modules come from. */
  packageDirs?: string[];
  /** The names of the built-in modules among them. */
  builtIn?: string[];
}

/** Writes the files, and removes those of an earlier run, such as the header of a module that is now off. */
function replaceFiles(folder: string, files: ReadonlyMap<string, string>): void {
  const wanted = new Map([...files].map(([name, content]) => [join(folder, name), content]));
  for (const [path, content] of wanted) writeIfChanged(path, content);
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (/\.(h|cpp)$/.test(name) && !wanted.has(join(folder, name))) removeFile(join(folder, name));
  }
}

/** Turns the modules' schemas into C++ tables, TypeScript types and JSON Schema. */
export async function generate(options: GenerateOptions): Promise<Generated> {
  const { sourceDir, factoryFile, name, version, outDir, chip = "esp32" } = options;
  const search = new ModuleSearch(sourceDir, options.projectDir);
  const modules = await loadModules(search, options.modules);
  const models = modules.map(({ model }) => model);
  checkMemory(models);
  fitPins(models, chip);
  if (factoryFile) {
    const { applyFactoryFile } = await import("../schema/factory.ts");
    applyFactoryFile(
      factoryFile,
      modules,
      search.modules.map((module) => module.name),
    );
  }
  checkDefaultPins(models, chip);
  const visible = models.map(withoutPrivate);
  const schema = describeModules(visible);
  const jsonSchema = JSON.stringify(schema);
  const schemaHash = createHash("sha256").update(jsonSchema).digest("hex").slice(0, 16);
  const pages = modules
    .map((module) => [module.name, join(module.dir, "page.tsx")] as const)
    .filter(([, page]) => existsSync(page));
  const ownFirst = Object.fromEntries(modules.filter(({ builtIn }) => !builtIn).map(({ name }) => [name, {}]));
  const packageDirs = [...new Set(modules.flatMap((module) => module.package?.dir ?? []))];
  const manifest: WebManifest = {
    schemaHash,
    schema: { ...ownFirst, ...schema },
    pages: Object.fromEntries(pages),
    packageDirs,
    builtIn: modules.filter(({ builtIn }) => builtIn).map(({ name }) => name),
  };

  const store = planStore(models);
  const storeFacts = storeSource(store, options.storeRoom ?? 0);

  const files = new Map([
    ["espalier_firmware.cpp", firmwareSource(options.embedded, modules.length > 0, search.definitions) + storeFacts],
    ["espalier_in_use.h", inUseHeader(models)],
    ["web.json", JSON.stringify(manifest)],
  ]);
  if (modules.length > 0) {
    const cppModules = models.map((model) => new CppModule(model));
    const openApi = JSON.stringify(describeApi(visible, name, version));
    files.set("espalier_schema.cpp", schemaSource(cppModules, { name, version, schemaHash, jsonSchema, openApi }));
    for (const cpp of cppModules) files.set(`espalier/modules/${cpp.model.name}.h`, cpp.header());
  }
  replaceFiles(outDir, files);
  writeIfChanged(options.typesFile, clientTypes(visible));

  return {
    modules: modules.map(({ name, dir, builtIn, package: source, model }) => ({
      name,
      dir,
      builtIn,
      package: source,
      hasSettings: model.config !== undefined || hasValue(model, ({ meta }) => Boolean(meta.persist)),
      needs: model.needs,
    })),
    store,
    found: search.modules,
    includeDirs: search.includeDirs,
    sources: [...files.keys()].filter((file) => file.endsWith(".cpp")).map((file) => join(outDir, file)),
    searched: search.inputs,
    // Installing a package anew writes its package.json, so that stands for the files that nothing else tracks.
    inputs: [
      ...new Set(modules.flatMap(({ inputs }) => inputs)),
      ...packageDirs.map((dir) => join(dir, "package.json")),
      ...(factoryFile ? [factoryFile] : []),
    ],
    recorded: [...logFilesOf(models), ...historyFilesOf(models)],
    webManifest: join(outDir, "web.json"),
  };
}
