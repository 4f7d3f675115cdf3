// What `init` tells of an existing project, and leaves to the user.
import { type Firmware, type FirmwareUse, usesLibrary } from "../build/firmware.ts";
import { statOf, tree } from "../build/inputs.ts";
import { unpackedApp } from "../dev/app.ts";
import type { Config } from "../platformio/config.ts";
import { definesIn } from "../platformio/defines.ts";
import { faultOfPlatform, isEspressif, otherEnvironments } from "../platformio/environments.ts";
import { isReadableByPlatformio } from "../platformio/ini.ts";
import { faultOfServer } from "../platformio/libraries.ts";
import type { Project } from "../platformio/project.ts";
import type { UserError } from "../system/errors.ts";
import { appAdvice, devAdvice } from "./app-advice.ts";
import type { AppSurvey } from "./app-survey.ts";
import { ServerSearch } from "./find-servers.ts";
import { ServerAdvice } from "./server-advice.ts";
import { counted, someOf } from "./wording.ts";

/** A project as it is with `init`'s additions. */
export interface Adopted {
  config: Config;
  environments: string[];
  /** The first of them. */
  project: Project;
  survey: AppSurvey;
  firmware: Firmware;
  use: FirmwareUse;
  /** Runs `espalier dev`, and takes its flags. */
  devCommand: string;
}

function environmentAdvice({ config, environments }: Adopted): string {
  const others = otherEnvironments(config);
  const [first = ""] = environments;
  return [
    `Espalier's script runs in ${counted(environments.length, "environment")}, so building ${environments.length === 1 ? "it" : "them"} needs Node.`,
    ...(isEspressif(config, first)
      ? []
      : ["No platform has an Espressif name, so every environment with a board was taken."]),
    ...(others.length > 0 ? [`Other makers' boards are left as they were: ${someOf(others)}.`] : []),
  ].join("\n");
}

function filesystemAdvice({ config, environments, project, survey, use: { mounts } }: Adopted): string {
  const { web, assets, dataDir } = project;
  const hasData = tree(dataDir, (_, name) => name.startsWith(".")).some((path) => statOf(path)?.isFile());
  const contents = [
    ...(web !== undefined && assets !== "embed" ? ["the app"] : []),
    ...(hasData && web !== dataDir ? [`the files in ${survey.shown(dataDir)}`] : []),
  ];
  const lines = [
    `The targets uploadfs and espalier-upload replace the device's whole filesystem with ${someOf(contents) || "an empty one"}.`,
  ];
  if (mounts.length > 0)
    lines.push("The firmware uses that filesystem: whatever it has stored there, such as settings, is lost.");
  const chosen = (env: string): string | undefined => config.get(`env:${env}`, "board_build.filesystem")?.toLowerCase();
  const unset = environments.filter((env) => !chosen(env));
  const scope = (some: string[]): string => (some.length < environments.length ? ` in ${someOf(some)}` : "");
  if (unset.length > 0) {
    lines.push(
      `board_build.filesystem is not set${scope(unset)}, so the image is LittleFS, even where the platform's default is SPIFFS.`,
    );
    if (mounts.length > 1) lines.push(`The source names ${someOf(mounts)}. Set that option to the one that it mounts.`);
  }
  const wrong = environments.filter((env) => chosen(env) && !mounts.some((name) => chosen(env)?.includes(name)));
  if (mounts.length > 0 && wrong.length > 0) {
    lines.push(`The firmware mounts ${someOf(mounts)}, but board_build.filesystem names another${scope(wrong)}.`);
  }
  const isLittlefs = environments.some((env) => (chosen(env) || "littlefs").includes("littlefs"));
  for (const { path, code } of survey.own.scripts) {
    if (/\bDataToBin\b/.test(code))
      lines.push(`${survey.shown(path)} calls DataToBin, which now makes Espalier's image.`);
    if (isLittlefs && /\bMK(SPI)?F?FSTOOL\b/.test(code)) {
      lines.push(`${survey.shown(path)} names a tool for the image, but Espalier writes LittleFS images itself.`);
    }
  }
  return lines.join("\n");
}

/** Each fault once, with its environments unless all have it. */
function faultsIn(environments: readonly string[], faultOf: (env: string) => UserError | undefined): string[] {
  const faults = new Map<string, string[]>();
  for (const env of environments) {
    const fault = faultOf(env);
    const text = fault && `${fault.problem}: ${fault.fix}.`;
    if (text) faults.set(text, [...(faults.get(text) ?? []), env]);
  }
  return [...faults].map(([text, some]) => (some.length < environments.length ? `In ${someOf(some)}: ${text}` : text));
}

function libraryAdvice({ config, environments, project, firmware, use }: Adopted): string {
  const faults = (withServer: boolean): string[] => [
    ...faultsIn(environments, (env) => faultOfPlatform(config, env)),
    ...(withServer ? faultsIn(environments, (env) => faultOfServer(config, config.dir, env)) : []),
  ];
  if (usesLibrary(project, use)) return faults(true).join("\n");
  const flags = environments.flatMap((env) => config.list(`env:${env}`, "build_flags"));
  const search = new ServerSearch(config.dir, firmware, definesIn([...new Set(flags)].join("\n")));
  const advice = new ServerAdvice(config.dir, search);
  const isArduino = environments.some((env) => config.get(`env:${env}`, "framework")?.includes("arduino"));
  const hasApp = project.web !== undefined;
  const obstacles = faults(advice.needsAsyncServer);
  return [
    "Espalier's C++ library is optional, and the firmware does not use it yet.",
    ...(hasApp && advice.hasServer && project.assets !== "embed"
      ? ["Your own server finds the app on the filesystem, most of it gzipped, as in /index.html.gz."]
      : []),
    ...advice.lines(hasApp ? "serve the app" : "have its router and settings API", isArduino),
    ...(obstacles.length > 0 ? ["Only if you add those lines:", ...obstacles.map((line) => `  ${line}`)] : []),
  ].join("\n");
}

export function adviceFor(adopted: Adopted): string[] {
  const { config, project, survey, devCommand } = adopted;
  const unreadable = [...config.files].filter((path) => !isReadableByPlatformio(path));
  return [
    ...unreadable.map(
      (path) => `PlatformIO cannot read ${survey.shown(path)}: save it as UTF-8 without a byte-order mark.`,
    ),
    environmentAdvice(adopted),
    appAdvice(project, survey),
    filesystemAdvice(adopted),
    devAdvice(project.web ?? unpackedApp(survey.found), devCommand, survey),
    libraryAdvice(adopted),
  ].filter(Boolean);
}
