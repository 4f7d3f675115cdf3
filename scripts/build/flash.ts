import { existsSync, readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { readFilesystemPartition } from "../pack/partitions.ts";
import type { Project } from "../platformio/project.ts";
import { UserError } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";

/** The part of the flash that holds the filesystem. */
export interface Region {
  size: number;
  blockSize: number;
  /** Names it in messages. */
  label: string;
}

interface BoardBuild {
  partitions?: string;
  ldscript?: string;
  filesystem_partition?: string;
  arduino?: { partitions?: string; ldscript?: string };
}

const stock = {
  esp32: { size: 0x160000, blockSize: 4096, label: "the stock ESP32 filesystem (assumed)" },
  esp8266: { size: 0xfa000, blockSize: 8192, label: "the stock ESP8266 filesystem (assumed)" },
};

export const isEsp8266 = (project: Project): boolean => /espressif8266/i.test(project.platform);

/** A package's folders: PlatformIO adds `@version` to the name when it keeps several. */
function installed(parent: string, name: string): string[] {
  const names = existsSync(parent) ? readdirSync(parent).sort() : [];
  return names.filter((entry) => entry.split("@")[0] === name).map((entry) => join(parent, entry));
}

function boardOf(project: Project): BoardBuild {
  const platforms = installed(project.platformsDir, isEsp8266(project) ? "espressif8266" : "espressif32");
  const folders = [project.boardsDir, ...platforms.map((platform) => join(platform, "boards"))];
  const file = folders.map((folder) => join(folder, `${project.board}.json`)).find(existsSync);
  try {
    return (file && JSON.parse(readText(file, "the board file")).build) || {};
  } catch {
    throw new UserError(`the board file ${file} is not valid JSON`, "mend it");
  }
}

function partitionTableOf(project: Project, board: BoardBuild): string | undefined {
  const name = project.partitions ?? board.partitions ?? board.arduino?.partitions ?? "default.csv";
  const frameworks = installed(project.packagesDir, "framework-arduinoespressif32");
  const folders = [...frameworks.map((framework) => join(framework, "tools", "partitions")), project.dir];
  return folders.map((folder) => resolve(folder, name)).find(existsSync);
}

function linkerScriptOf(project: Project, board: BoardBuild): string | undefined {
  const name = project.linkerScript ?? board.ldscript ?? board.arduino?.ldscript;
  const frameworks = installed(project.packagesDir, "framework-arduinoespressif8266");
  const folders = [project.dir, ...frameworks.map((framework) => join(framework, "tools", "sdk", "ld"))];
  return name ? folders.map((folder) => resolve(folder, name)).find(existsSync) : undefined;
}

/** The partition table or linker script that the region is read from, if it is at hand. */
export function findLayoutFile(project: Project): string | undefined {
  return (isEsp8266(project) ? linkerScriptOf : partitionTableOf)(project, boardOf(project));
}

function partitionIn(table: string, project: Project): Region {
  const wanted = project.filesystemPartition ?? boardOf(project).filesystem_partition;
  const partition = readFilesystemPartition(table, wanted);
  return { size: partition.size, blockSize: 4096, label: `partition "${partition.name}" in ${basename(table)}` };
}

function regionInScript(script: string): Region {
  const text = readText(script, "the linker script");
  const symbol = (part: string) => Number(new RegExp(`_FS_${part}\\s*=\\s*(0x[\\da-f]+)`, "i").exec(text)?.[1] ?? 0);
  const label = `the filesystem of ${basename(script)}`;
  return { size: symbol("end") - symbol("start"), blockSize: symbol("block"), label };
}

/** Finds the region without PlatformIO, from the project's files and the packages that are installed. */
export function findRegion(project: Project): Region {
  const file = findLayoutFile(project);
  if (isEsp8266(project)) return file ? regionInScript(file) : stock.esp8266;
  return file ? partitionIn(file, project) : stock.esp32;
}

export const stockRegion: Region = stock.esp32;
