import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import type { Generated, GenerateOptions } from "../codegen/generate.ts";
import type { PackOptions, PackReport } from "../pack/pack.ts";
import { type Filesystem, type FilesystemTarget, nameLimitsOf, type Target } from "../pack/target.ts";
import type { Project } from "../project/project.ts";
import { UserError } from "../system/errors.ts";
import { tree } from "../system/file-tree.ts";
import { placeIn } from "../system/paths.ts";
import { type FirmwareUse, findModuleFolders, scanFirmware } from "./firmware.ts";
import { faultOfName, findRegion, isEsp8266, missingLayout, type Region, stockRegion } from "./flash.ts";
import { type Marks, markOf } from "./inputs.ts";
import { oneAtATime } from "./lock.js";
import { judgeRoom } from "./recorded-room.ts";
import { type Running, Steps } from "./steps.ts";
import { describeRoom, findStoreRoom, type StoreRoom } from "./store-room.ts";

export interface BuildOptions {
  /** Receives everything that is built. */
  outDir: string;
  /**
   * `headers`: the schemas alone, without Vite. `firmware`: also the app, and its arrays if it is embedded.
   * `all`, the default: also the filesystem.
   */
  goal?: "headers" | "firmware" | "all";
  /** Builds for the simulator, which always has the C++ library and always reads LittleFS. */
  simulator?: boolean;
  /** The firmware has the C++ library, whatever its sources include. */
  usesLibrary?: boolean;
  /** The filesystem's place as the platform knows it. Left out, it is looked up or assumed. */
  region?: Region;
  /** Which steps run. The default is `stale`. */
  run?: Running;
  /** Receives progress and tables. The default is standard error. */
  log?: (text: string) => void;
}

export interface Build {
  /** Undefined where the firmware does not use the C++ library. The simulator always has it. */
  generated: Generated | undefined;
  includeDirs: string[];
  /** Generated C++ files to compile, with espalier_assets.cpp if the app is embedded. */
  sources: string[];
  /** The project's module folders that are not enabled. */
  unusedModuleDirs: string[];
  /** Whether the app or a module needs a filesystem on the device. */
  needsFilesystem: boolean;
  /** With the goal `all`: the LittleFS image. If the app is embedded, it holds the data folder alone. */
  image?: string;
  /** In place of the image, for SPIFFS and FatFS: the folder that the platform's tool packs. */
  stagedDir?: string;
  reports: PackReport[];
  /** The steps that had work to do. */
  ran: string[];
  /** Every file and folder that was read or written, as it was then. */
  marks: Marks;
}

const LARGEST_FLASH = 32 * 1024 * 1024;

const isInstalled = (path: string): boolean => path.split(sep).includes("node_modules");

const logToStderr = (text: string): void => console.error(text);

/** Vite puts these into the app. */
const viteVariables = (): [string, unknown][] => Object.entries(process.env).filter(([name]) => /^VITE_/.test(name));

function refuseArduinoModules(modules: Generated["modules"]): void {
  const module = modules.find(({ needs }) => needs.arduino);
  if (!module) return;
  const { arduino } = module.needs;
  throw new UserError(
    `the module "${module.name}" needs the Arduino framework, and this is a build for ESP-IDF`,
    `take it out of custom_espalier_modules${typeof arduino === "string" ? `, and ${arduino}` : ""}`,
  );
}

class Builder {
  private readonly steps: Steps;
  private readonly log: (text: string) => void;
  private readonly embedded: boolean;
  private readonly reports: PackReport[] = [];

  constructor(
    private readonly project: Project,
    private readonly options: BuildOptions,
  ) {
    this.steps = new Steps(join(options.outDir, "stamps"), options.run ?? "stale");
    this.log = options.log ?? logToStderr;
    this.embedded = project.assets === "embed" && project.web !== undefined;
  }

