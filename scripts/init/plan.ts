import { accessSync, chmodSync, constants, mkdirSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { createFile, removeFile } from "../system/files.js";
import { writeIfChanged } from "../system/write-file.ts";

export interface Change {
  path: string;
  content: string | Uint8Array;
  /** Otherwise the content is the user's own, with additions. */
  isNew: boolean;
}

/** All that `init` will do. Making it writes nothing, so a refusal leaves the project as it was. */
export interface Plan {
  changes: Change[];
  /** What is left to the user. */
  notes: string[];
}

/** After a failure, the new files are gone again, since a second run would take them for the user's own. */
export function applyChanges(changes: readonly Change[]): void {
  for (const { path, isNew } of changes) if (!isNew) accessSync(path, constants.W_OK);
  const created: string[] = [];
  try {
    for (const { path, content } of changes.filter(({ isNew }) => isNew)) {
      mkdirSync(dirname(path), { recursive: true });
      createFile(path, content);
      created.push(path);
    }
  } catch (error) {
    for (const path of created) removeFile(path);
    throw error;
  }
  for (const { path, content } of changes.filter(({ isNew }) => !isNew)) {
    const real = realpathSync(path);
    const { mode } = statSync(real);
    writeIfChanged(real, content);
    chmodSync(real, mode);
  }
}
