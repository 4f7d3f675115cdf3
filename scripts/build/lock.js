// Plain JavaScript, because the installation of packages takes this lock before anything is compiled.
import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const BEAT_MS = 2000;
/** A holder that is silent for this long has died, and another program has its process id. */
const SILENT_MAX_MS = 60_000;

/** @param {any} error @param {string} code @returns {boolean} */
const hasCode = (error, code) => error?.code === code;

/** @param {string} path @returns {boolean} */
function holderIsGone(path) {
  try {
    const holder = Number(readFileSync(path, "utf8"));
    const silentFor = Math.abs(Date.now() - statSync(path).mtimeMs);
    return holder > 0 ? process.kill(holder, 0) && silentFor > SILENT_MAX_MS : silentFor > BEAT_MS;
  } catch (error) {
    return hasCode(error, "ESRCH");
  }
}

/** @param {string} path @returns {boolean} */
function take(path) {
  try {
    writeFileSync(path, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (!hasCode(error, "EEXIST")) throw error;
    if (holderIsGone(path)) rmSync(path, { force: true });
    return false;
  }
}

/**
 * Lets one build at a time work on a project, however long it takes: an editor starts its own beside the user's.
 * @template T
 * @param {string} workspaceDir
 * @param {(line: string) => void} log
 * @param {() => Promise<T>} work
 * @returns {Promise<T>}
 */
export async function oneAtATime(workspaceDir, log, work) {
  const path = join(workspaceDir, "espalier", "build.lock");
  mkdirSync(dirname(path), { recursive: true });
  for (let attempt = 0; !take(path); attempt++) {
    if (attempt === 20) log("Waiting for another build of this project");
    await new Promise((resume) => setTimeout(resume, 50));
  }
  const beat = setInterval(() => {
    if (statSync(path, { throwIfNoEntry: false })) utimesSync(path, new Date(), new Date());
  }, BEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(beat);
    rmSync(path, { force: true });
  }
}