  async build(): Promise<Build> {
    const { goal = "all", outDir } = this.options;
    const modules = findModuleFolders(this.project);
    const moduleMarks = Object.fromEntries(modules.inputs.map((path) => [path, markOf(path)]));
    const hasModules = (this.project.modules ?? modules.folders).length > 0;
    const usesLibrary = this.options.usesLibrary || hasModules || (await this.scan()).library;
    const room = findStoreRoom(this.project);
    const generated = usesLibrary || this.options.simulator ? await this.generate(room) : undefined;
    const enabled = generated?.modules ?? [];
    if (!this.options.simulator && this.project.frameworks.join() === "espidf") refuseArduinoModules(enabled);
    const webDir = goal === "headers" ? undefined : await this.buildWeb(usesLibrary ? generated : undefined);

    const includeDirs = generated ? [join(outDir, "generated"), ...generated.includeDirs] : [];
    const sources = [...(generated?.sources ?? [])];
    if (this.embedded) {
      const out = join(outDir, "arrays");
      // An editor needs only the header, which is the same for every app.
      if (webDir || !existsSync(join(out, "espalier_assets.h"))) {
        await this.pack("arrays", { webDir, out, target: { format: "c" } });
      }
      includeDirs.push(out);
      sources.push(join(out, "espalier_assets.cpp"));
    }
    const needsFilesystem =
      (this.project.web !== undefined && !this.embedded) || enabled.some(({ needs }) => needs.filesystem);
    const inImage = this.embedded ? undefined : webDir;
    const filesystem = goal === "all" ? await this.packFilesystem(inImage, usesLibrary && needsFilesystem) : {};
    if (goal === "all" && generated?.recorded.length) this.reportRoom(generated.recorded);

    const { inputs, outputs, ran } = this.steps;
    const unusedModuleDirs = modules.folders.filter((dir) => !generated?.modules.some((used) => used.dir === dir));
    const marks = { ...outputs, ...inputs, ...moduleMarks };
    const { reports } = this;
    return { generated, includeDirs, sources, unusedModuleDirs, needsFilesystem, ...filesystem, reports, ran, marks };
  }

  private scan(): Promise<FirmwareUse> {
    const { sourceDir, includeDir, libDir, web } = this.project;
    return this.steps.run("scan", [sourceDir, includeDir, libDir, web], () => scanFirmware(this.project));
  }

  private generate(room: StoreRoom): Promise<Generated> {
    const { dir, sourceDir, modules, factoryFile, chip, name, version, workspaceDir } = this.project;
    const options: GenerateOptions = {
      projectDir: dir,
      sourceDir,
      modules,
      factoryFile,
      chip,
      name,
      version,
      storeRoom: room.bytes,
      embedded: this.embedded,
      outDir: join(this.options.outDir, "generated"),
      typesFile: join(workspaceDir, "espalier", "modules.d.ts"),
    };
    return this.steps.run("schemas", options, async () => {
      const { generate } = await import("../codegen/generate.ts");
      const installed = await this.installPackages();
      const result = await generate(options);
      const appIsInFiles = this.project.web !== undefined && !this.embedded;
      for (const line of describeRoom(result.store, room, appIsInFiles)) this.log(line);
      const { inputs, searched } = result;
      // What npm has just written is no change that calls for another run.
      const settled = installed.length > 0 ? [...installed, ...searched, ...inputs.filter(isInstalled)] : [];
      return { result, inputs: [...inputs, ...searched], outputs: [...tree(options.outDir), ...settled] };
    });
  }

  /**
   * Building the app installs the project's packages. They may hold modules, so it is done before those are looked for.
   * Returns the files that say what is installed.
   */
  private async installPackages(): Promise<string[]> {
    const { dir, web } = this.project;
    if (web === undefined || this.options.goal === "headers" || placeIn(dir, web) === undefined) return [];
    const [{ webKindOf }, { installOrThrow }, { packageFiles }] = await Promise.all([
      import("./web-kind.ts"),
      import("./install.ts"),
      import("../system/npm-packages.js"),
    ]);
    if (webKindOf(web) === "built") return [];
    await installOrThrow(dir, this.log);
    return packageFiles(dir);
  }

  private async buildWeb(generated: Generated | undefined): Promise<string | undefined> {
    const { project, log } = this;
    const { web } = project;
    if (web === undefined) return undefined;
    // Names that are short enough for SPIFFS suit the simulator too, so it can share the board's build.
    const stock = this.targetIn(stockRegion, project.filesystem === "spiffs" ? "spiffs" : undefined);
    const limits = nameLimitsOf(this.embedded ? { format: "c" } : stock);
    return this.steps.run("web", [web, limits, generated, viteVariables().sort()], async () => {
      const { buildSharedWeb } = await import("./shared-web.ts");
      const { outDir, run = "stale" } = this.options;
      return buildSharedWeb({ project, web, outDir, limits, generated, log }, run);
    });
  }

  private targetIn(
    { size, blockSize, label }: Region,
    filesystem: Filesystem = (!this.options.simulator && this.project.filesystem) || "littlefs",
  ): FilesystemTarget {
    const place = { geometry: { size, blockSize, nameMax: isEsp8266(this.project) ? 32 : 64 }, partition: label };
    return filesystem === "littlefs" ? { format: filesystem, ...place } : { format: "stage", filesystem, ...place };
  }

