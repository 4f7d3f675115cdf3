// Reads from the user's C++ and folders how much of Espalier the firmware uses.
import { existsSync, readdirSync } from "node:fs";
import { join, sep } from "node:path";
import type { Filesystem } from "../pack/target.ts";
import type { Project } from "../platformio/project.ts";
import { readText } from "../system/read-text.ts";
import { CppSource } from "./cpp-source.ts";
import { isToolFolder, statOf, tree } from "./inputs.ts";
import type { Outcome } from "./steps.ts";

export const cppFile = /\.(c|cc|cpp|cxx|c\+\+|h|hh|hpp|hxx|ino|pde|ipp|tpp|inc)$/i;
const libraryInclude = /#[ \t]*include[ \t]*[<"]espalier(\.h[>"]|[\\/])/i;
const mountCalls: Record<Filesystem, RegExp> = {
  littlefs: /\b(LittleFS|LITTLEFS)\b(?!\.h\b)|\besp_vfs_littlefs_register\b/,
  spiffs: /\bSPIFFS\s*\.\s*begin\b|(#\s*define[ \t]+\w+[ \t]+|=\s*&?)SPIFFS\b|\besp_vfs_spiffs_register\b/,
  fatfs: /\bFFat\s*\.\s*begin\b|(#\s*define[ \t]+\w+[ \t]+|=\s*&?)FFat\b|\besp_vfs_fat_spiflash_mount/,
};
const renamedSpiffs = /#\s*define[ \t]+SPIFFS[ \t]+(LittleFS|LITTLEFS)\b/;

export interface FirmwareUse {
  library: boolean;
  /** The filesystems that the firmware's own code names. */
  mounts: Filesystem[];
}

/** The project's module folders, enabled or not. A folder without a schema is ordinary source. */
export function findModuleFolders({ sourceDir }: Project): { folders: string[]; inputs: string[] } {
  const parent = join(sourceDir, "modules");
  const all = statOf(parent)?.isDirectory() ? readdirSync(parent).map((name) => join(parent, name)) : [];
  const folders = all.filter((folder) => existsSync(join(folder, "schema.ts")));
  return { folders, inputs: [parent, ...all.filter((path) => statOf(path)?.isDirectory())] };
}

/** The C and C++ files of a project. */
export interface Firmware {
  /** Those of `src/` and `include/`. */
  own: CppSource[];
  /** Those of `lib/`. */
  libraries: CppSource[];
  /** Every file and folder that was looked at. */
  inputs: string[];
}

export function readFirmware(project: Project): Firmware {
  const apart = [join(project.libDir, "espalier"), project.workspaceDir, project.web];
  const paths = [project.sourceDir, project.includeDir, project.libDir].flatMap((root) =>
    tree(root, (path, name, isFolder) =>
      isFolder ? isToolFolder(path, name, true) || apart.includes(path) || name === "examples" : !cppFile.test(name),
    ),
  );
  const inputs = [...new Set(paths)];
  const sources = inputs
    .filter((path) => statOf(path)?.isFile())
    .map((path) => new CppSource(path, readText(path, "the source file")));
  const isLibrary = ({ path }: CppSource): boolean => path.startsWith(project.libDir + sep);
  return { own: sources.filter((source) => !isLibrary(source)), libraries: sources.filter(isLibrary), inputs };
}

export function useOf({ own, libraries }: Firmware): FirmwareUse {
  // Libraries tend to name every filesystem that they support.
  const has = (pattern: RegExp): boolean => own.some((source) => source.has(pattern));
  const named = (Object.keys(mountCalls) as Filesystem[]).filter((name) => has(mountCalls[name]));
  return {
    library: [...own, ...libraries].some((source) => source.has(libraryInclude)),
    mounts: named.filter((name) => name !== "spiffs" || !has(renamedSpiffs)),
  };
}

export async function scanFirmware(project: Project): Promise<Outcome<FirmwareUse>> {
  const firmware = readFirmware(project);
  return { result: useOf(firmware), inputs: firmware.inputs };
}

/** Whether the firmware gets the C++ library: for an `#include` of it, or for a module. */
export const usesLibrary = (project: Project, use: FirmwareUse): boolean =>
  use.library || (project.modules ?? findModuleFolders(project).folders).length > 0;
