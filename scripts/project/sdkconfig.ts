// An ESP-IDF project keeps Espalier's options in its sdkconfig. lib/espalier/Kconfig declares them.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import type { ProjectFolders } from "./folders.ts";

const texts = ["WEB", "MODULES", "FACTORY", "INCLUDE", "EXCLUDE"];
const known = [...texts, "EMBED", "COMPONENT"];

/** The entries that bear on Espalier, without `CONFIG_` and without quotes. A switch is "y" or "n". */
function readEntries(path: string): Map<string, string> {
  const entries = new Map<string, string>();
  for (const [index, raw] of readText(path, "the ESP-IDF configuration").split("\n").entries()) {
    const line = raw.trim().replace(/^# (CONFIG_\w+) is not set$/, "$1=n");
    const [, name, value = ""] = /^CONFIG_((?:ESPALIER|PARTITION_TABLE)_\w+|IDF_TARGET)\s*=\s*(.*)$/i.exec(line) ?? [];
    if (name === undefined) continue;
    const key = name.toUpperCase();
    const option = /^ESPALIER_(.*)/.exec(key)?.[1];
    const refuse = (problem: string, fix: string) => new UserError(`${path}, line ${index + 1}: ${problem}`, fix);
    if (option !== undefined && !known.includes(option)) {
      throw refuse(
        `Espalier has no option CONFIG_${name}`,
        `after CONFIG_ESPALIER_, write one of ${known.slice(0, -1).join(", ")}`,
      );
    }
    const quoted = /^"((?:[^"\\]|\\.)*)"/.exec(value)?.[1];
    if (option !== undefined && texts.includes(option) && quoted === undefined) {
      throw refuse(`the value of CONFIG_${name} is not in quotes`, `write CONFIG_${key}="..."`);
    }
    if (option === "EMBED" && !/^[yn]?$/i.test(value)) throw refuse(`CONFIG_${name} is ${value}`, "set it to y or n");
    entries.set(key, quoted?.replace(/\\(.)/g, "$1") ?? value.toLowerCase());
  }
  return entries;
}

/** CMake and idf.py name the file. Otherwise platformio.ini has the say, where there is one. */
function findSdkconfig(dir: string): string | undefined {
  if (process.env.ESPALIER_SDKCONFIG) return process.env.ESPALIER_SDKCONFIG;
  if (existsSync(join(dir, "platformio.ini"))) return undefined;
  return ["sdkconfig", "sdkconfig.defaults"].map((name) => join(dir, name)).find(existsSync);
}

/** The folders and options of an ESP-IDF project, under the names of platformio.ini. Undefined for any other. */
export function readIdfProject(dir: string): { folders: ProjectFolders; values: Record<string, string> } | undefined {
  const sdkconfig = findSdkconfig(dir);
  if (sdkconfig === undefined) return undefined;
  const entries = readEntries(sdkconfig);
  const values: Record<string, string> = {
    platform: "espressif32",
    framework: "espidf",
    "board_build.filesystem": "littlefs",
  };
  for (const option of texts) {
    const value = entries.get(`ESPALIER_${option}`);
    // Kconfig cannot leave an option unset, so its default stands for that.
    if (value !== undefined && value.trim() !== (option === "WEB" ? "web" : "")) {
      values[`custom_espalier_${option.toLowerCase()}`] = value;
    }
  }
  const chip = entries.get("IDF_TARGET");
  if (chip) values["board_build.mcu"] = chip;
  if (entries.get("ESPALIER_EMBED") === "y") values.custom_espalier_assets = "embed";
  if (entries.get("PARTITION_TABLE_CUSTOM") === "y") {
    values["board_build.partitions"] = entries.get("PARTITION_TABLE_CUSTOM_FILENAME") ?? "partitions.csv";
  }
  const workspaceDir = join(dir, ".pio");
  const folders: ProjectFolders = {
    dir,
    sourceDir: join(dir, "main"),
    includeDir: join(dir, "main", "include"),
    libDir: join(dir, "components"),
    dataDir: join(dir, "data"),
    workspaceDir,
    // Not build/: idf.py refuses to clean that folder unless CMake has made it.
    buildDir: join(workspaceDir, "build", "idf"),
    boardsDir: join(workspaceDir, "boards"),
    platformsDir: join(workspaceDir, "platforms"),
    packagesDir: join(workspaceDir, "packages"),
  };
  return { folders, values };
}
