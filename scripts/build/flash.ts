import { readdirSync } from "node:fs";
import { basename, extname, relative } from "node:path";
import { readFilesystemPartition } from "../pack/partitions.ts";
import type { Filesystem } from "../pack/target.ts";
import { type Layout, stockLayouts } from "../project/layout.ts";
import { isNear } from "../project/options.ts";
import { namesEsp8266, type Project } from "../project/project.ts";
import { UserError } from "../system/errors.ts";
import { statOf } from "../system/file-tree.ts";
import { readText } from "../system/read-text.ts";

/** The part of the flash that holds the filesystem. */
export interface Region {
  size: number;
  blockSize: number;
  /** Names it in messages. */
  label: string;
  /** Its name in the partition table, where there is one. */
  partition?: string;
  /** Why the true size is not known. The one above then only serves to make an image. */
  unknown?: string;
}

const stock = {
  esp32: { size: 0x160000, blockSize: 4096, label: "the stock ESP32 filesystem (assumed)" },
  esp8266: { size: 0xfa000, blockSize: 8192, label: "the stock ESP8266 filesystem (assumed)" },
};

export const stockRegion: Region = stock.esp32;

export const isEsp8266 = (project: Project): boolean => namesEsp8266(project.platform);

function nearNames({ name = "", folders }: Layout): string[] {
  const stem = (file: string): string => file.toLowerCase().replace(/^eagle\.flash\.|\.(csv|ld)$/g, "");
  const names = folders
    .filter((folder) => statOf(folder)?.isDirectory())
    .flatMap((folder) => readdirSync(folder).sort())
    .filter((file) => [".csv", ".ld"].includes(extname(file)));
  const same = names.filter((file) => stem(file) === stem(basename(name)));
  return (same.length > 0 ? same : names.filter((file) => isNear(stem(file), stem(basename(name))))).slice(0, 3);
}

/** The fault of a layout that is named but is nowhere, as opposed to one that PlatformIO has yet to install. */
export function missingLayout(project: Project): UserError | undefined {
  const { layout } = project;
  if (!layout?.isCertain || layout.file || layout.name === undefined) return undefined;
  const [kind, option] = isEsp8266(project) ? ["linker script", "ldscript"] : ["partition table", "partitions"];
  const near = nearNames(layout);
  const isPath = basename(layout.name) !== layout.name;
  const shown = layout.name.startsWith(project.dir) ? relative(project.dir, layout.name) : layout.name;
  return new UserError(
    `the ${kind} ${shown} does not exist${isPath ? "" : " in the project or in the framework"}`,
    near.length > 0 ? `set board_build.${option} to ${near.join(" or ")}` : `mend board_build.${option}`,
  );
}

const partitionRegion = (table: string, partition: string, size: number, blockSize: number): Region => ({
  size,
  blockSize,
  partition,
  label: `partition "${partition}" in ${basename(table)}`,
});

/** The names under which Arduino's `begin()` looks for a partition. SPIFFS goes by the subtype. */
const mountedNames: Partial<Record<Filesystem, string>> = { littlefs: "spiffs", fatfs: "ffat" };

/** For Arduino firmware with the library: the fault of a region that it would not find. */
export function faultOfName({ filesystem = "littlefs" }: Project, { partition, label }: Region): UserError | undefined {
  const wanted = mountedNames[filesystem];
  if (!wanted || !partition || partition === wanted) return undefined;
  return new UserError(`the library mounts "${wanted}", but the image goes to ${label}`, `rename it to ${wanted}`);
}

function partitionIn(table: string, project: Project): Region {
  // For a name that the table lacks, pioarduino takes the last filesystem. `espalier doctor` reports that.
  const { name, size } = readFilesystemPartition(table, { name: project.filesystemPartition });
  const reserved = project.filesystem === "fatfs" && project.layout?.reservesFatSector ? 4096 : 0;
  return partitionRegion(table, name, size - reserved, 4096);
}

const scriptLabel = (script: string): string => `the filesystem of ${basename(script)}`;

/** Gives the addresses that a linker script sets, and 0 for others. */
export function readScriptSymbols(script: string): (name: string) => number {
  const text = readText(script, "the linker script").replace(/\/\*[\s\S]*?\*\//g, "");
  return (name) => Number(new RegExp(`${name}\\s*=\\s*(0x[\\da-f]+)`, "i").exec(text)?.[1] ?? 0);
}

function regionInScript(script: string): Region {
  const symbol = readScriptSymbols(script);
  return { size: symbol("_FS_end") - symbol("_FS_start"), blockSize: symbol("_FS_block"), label: scriptLabel(script) };
}

/** Why the layout cannot be read, where that is no fault of the project's. */
function whyUnread({ layout, board }: Project): string {
  if (layout?.name === undefined) {
    return board ? `the flash layout of the board ${board} is not installed yet` : "the project names no flash layout";
  }
  const [near] = nearNames(layout);
  return `${layout.name} is not in the project${near ? `, which has ${near},` : ""} and its framework is not installed yet`;
}

/** Finds the region without PlatformIO, from the project's files and the packages that are installed. */
export function findRegion(project: Project): Region {
  const { layout } = project;
  const chip = isEsp8266(project) ? "esp8266" : "esp32";
  if (layout?.file) return chip === "esp8266" ? regionInScript(layout.file) : partitionIn(layout.file, project);
  if (layout?.name === stockLayouts[chip].name) return stock[chip];
  return { ...stock[chip], unknown: missingLayout(project)?.problem ?? whyUnread(project) };
}

/** The region as a platform has read it from `file`, under the name that `findRegion` gives it. */
export function nameRegion(project: Project, file: string, size: number, blockSize: number): Region {
  if (isEsp8266(project)) return { size, blockSize, label: scriptLabel(file) };
  // The official platform starts a FAT image one sector into its partition.
  const { name } = readFilesystemPartition(file, { sizes: [size, size + 4096] });
  return partitionRegion(file, name, size, blockSize);
}
