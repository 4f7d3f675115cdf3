// The room that a board has for settings. ports/esp32/nvs_slots.cpp and ports/esp8266_layout.h have the same rules.
import { basename } from "node:path";
import type { StorePlan } from "../codegen/store.ts";
import { readFilesystemPartition, sizeOfPartition } from "../pack/partitions.ts";
import { stockLayouts } from "../project/layout.ts";
import type { Project } from "../project/project.ts";
import { UserError } from "../system/errors.ts";
import { formatCount } from "../system/sizes.ts";
import { isEsp8266, readScriptSymbols } from "./flash.ts";

export interface StoreRoom {
  bytes: number;
  /** What there is while no filesystem is mounted. */
  withoutFilesystem: number;
  /** Names the layout in messages. */
  label: string;
  /** How to get more, where there is a way. */
  fix?: string;
}

const MEGABYTE = 0x100000;
const SECTOR = 4096;
/** Where an ESP8266's flash lies among its addresses. */
const MAPPED_FLASH = 0x40200000;
const STOCK_NVS = 0x5000;
const MOST_IN_NVS = 24_576;

export function roomInNvs(partitionSize: number, hasFilesystem: boolean): Omit<StoreRoom, "label"> {
  const entries = (Math.floor(partitionSize / SECTOR) - 1) * 126 - 144 - 56;
  const once = Math.max(entries * 32, 1024);
  const withoutFilesystem = Math.min(once / 2, MOST_IN_NVS);
  const bytes = hasFilesystem ? Math.min(once, MOST_IN_NVS) : withoutFilesystem;
  const fix = `make the partition "nvs" larger${hasFilesystem ? "" : ", or add one for a filesystem"}`;
  return { bytes, withoutFilesystem, ...(bytes < MOST_IN_NVS && { fix }) };
}

/** The addresses count from the start of the flash. */
export function roomOnEsp8266(start: number, end: number, eeprom: number): Omit<StoreRoom, "label"> {
  if (start >= 2 * MEGABYTE) return { bytes: 12_288, withoutFilesystem: start >= 3 * MEGABYTE ? 12_288 : 0 };
  const bytes = end === start ? 0 : eeprom - end >= SECTOR ? 4088 : 6144;
  return { bytes, withoutFilesystem: 0, fix: "on a chip with 4 MB, set board_build.ldscript = eagle.flash.4m1m.ld" };
}

function readRoom(project: Project, file: string): Omit<StoreRoom, "label"> | undefined {
  if (isEsp8266(project)) {
    const symbol = readScriptSymbols(file);
    const offsetOf = (name: string) => Math.max(0, symbol(name) - MAPPED_FLASH);
    if (!symbol("_FS_start")) return undefined;
    return roomOnEsp8266(offsetOf("_FS_start"), offsetOf("_FS_end"), offsetOf("_EEPROM_start"));
  }
  const size = sizeOfPartition(file, "nvs");
  return size === undefined
    ? undefined
    : roomInNvs(size, unlessRefused(() => readFilesystemPartition(file)) !== undefined);
}

/** Other steps report a layout that cannot be read, where they need it. */
function unlessRefused<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** A layout that is not known is taken for the stock one. */
export function findStoreRoom(project: Project): StoreRoom {
  const file = project.layout?.file;
  const found = file ? unlessRefused(() => readRoom(project, file)) : undefined;
  if (file && found) return { ...found, label: basename(file) };
  const { name } = stockLayouts[isEsp8266(project) ? "esp8266" : "esp32"];
  const stock = isEsp8266(project) ? roomOnEsp8266(3 * MEGABYTE, 0x3fa000, 0x3fb000) : roomInNvs(STOCK_NVS, true);
  return { ...stock, label: project.layout?.name === name ? name : `${name} (assumed)` };
}

/** What the build says of it. */
export function describeRoom(plan: StorePlan, room: StoreRoom, appIsInFiles: boolean): string[] {
  const { most, largest, unreserved } = plan;
  const { bytes, withoutFilesystem, label, fix } = room;
  if (most === 0) return [];
  const [need, there] = [formatCount(most), formatCount(bytes)];
  const tooMuch = [
    `warning: the settings can need ${need} bytes, but ${label} has room for ${there}; a write past that gets 507`,
    `  largest: ${largest.map((part) => `${part.path} ${formatCount(part.bytes)}`).join(", ")}`,
    `  fix: lower their .max()${fix ? `, or ${fix}` : ""}`,
  ];
  return [
    most > bytes
      ? tooMuch.join("\n")
      : `the settings need at most ${need} of the ${there} bytes that ${label} has for them`,
    ...(!appIsInFiles && withoutFilesystem > 0 && Math.min(most, bytes) > withoutFilesystem
      ? [`  past ${formatCount(withoutFilesystem)} bytes they need a mounted filesystem, so upload one`]
      : []),
    ...unreserved.map(
      (name) =>
        `warning: the settings of "${name}" are too large to reserve room for\n  fix: move those by which the device is not reached to another module`,
    ),
  ];
}
