// Reads from the user's C++ and folders how much of Espalier the firmware uses.
import { existsSync, readdirSync } from "node:fs";
import { join, sep } from "node:path";
import type { Filesystem } from "../pack/target.ts";
import type { Project } from "../platformio/project.ts";
import { readText } from "../system/read-text.ts";
import { isToolFolder, statOf, tree } from "./inputs.ts";
import type { Outcome } from "./steps.ts";

export const cppFile = /\.(c|cc|cpp|cxx|c\+\+|h|hh|hpp|hxx|ino|pde|ipp|tpp|inc)$/i;
const commentOrString = /\/\/.*|\/\*[\s\S]*?\*\/|("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)')/g;
const libraryInclude = /^[ \t]*#[ \t]*include[ \t]*[<"]espalier(\.h[>"]|[\\/])/im;
const mountCalls: Record<Filesystem, RegExp> = {
  littlefs: /\bLittleFS\b|\besp_vfs_littlefs_register\b/,
  spiffs: /\bSPIFFS\s*\.\s*begin\b|#\s*define\s+\w+\s+SPIFFS\b|\besp_vfs_spiffs_register\b/,
  fatfs: /\bFFat\s*\.\s*begin\b|#\s*define\s+\w+\s+FFat\b|\besp_vfs_fat_spiflash_mount/,
};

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

export async function scanFirmware(project: Project): Promise<Outcome<FirmwareUse>> {
  const apart = [join(project.libDir, "espalier"), project.workspaceDir, project.web];
  const inputs = [project.sourceDir, project.includeDir, project.libDir].flatMap((root) =>
    tree(root, (path, name, isFolder) =>
      isFolder ? isToolFolder(path, name, true) || apart.includes(path) || name === "examples" : !cppFile.test(name),
    ),
  );
  const sources = inputs
    .filter((path) => statOf(path)?.isFile())
    .map((path) => ({ path, code: readText(path, "the source file").replace(commentOrString, "$1") }));
  // Libraries tend to name every filesystem that they support.
  const own = sources.filter(({ path }) => !path.startsWith(project.libDir + sep));
  const filesystems = Object.keys(mountCalls) as Filesystem[];
  const result = {
    library: sources.some(({ code }) => libraryInclude.test(code)),
    mounts: filesystems.filter((name) => own.some(({ code }) => mountCalls[name].test(code))),
  };
  return { result, inputs };
}
