import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { removeFile } from "../system/files.js";
import { writeIfChanged } from "../system/write-file.ts";

/** Change this with anything that changes the compressor's output. */
const RECIPE = "libdeflate 0.1.0, level 12";
const SEAL_LENGTH = 32;
const UNUSED_MS = 30 * 24 * 60 * 60 * 1000;
const ENTRY_NAME = /^[\da-f]{64}\.packed$/;

/** The compression cache of the project whose PlatformIO workspace (`.pio`) this is. */
export function cacheDirFor(workspaceDir: string): string {
  return resolve(process.env.ESPALIER_CACHE_DIR || join(workspaceDir, "espalier", "cache"));
}

export function cacheKeyOf(content: Uint8Array): string {
  return `${createHash("sha256").update(RECIPE).update(content).digest("hex")}.packed`;
}

function sealOf(key: string, value: Uint8Array): Buffer {
  return createHash("sha256").update(key).update(value).digest();
}

/** An entry that is missing, cut short, changed or under another's name counts as absent. */
export function readCached(cacheDir: string, key: string): Uint8Array | undefined {
  const path = join(cacheDir, key);
  let value: Uint8Array | undefined;
  try {
    const entry = readFileSync(path);
    if (!sealOf(key, entry.subarray(SEAL_LENGTH)).equals(entry.subarray(0, SEAL_LENGTH))) return undefined;
    value = entry.subarray(SEAL_LENGTH);
    utimesSync(path, new Date(), new Date());
  } catch {
    // A cache that can only be read still serves.
  }
  return value;
}

export function writeCached(cacheDir: string, key: string, value: Uint8Array): void {
  writeIfChanged(join(cacheDir, key), Buffer.concat([sealOf(key, value), value]));
}

/** Removes the entries that no build has used for 30 days. */
export function pruneCache(cacheDir: string): void {
  for (const name of readdirSync(cacheDir).filter((name) => ENTRY_NAME.test(name))) {
    const stats = statSync(join(cacheDir, name), { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > UNUSED_MS) removeFile(join(cacheDir, name));
  }
}
