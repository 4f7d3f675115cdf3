// Finds out why a file could not be used. Plain JavaScript, because the set-up scripts run before anything is compiled.
import { accessSync, constants, existsSync, mkdirSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, resolve, sep } from "node:path";
import { mayBeHeld, removeIfEmpty } from "./files.js";

/** @typedef {{problem: string, fix: string}} Explanation */

/** @param {() => unknown} operation @returns {string | undefined} */
function failureOf(operation) {
  try {
    operation();
    return undefined;
  } catch (error) {
    return /** @type {any} */ (error).code;
  }
}

/** The topmost part of a path that does not exist, or the path itself. @param {string} path @returns {string} */
const firstMissing = (path) =>
  dirname(path) === path || existsSync(dirname(path)) ? path : firstMissing(dirname(path));

/** A recursive mkdir of Node's says ENOENT for most causes. A plain one says which. @param {string} path @returns {string | undefined} */
function whyNotMade(path) {
  const code = failureOf(() => mkdirSync(path));
  if (!code) removeIfEmpty(path);
  return code;
}

/** @param {string} path @param {string} elsewhere @returns {Explanation | undefined} */
function explainRights(path, elsewhere) {
  const stats = statSync(path);
  const [toRead, toWrite] = [constants.R_OK, constants.W_OK | (stats.isDirectory() ? constants.X_OK : 0)];
  const isReadable = !failureOf(() => accessSync(path, toRead));
  if (isReadable && !failureOf(() => accessSync(path, toWrite))) return undefined;
  if (process.getuid && stats.uid !== process.getuid()) {
    const problem = `${path} belongs to another user, and you may not ${isReadable ? "write to" : "read"} it`;
    return { problem, fix: `take it over with chown if a run with sudo made it, or ${elsewhere}` };
  }
  if (!isReadable) return { problem: `you may not read ${path}`, fix: "change its permissions" };
  return { problem: `${path} is read-only`, fix: `make it writable, or ${elsewhere}` };
}

/** @param {string} path @param {string} nearest @returns {string} */
function wayAround(path, nearest) {
  const set = (/** @type {string} */ name) => `set ${name} to a folder that you may write to`;
  if (path.split(sep).includes(".pio")) return set("PLATFORMIO_WORKSPACE_DIR");
  if (nearest === tmpdir()) return set(process.platform === "win32" ? "TEMP" : "TMPDIR");
  return "choose a folder that you may write to";
}

/**
 * The cause and the fix, if the error is a known one of the filesystem.
 * @param {any} error
 * @returns {Explanation | undefined}
 */
export function explainFileError(error) {
  // Running out of watchers is ENOSPC too.
  if (typeof error?.syscall !== "string" || /^(spawn|watch)/.test(error.syscall)) return undefined;
  const named = error.dest ?? error.path;
  const isFull = (/** @type {string} */ code) => code === "ENOSPC" || code === "EDQUOT";
  if (typeof named !== "string")
    return isFull(error.code) ? { problem: "the disk is full", fix: "free some space" } : undefined;

  const path = firstMissing(resolve(named));
  const code = error.syscall === "mkdir" && error.code === "ENOENT" ? whyNotMade(path) : error.code;
  const nearest = existsSync(path) ? path : dirname(path);
  const elsewhere = wayAround(resolve(named), nearest);
  if (code === "EROFS")
    return { problem: `${nearest} is on a read-only disk`, fix: `mount it for writing, or ${elsewhere}` };
  if (isFull(code)) {
    const problem =
      code === "EDQUOT" ? `your quota for ${nearest} is used up` : `the disk that holds ${nearest} is full`;
    return { problem, fix: "free some space there" };
  }
  if (code === "ENOTDIR" || (code === "EEXIST" && error.syscall === "mkdir"))
    return {
      problem: `${code === "EEXIST" ? path : nearest} is not a folder`,
      fix: "move it away, or choose another path",
    };
  if (code === "EISDIR") return { problem: `${path} is a folder`, fix: "move it away, or name a file" };
  if (!["EACCES", "EPERM", "EBUSY"].includes(code) || !existsSync(nearest)) return undefined;
  const rights =
    code === "EBUSY" ? undefined : (explainRights(nearest, elsewhere) ?? explainRights(dirname(path), elsewhere));
  if (rights || !mayBeHeld(error)) return rights;
  // Node cannot read Windows's access lists, so it is one or the other.
  return {
    problem: `another program holds ${nearest}, or Windows does not let you change it`,
    fix: `close what uses it, exclude the folder from the virus scanner, or ${elsewhere}`,
  };
}

/**
 * The same for an error of Node's in the output of another program, such as Vite or npm.
 * @param {string} output
 * @returns {Explanation | undefined}
 */
export function explainOutput(output) {
  const [, code, syscall, path = "", dest] =
    /\b(E[A-Z]+): [a-z -]+, ([a-z]+) '(.+?)'(?: -> '(.+)')?\r?$/m.exec(output) ?? [];
  return isAbsolute(path) ? explainFileError({ code, syscall, path, dest }) : undefined;
}
