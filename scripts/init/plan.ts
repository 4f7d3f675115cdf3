import { accessSync, chmodSync, constants, mkdirSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { UserError } from "../system/errors.ts";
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

function checkWritable(path: string): void {
  try {
    accessSync(path, constants.W_OK);
  } catch {
    throw new UserError(`${path} is read-only`, 'make it writable, and run "espalier init" again');
  }
}

export function applyChanges(changes: readonly Change[]): void {
  for (const { path, isNew } of changes) if (!isNew) checkWritable(path);
  for (const { path, content, isNew } of changes) {
    if (isNew) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: "wx" });
    } else {
      const real = realpathSync(path);
      const { mode } = statSync(real);
      writeIfChanged(real, content);
      chmodSync(real, mode);
    }
  }
}
