import { existsSync, lstatSync, readFileSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { scanFirmware } from "../build/firmware.ts";
import { statOf } from "../build/inputs.ts";
import { Config } from "../platformio/config.ts";
import { espEnvironments } from "../platformio/environments.ts";
import { isHook, originalHook, scriptsOf } from "../platformio/hook.ts";
import { readProject } from "../platformio/project.ts";
import { UsageError, UserError } from "../system/errors.ts";
import { adviceFor } from "./advice.ts";
import { findApps } from "./find-app.ts";
import { IniDraft } from "./ini-draft.ts";
import type { Change, Plan } from "./plan.ts";

const WEB = "custom_espalier_web";
const FILESYSTEM = "board_build.filesystem";
const hookNames = ["extra_script.py", "espalier_script.py"];

class Adoption {
  private readonly config: Config;
  private readonly environments: string[];
  private readonly draft: IniDraft;

  constructor(private readonly dir: string) {
    this.config = new Config(dir);
    this.environments = espEnvironments(this.config);
    this.draft = new IniDraft(dir);
    if (this.environments.length === 0) {
      throw new UserError("platformio.ini has no environment with a board", 'run "pio project init --board ID" first');
    }
  }

  async plan(wantedApp: string | undefined): Promise<Plan> {
    const hook = this.addHook();
    const web = this.addApp(wantedApp);
    const project = { ...readProject(this.dir, this.environments[0]), web };
    const { result: use, inputs } = await scanFirmware(project);
    // The platforms' default is SPIFFS and ours is LittleFS, so firmware that relies on theirs must now say so.
    const [mounted] = use.mounts.includes("littlefs") ? [] : use.mounts;
    if (mounted) this.draft.add(FILESYSTEM, mounted, this.lacking(FILESYSTEM));
    const edits = [...this.draft.changedFiles].map(([path, { bytes }]) => ({ path, content: bytes, isNew: false }));
    return { changes: [...hook, ...edits], notes: adviceFor(project, this.config, use.library, inputs) };
  }

  private lacking(option: string): string[] {
    return this.environments.filter((env) => !this.config.definition(`env:${env}`, option));
  }

  private addHook(): Change[] {
    const scripts = (env: string) => scriptsOf(this.config, this.dir, env);
    const unhooked = this.environments.filter(
      (env) => !scripts(env).some(({ path, isEarly }) => isEarly && isHook(path)),
    );
    if (unhooked.length === 0) return [];
    const paths = hookNames.map((name) => join(this.dir, name));
    // A missing script that runs late is the user's own: ours would fail there.
    const late = this.config.environments().flatMap((env) => scripts(env).filter(({ isEarly }) => !isEarly));
    const isFree = (path: string) =>
      !lstatSync(path, { throwIfNoEntry: false }) && !late.some((own) => own.path === path);
    const path = paths.find(isHook) ?? paths.find(isFree);
    if (!path) throw new UserError(`${hookNames.join(" and ")} are both taken`, `rename your ${hookNames[1]}`);
    this.draft.add("extra_scripts", `pre:${basename(path)}`, unhooked);
    return isHook(path) ? [] : [{ path, content: readFileSync(originalHook), isNew: true }];
  }

  /** Returns the app's folder. */
  private addApp(wanted: string | undefined): string | undefined {
    const named = this.environments.find((env) => !this.lacking(WEB).includes(env));
    if (named) {
      const { web } = readProject(this.dir, named);
      if (wanted === undefined || wanted === web) return web;
      throw new UsageError(`platformio.ini already sets ${WEB}`, "change it there, or leave out --web");
    }
    if (wanted !== undefined && !statOf(wanted)?.isDirectory()) {
      throw new UsageError(`--web names ${wanted}, which is not a folder`, "name the folder of the web app");
    }
    const [web, ...others] = wanted === undefined ? findApps(this.dir, this.config) : [wanted];
    if (web !== undefined && others.length > 0) {
      const names = [web, ...others].map((path) => this.shown(path));
      throw new UsageError(`the web app may be in ${names.join(" or ")}`, `choose one, as in --web ${names[0]}`);
    }
    const usual = join(this.dir, "web");
    if (web !== (existsSync(usual) ? usual : undefined)) this.draft.add(WEB, this.valueFor(web), this.environments);
    return web;
  }

  private shown(path: string): string {
    return relative(this.dir, path).replaceAll(sep, "/") || ".";
  }

  private valueFor(web: string | undefined): string {
    const value = web === undefined ? "" : this.shown(web);
    if (!/(^|\s)[;#]|[%\n]|, |\$\{/.test(value)) return value;
    throw new UserError(
      `platformio.ini cannot hold the path ${value}`,
      'rename the folder, without ";", "#", "%", "," or "$"',
    );
  }
}

/** Adds the script, the app's folder and the filesystem to a PlatformIO project, as far as it lacks them. */
export const planExistingProject = (dir: string, web: string | undefined): Promise<Plan> => new Adoption(dir).plan(web);
