import type { Manifest } from "esp-web-tools/dist/const.js";
import type { Firmware } from "./firmware.ts";

/** ESP Web Tools offers an update, and not an installation, to a device that gives this name over Improv. */
export interface Product {
  name: string;
  version: string;
}

const IMPROV_SECONDS = 10;

export const folderOf = ({ env }: Firmware): string => `firmware/${env}/`;

/** ESP Web Tools picks a build by the chip alone, so a manifest can offer one for each. */
export function firstOfEachChip(firmwares: readonly Firmware[]): Firmware[] {
  return firmwares.filter((firmware) => firmware === firmwares.find(({ family }) => family === firmware.family));
}

/** `folder` is where the manifest lies in the release, since its paths start from there. */
export function manifestOf({ name, version }: Product, firmwares: readonly Firmware[], folder: string): Manifest {
  return {
    name,
    version,
    // Otherwise it erases the flash unasked, and the settings with it.
    new_install_prompt_erase: true,
    new_install_improv_wait_time: firmwares.some(({ improv }) => improv) ? IMPROV_SECONDS : 0,
    builds: firmwares.map((firmware) => ({
      chipFamily: firmware.family,
      parts: firmware.parts.map((part) => ({
        path: (folderOf(firmware) + part.name).slice(folder.length),
        offset: part.offset,
      })),
    })),
  };
}
