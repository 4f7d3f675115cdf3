// Creating, renaming and removing files. On Windows these fail while a virus scanner or an indexer has the file open.
// Plain JavaScript, because the set-up scripts run before anything is compiled.
import { closeSync, lstatSync, openSync, readdirSync, renameSync, rmdirSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const WAIT_MAX_MS = 10_000;
/** A folder is "not empty" until the last program has closed the files that were removed from it. */
const HELD = ["EPERM", "EACCES", "EBUSY", "ENOTEMPTY"];

/** @param {any} error @returns {boolean} */
export function mayBeHeld(error) {
  // WSL reaches Windows's drives, and their scanner, under /mnt.
  const isWindowsDrive = process.env.WSL_DISTRO_NAME !== undefined && /^\/mnt\/[a-z]\//.test(error?.path);
  return (process.platform === "win32" || isWindowsDrive) && HELD.includes(error?.code);
}

/**
 * Repeats a file operation while another program may be holding the file. Elsewhere than on Windows, it runs once.
 * @template T
 * @param {() => T} operation
 * @param {number} [limitMs]
 * @returns {T}
 */
export function retryWhileHeld(operation, limitMs = WAIT_MAX_MS) {
  for (let waited = 0, pause = 5; ; waited += pause, pause = Math.min(2 * pause, 250)) {
    try {
      return operation();
    } catch (error) {
      if (waited >= limitMs || !mayBeHeld(error)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}

/** @template T @param {() => T} operation @returns {T | undefined} */
function unlessGone(operation) {
  try {
    return retryWhileHeld(operation);
  } catch (error) {
    if (/** @type {any} */ (error)?.code !== "ENOENT") throw error;
    return undefined;
  }
}

/** Replaces `to` if it exists. @param {string} from @param {string} to @returns {void} */
export const rename = (from, to) => retryWhileHeld(() => renameSync(from, to));

/** Removes a file or a link, if it exists. @param {string} path @returns {void} */
export function removeFile(path) {
  // A read-only disk refuses to unlink even what is not there.
  unlessGone(() => lstatSync(path) && unlinkSync(path));
}

/** Removes a folder if nothing is in it. @param {string} path @returns {void} */
export function removeIfEmpty(path) {
  unlessGone(() => readdirSync(path).length === 0 && rmdirSync(path));
}

/** Removes a folder with all in it, or a file, if it exists. It follows no link. @param {string} path @returns {void} */
export function removeTree(path) {
  const names = unlessGone(() => lstatSync(path).isDirectory() && readdirSync(path));
  for (const name of names || []) removeTree(join(path, name));
  if (names) unlessGone(() => rmdirSync(path));
  else removeFile(path);
}

/** Writes a file that must not exist yet, whole or not at all. @param {string} path @param {string | Uint8Array} content @returns {void} */
export function createFile(path, content) {
  const file = openSync(path, "wx");
  try {
    writeFileSync(file, content);
  } catch (error) {
    removeFile(path);
    // A failed write names no file.
    throw Object.assign(/** @type {Error} */ (error), { path });
  } finally {
    closeSync(file);
  }
}
