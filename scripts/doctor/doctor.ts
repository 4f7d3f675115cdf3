import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { findModuleFolders, scanFirmware } from "../build/firmware.ts";
import { webKindOf } from "../build/web-kind.ts";
import { Config } from "../platformio/config.ts";
import { espEnvironments } from "../platformio/environments.ts";
import { isHook, scriptsOf } from "../platformio/hook.ts";
import { isReadableByPlatformio } from "../platformio/ini.ts";
import { type Project, readProject } from "../platformio/project.ts";
import { UserError } from "../system/errors.ts";
import { packageRoot } from "../system/package-root.ts";
import { checkCompiler, checkNode, checkPlatformio } from "./computer.ts";
import { examine, type Finding, ok, type Verdict } from "./finding.ts";
import { checkFilesystem, checkLayout, type Needs } from "./storage.ts";
import { checkLibrary, checkPackage, checkScript, findPackage } from "./versions.ts";

const builders = { vite: "built by Vite", script: 'built by "npm run build"', built: "packed as it is" };

function readConfig(dir: string): Config {
  if (!existsSync(join(dir, "platformio.ini"))) {
    throw new UserError(
      `there is no platformio.ini in ${dir}`,
      'go to your project\'s folder, or make one with "espalier init"',
    );
  }
  const config = new Config(dir);
  const unreadable = [...config.files].find((path) => !isReadableByPlatformio(path));
  if (unreadable) {
    throw new UserError(
      `PlatformIO cannot read ${relative(dir, unreadable)}`,
      "save it as UTF-8 without a byte-order mark",
    );
  }
  if (espEnvironments(config).length > 0) return config;
  throw new UserError("platformio.ini has no environment with a board", 'run "pio project init --board ID"');
}

async function needsOf(project: Project, config: Config): Promise<Needs> {
  const { result: use } = await scanFirmware(project);
  const hasModules = (project.modules ?? findModuleFolders(project).folders).length > 0;
  const loaded = hasModules
    ? await (await import("../schema/modules.ts")).loadModules(project.sourceDir, project.modules)
    : [];
  return {
    ...use,
    library: use.library || hasModules,
    arduino: /arduino/.test(config.get(`env:${project.env}`, "framework") ?? ""),
    modules: loaded.map(({ name }) => name),
    settings: loaded.some(({ model }) => model.config !== undefined),
  };
}

function checkApp({ dir, web }: Project): Verdict {
  return ok(web === undefined ? "none" : `${relative(dir, web) || "."}, ${builders[webKindOf(web)]}`);
}

/** Runs a step that later checks depend on. Its failure becomes a finding, and then there is no result. */
async function attempt<T>(findings: Finding[], check: string, step: () => T | Promise<T>): Promise<T | undefined> {
  let result: T | undefined;
  const finding = await examine(check, async () => {
    result = await step();
    return ok("");
  });
  if (finding.status !== "ok") findings.push(finding);
  return result;
}

async function examineEnvironment(config: Config, dir: string, env: string, root: string): Promise<Finding[]> {
  const findings = [await examine("script", () => checkScript(config, dir, env, root))];
  const project = await attempt(findings, "project", () => readProject(dir, env));
  if (!project) return findings;
  findings.push(await examine("web app", () => checkApp(project)));
  const needs = await attempt(findings, "modules", () => needsOf(project, config));
  if (!needs) return findings;
  return [
    ...findings,
    await examine("library", () => (needs.library ? checkLibrary(config, dir, env, root) : ok("not used"))),
    await examine("filesystem", () => checkFilesystem(project, needs)),
    await examine("partitions", () => checkLayout(project, needs)),
  ];
}

export async function examineProject(dir: string): Promise<Finding[]> {
  const findings: Finding[] = [];
  const read = await attempt(findings, "project", () => {
    const config = readConfig(dir);
    const scripts = espEnvironments(config).flatMap((env) => scriptsOf(config, dir, env));
    return { config, found: findPackage(dir, scripts.map(({ path }) => path).filter(isHook)) };
  });
  if (!read) return findings;
  const { config, found } = read;
  findings.push(await examine("package", () => checkPackage(dir, found)));
  for (const env of espEnvironments(config)) {
    for (const finding of await examineEnvironment(config, dir, env, found ?? packageRoot)) {
      const same = findings.find(({ check, message }) => check === finding.check && message === finding.message);
      if (same) same.environments?.push(env);
      else
        findings.splice(findings.findLastIndex(({ check }) => check === finding.check) + 1 || findings.length, 0, {
          ...finding,
          environments: [env],
        });
    }
  }
  return findings;
}

export function examineComputer(): Promise<Finding[]> {
  return Promise.all([
    examine("Node", checkNode),
    examine("compiler", checkCompiler),
    examine("PlatformIO", checkPlatformio),
  ]);
}