  /** An embedded app needs no filesystem, so a layout without one is a fault only when an image is asked for. */
  private chooseRegion(): Region | undefined {
    const { region: given, simulator } = this.options;
    const missing = given || simulator ? undefined : missingLayout(this.project);
    if (missing) throw missing;
    try {
      const region = given ?? findRegion(this.project);
      if (region.size > 0) return region;
      const fix = "set board_build.ldscript to a layout that has one, or set custom_espalier_assets = embed";
      throw new UserError(`${region.label} has a size of 0`, fix);
    } catch (error) {
      if (given || !(error instanceof UserError) || (this.project.web && !this.embedded)) throw error;
      return simulator ? stockRegion : undefined;
    }
  }

  /** Firmware that mounts another filesystem than the image's would format the partition. */
  private async checkDefaultFilesystem(): Promise<void> {
    const { mounts } = await this.scan();
    const [other] = mounts;
    if (other === undefined || mounts.includes("littlefs")) return;
    throw new UserError(
      `the firmware mounts ${other}, but without board_build.filesystem the image is LittleFS`,
      `set board_build.filesystem = ${other}, or move the firmware to LittleFS`,
    );
  }

  private async packFilesystem(
    webDir: string | undefined,
    isForLibrary: boolean,
  ): Promise<Pick<Build, "image" | "stagedDir">> {
    const region = this.chooseRegion();
    if (!region) return {};
    if (!this.project.filesystem && !this.options.simulator) await this.checkDefaultFilesystem();
    const onArduino = !this.options.simulator && this.project.frameworks.includes("arduino");
    const fault = isForLibrary && onArduino && faultOfName(this.project, region);
    if (fault) this.log(`warning: ${fault.message}`);
    const target = this.targetIn(region);
    const out = join(this.options.outDir, target.format === "littlefs" ? "littlefs.bin" : "staged");
    await this.pack("filesystem", { webDir, dataDir: this.project.dataDir, out, target }, region);
    return target.format === "littlefs" ? { image: out } : { stagedDir: out };
  }

  private reportRoom(recorded: Generated["recorded"]): void {
    const region = this.chooseRegion();
    if (region?.unknown) return;
    const { fits, text } = judgeRoom(recorded, region, this.reports.at(-1)?.used);
    if (!fits || this.steps.ran.length > 0) this.log(text);
  }

  /** Without the layout, no size is a reason to refuse the app, and none is reported as the partition's. */
  private async packUnmeasured(region: Region, packInto: (region: Region) => Promise<PackReport>): Promise<PackReport> {
    const {
      capacity: _,
      partition: __,
      ...report
    } = await packInto(region).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      return packInto({ ...region, size: LARGEST_FLASH, label: "the largest flash chip" });
    });
    const advice = this.options.simulator ? "" : '; do not flash this image, but use "pio run -t uploadfs"';
    const notes = report.notes.filter((note) => !note.includes("no room left"));
    return { ...report, notes: [...notes, `${region.unknown}, so whether this fits is not known${advice}`] };
  }

  private async pack(step: string, job: Omit<PackOptions, "cacheDir">, region?: Region): Promise<void> {
    const { include, exclude, workspaceDir } = this.project;
    const report = await this.steps.run(step, [job, include, exclude, region], async () => {
      const [{ pack }, { cacheDirFor }, { formatReport }] = await Promise.all([
        import("../pack/pack.ts"),
        import("../pack/cache.ts"),
        import("../pack/report.ts"),
      ]);
      const packInto = (target: Target) =>
        pack({ ...job, target, include, exclude, cacheDir: cacheDirFor(workspaceDir) });
      const result = region?.unknown
        ? await this.packUnmeasured(region, (place) => packInto(this.targetIn(place)))
        : await packInto(job.target);
      if (result.files.length + result.data.length > 0) this.log(formatReport(result));
      const inputs = [job.webDir, job.dataDir].flatMap((dir) => (dir === undefined ? [] : tree(dir)));
      return { result, inputs, outputs: tree(job.out) };
    });
    this.reports.push(report);
  }
}

/** Runs the schemas, the web build and the packer, each only if something that it depends on has changed. */
export function buildProject(
  project: Project,
  options: BuildOptions & { simulator: true },
): Promise<Build & { generated: Generated }>;
export function buildProject(project: Project, options: BuildOptions): Promise<Build>;
export async function buildProject(project: Project, options: BuildOptions): Promise<Build> {
  if (process.env.ESPALIER_BUILDING === project.dir) {
    const fix = 'let "build" in its package.json build the app alone';
    throw new UserError("the app's build script starts Espalier again", fix);
  }
  return oneAtATime(project.workspaceDir, options.log ?? logToStderr, () => new Builder(project, options).build());
}
