import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { readManifest } from "../build/manifest.ts";
import { readIdfProject } from "../idf/sdkconfig.ts";
import type { Filesystem } from "../pack/pack.ts";
import { UsageError, UserError } from "../system/errors.ts";
import { Config } from "./config.ts";
import { definesIn } from "./defines.ts";
import { Options } from "./options.ts";

/** Absolute paths. They need not exist. */
export interface ProjectFolders {
  dir: string;
  sourceDir: string;
  includeDir: string;
  libDir: string;
  dataDir: string;
  workspaceDir: string;
  /** This environment's build folder, such as `.pio/build/esp32dev`. */
  buildDir: string;
  boardsDir: string;
  platformsDir: string;
  packagesDir: string;
}

/** One environment of a PlatformIO project. */
export interface Project extends ProjectFolders {
  env: string;
  name: string;
  version: string;
  /** The app: a Vite root, a package with a build script, or a folder that is already built. */
  web: string | undefined;
  assets: "littlefs" | "embed";
  /** Not set: every module of the project. */
  modules: string[] | undefined;
  factoryFile: string | undefined;
  include: string[];
  exclude: string[];
  /** The `-D` entries of `build_flags`, one argument each. */
  defines: string[];
  platform: string;
  board: string | undefined;
  /** The `board_build` options, as far as they are set. */
  filesystem: Filesystem | undefined;
  filesystemPartition: string | undefined;
  partitions: string | undefined;
  linkerScript: string | undefined;
}

/** Makes a project of options that are already resolved, by PlatformIO or by `readProject`. */
export function toProject(folders: ProjectFolders, env: string, values: Readonly<Record<string, string>>): Project {
  const options = new Options(values, env);
  const inProject = (path: string | undefined) => (path ? resolve(folders.dir, path) : undefined);
  const manifest = readManifest(folders.dir);
  const removed = definesIn(values.build_unflags);
  return {
    ...folders,
    env,
    name: String(manifest?.name ?? basename(folders.dir)),
    version: String(manifest?.version ?? "0.0.0"),
    web: inProject(options.path("custom_espalier_web") ?? (existsSync(join(folders.dir, "web")) ? "web" : "")),
    assets: options.choice("custom_espalier_assets", ["littlefs", "embed"]) ?? "littlefs",
    modules: options.list("custom_espalier_modules")?.flatMap((item) => item.match(/[^\s,]+/g) ?? []),
    factoryFile: inProject(options.path("custom_espalier_factory")),
    include: options.list("custom_espalier_include") ?? [],
    exclude: options.list("custom_espalier_exclude") ?? [],
    defines: definesIn(values.build_flags).filter((flag) => !removed.some((gone) => `${flag}=`.startsWith(`${gone}=`))),
    platform: options.text("platform") ?? "",
    board: options.text("board"),
    filesystem: options.choice("board_build.filesystem", ["littlefs", "spiffs", "fatfs"]),
    filesystemPartition: options.text("board_build.filesystem_partition"),
    partitions: options.path("board_build.partitions"),
    linkerScript: options.path("board_build.ldscript"),
  };
}

function chooseEnvironment(config: Config, wanted: string | undefined): string {
  if (wanted !== undefined && config.sections.has(`env:${wanted}`)) return wanted;
  const names = config.environments();
  const env = wanted ?? config.list("platformio", "default_envs")[0] ?? names[0];
  if (env === undefined || names.length === 0) {
    throw new UserError("platformio.ini has no environment", "add a section such as [env:esp32dev]");
  }
  if (names.includes(env)) return env;
  const problem = `platformio.ini has no environment "${env}"`;
  if (wanted === undefined) throw new UserError(problem, `set default_envs to one of ${names.join(", ")}`);
  throw new UsageError(problem, `choose one of ${names.join(", ")}`);
}

/** One environment of a file that is already read. Without `envName`: the first of `default_envs`, or else of the file. */
export function projectOf(config: Config, envName?: string): Project {
  const { dir } = config;
  const env = chooseEnvironment(config, envName);
  // Other options stay unresolved: they may refer to defaults that only PlatformIO knows.
  const used = /^(custom_espalier_|board_build\.|(board|platform|build_flags|build_unflags)$)/;
  const values = [...config.optionNames(`env:${env}`), "build_flags", "build_unflags"].map((name) => [
    name,
    used.test(name) ? config.get(`env:${env}`, name) : "",
  ]);
  const folders: ProjectFolders = {
    dir,
    sourceDir: config.folder("src_dir"),
    includeDir: config.folder("include_dir"),
    libDir: config.folder("lib_dir"),
    dataDir: config.folder("data_dir"),
    workspaceDir: config.folder("workspace_dir"),
    buildDir: join(config.folder("build_dir"), env),
    boardsDir: config.folder("boards_dir"),
    platformsDir: config.folder("platforms_dir"),
    packagesDir: config.folder("packages_dir"),
  };
  return toProject(folders, env, Object.fromEntries(values));
}

/** Reads platformio.ini without PlatformIO. For many environments, read one `Config` and use `projectOf`. */
export function readProject(projectDir: string, envName?: string): Project {
  const dir = resolve(projectDir);
  const idf = envName === undefined ? readIdfProject(dir) : undefined;
  if (idf) return toProject(idf.folders, "idf", idf.values);
  if (!existsSync(join(dir, "platformio.ini"))) {
    throw new UserError(`there is no platformio.ini in ${dir}`, "run this in the folder of a PlatformIO project");
  }
  return projectOf(new Config(dir), envName);
}
