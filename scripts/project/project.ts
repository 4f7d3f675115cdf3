import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Filesystem } from "../pack/target.ts";
import { UsageError, UserError } from "../system/errors.ts";
import { readManifest } from "../system/package-json.ts";
import { chipOf } from "./chip.ts";
import { Config, projectFileIn } from "./config.ts";
import { argumentsIn, type BuildFlags } from "./defines.ts";
import type { ProjectFolders } from "./folders.ts";
import { splitList } from "./ini.ts";
import { findPlatform, findPlatformPackage, readBoard } from "./installed.ts";
import { findLayout, type Layout, searchLayout } from "./layout.ts";
import { Options } from "./options.ts";
import { readIdfProject } from "./sdkconfig.ts";
import { projectVariables, startTime } from "./variables.ts";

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
  flags: BuildFlags;
  /** The platform's name. Where it is not installed, the option as it is written. */
  platform: string;
  board: string | undefined;
  /** As `board_build.mcu` names it, such as `esp32c3`. */
  chip: string;
  frameworks: string[];
  /** `board_build.filesystem`, or the board's own choice. */
  filesystem: Filesystem | undefined;
  /** `board_build.filesystem_partition`, if the platform heeds it. */
  filesystemPartition: string | undefined;
  /** `board_build.partitions`, or the same entry of the board's file. */
  partitions: string | undefined;
  /** The partition table or linker script that the build will use. Not set where PlatformIO or CMake finds it. */
  layout?: Layout;
}

export const namesEsp8266 = (platform: string): boolean => /espressif8266/i.test(platform);

/** The SCons variables that stand for an option. */
const optionVariables = {
  PIOPLATFORM: "platform",
  PIOFRAMEWORK: "framework",
  BUILD_TYPE: "build_type",
  BOARD_MCU: "board_build.mcu",
  BOARD_F_CPU: "board_build.f_cpu",
  BOARD_F_FLASH: "board_build.f_flash",
  BOARD_FLASH_MODE: "board_build.flash_mode",
  UPLOAD_PORT: "upload_port",
  UPLOAD_PROTOCOL: "upload_protocol",
  UPLOAD_SPEED: "upload_speed",
};

/** Makes a project of options that are already resolved, by PlatformIO or by `projectOf`. Lists have one item a line. */
export function toProject(folders: ProjectFolders, env: string, values: Readonly<Record<string, string>>): Project {
  const variables = projectVariables(folders, env, values.board);
  const options = new Options(values, env, variables);
  const inProject = (path: string | undefined) => (path ? resolve(folders.dir, path) : undefined);
  const linesOf = (name: string): string[] => splitList(`${values[name] ?? ""}\n`);
  const manifest = readManifest(folders.dir);
  const flags: BuildFlags = {
    all: linesOf("build_flags"),
    source: linesOf("build_src_flags"),
    removed: linesOf("build_unflags"),
    variables: {
      ...variables,
      ...Object.fromEntries(Object.entries(optionVariables).map(([name, option]) => [name, values[option]])),
      UNIX_TIME: startTime,
    },
  };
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
    flags,
    platform: options.text("platform") ?? "",
    board: options.text("board"),
    chip: chipOf(options.text("board_build.mcu"), options.text("board"), namesEsp8266(values.platform ?? "")),
    frameworks: linesOf("framework"),
    filesystem: options.choice("board_build.filesystem", ["littlefs", "spiffs", "fatfs"]),
    filesystemPartition: options.text("board_build.filesystem_partition"),
    partitions: options.path("board_build.partitions"),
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

/** Every option's name, so that a misspelt one is noticed, and the values that bear on the build. */
function valuesOf(config: Config, env: string): Record<string, string> {
  const section = `env:${env}`;
  const needed = ["platform", "board", "framework", "build_flags", "build_src_flags", "build_unflags"];
  const flags = needed.map((name) => config.get(section, name)).join();
  // An option such as upload_port is read only for a flag that uses it: it may need a file that this computer lacks.
  for (const [variable, option] of Object.entries(optionVariables)) if (flags.includes(variable)) needed.push(option);
  const entries = [...config.optionNames(section), ...needed].flatMap((name) => {
    const isNeeded = needed.includes(name) || /^(custom_espalier_|board_build\.)/.test(name);
    const value = isNeeded ? config.get(section, name) : "";
    return value === undefined ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

function foldersOf(config: Config, env: string): ProjectFolders {
  return {
    dir: config.dir,
    sourceDir: config.folder("src_dir", env),
    includeDir: config.folder("include_dir", env),
    libDir: config.folder("lib_dir", env),
    dataDir: config.folder("data_dir", env),
    workspaceDir: config.folder("workspace_dir", env),
    buildDir: join(config.folder("build_dir", env), env),
    boardsDir: config.folder("boards_dir"),
    platformsDir: config.folder("platforms_dir"),
    packagesDir: config.folder("packages_dir", env),
  };
}

/** One environment of a file that is already read. Without `envName`: the first of `default_envs`, or else of the file. */
export function projectOf(config: Config, envName?: string): Project {
  const env = chooseEnvironment(config, envName);
  const platform = findPlatform(config, env);
  const board = readBoard(config, env, platform);
  const values: Record<string, string> = { ...board, ...valuesOf(config, env), platform: platform.name };
  // A fork's address need not name the chip.
  if (values["board_build.mcu"] === "esp8266" && !namesEsp8266(platform.name)) values.platform = "espressif8266";
  if (!platform.isPioarduino) delete values["board_build.filesystem_partition"];
  const project = toProject(foldersOf(config, env), env, values);
  const options = new Options(values, env, project.flags.variables);
  const layout = findLayout({
    dir: config.dir,
    esp8266: namesEsp8266(project.platform),
    usesArduino: !project.frameworks.includes("espidf"),
    board: project.board,
    hasBoardFile: board !== undefined,
    setting: (name) => options.path(`board_build.${name}`),
    flags: argumentsIn(project.flags.all, project.flags.variables),
    findPackage: (name) => findPlatformPackage(config, env, platform, name),
  });
  return { ...project, layout: { ...layout, reservesFatSector: !platform.isPioarduino } };
}

/** Reads platformio.ini without PlatformIO. For many environments, read one `Config` and use `projectOf`. */
export function readProject(projectDir: string, envName?: string): Project {
  const dir = resolve(projectDir);
  const idf = envName === undefined ? readIdfProject(dir) : undefined;
  if (idf) {
    const project = toProject(idf.folders, "idf", idf.values);
    return project.partitions ? { ...project, layout: searchLayout(project.partitions, [dir], true) } : project;
  }
  if (!existsSync(projectFileIn(dir))) {
    throw new UserError(`there is no platformio.ini in ${dir}`, "run this in the folder of a PlatformIO project");
  }
  return projectOf(new Config(dir), envName);
}
