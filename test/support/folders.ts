import { mkdirSync, mkdtempSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";

const made: string[] = [];
afterAll(async () => {
  for (const folder of made) await rm(folder, { recursive: true, force: true, maxRetries: 10 });
});

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** A new folder with these files, removed after the test file has run. Its name has a space and an accent. */
export function makeFolder(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), "espalier é-")));
  made.push(folder);
  writeFiles(folder, files);
  return folder;
}

/** Whether there are links to folders here. Wine has none. */
export function canLink() {
  try {
    symlinkSync(makeFolder(), join(makeFolder(), "link"), "junction");
    return true;
  } catch (error) {
    if (error.code === "ENOTSUP") return false;
    throw error;
  }
}
