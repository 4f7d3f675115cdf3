import { UserError } from "../system/errors.ts";

export type Filesystem = "littlefs" | "spiffs" | "fatfs";

export interface Geometry {
  size: number;
  blockSize: number;
  /** The driver's `name_max`, which counts the NUL that ends a name. */
  nameMax: number;
}

/** `partition` names the place in messages, as in `partition "spiffs" in default.csv`. */
export type FilesystemTarget =
  | { format: "littlefs"; geometry: Geometry; partition?: string }
  | { format: "stage"; filesystem: Filesystem; geometry?: Geometry; partition?: string; nameMax?: number };

export type Target = FilesystemTarget | { format: "c" };

/** Usable bytes in one name and in a whole path, its leading slash and any `.gz` included. */
export interface NameLimits {
  nameMax: number;
  pathMax: number;
}

export const DEFAULT_NAME_MAX = 64;

/** The index keeps the length of a path in one byte. */
export const URL_PATH_MAX = 255;

const IMAGE_MAX = 256 * 1024 * 1024;

export function filesystemOf(target: FilesystemTarget): Filesystem {
  return target.format === "littlefs" ? "littlefs" : target.filesystem;
}

export function nameLimitsOf(target: Target): NameLimits {
  const pathMax = URL_PATH_MAX;
  if (target.format === "c" || filesystemOf(target) === "fatfs") return { nameMax: pathMax, pathMax };
  if (filesystemOf(target) === "spiffs") return { nameMax: 30, pathMax: 31 };
  const nameMax = target.geometry?.nameMax ?? (target.format === "stage" ? target.nameMax : undefined);
  return { nameMax: (nameMax ?? DEFAULT_NAME_MAX) - 1, pathMax };
}

export function checkGeometry({ size, blockSize, nameMax }: Geometry): void {
  if (!Number.isInteger(Math.log2(blockSize)) || blockSize < 512 || blockSize > 65536) {
    throw new UserError(
      `a block size of ${blockSize} is not a power of two from 512 to 65536`,
      "use 4096 for ESP32; ESP8266 has 4096 or 8192, as its linker script says",
    );
  }
  if (!Number.isInteger(size) || size < 2 * blockSize || size > IMAGE_MAX) {
    throw new UserError(
      `a filesystem of ${size} bytes is not between two blocks (${2 * blockSize} bytes) and 256 MB`,
      "give the filesystem a partition of its own, and use that partition's size",
    );
  }
  if (!Number.isInteger(nameMax) || nameMax < 16 || nameMax > 255) {
    throw new UserError(`a name limit of ${nameMax} is not from 16 to 255`, "use 64 for ESP32 and 32 for ESP8266");
  }
}
