import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf } from "../system/errors.ts";

const BEAT_MS = 2000;
/** A holder that is silent for this long has died, and another program has its process id. */
const SILENT_MAX_MS = 60_000;

function holderIsGone(path: string): boolean {
  try {
    const holder = Number(readFileSync(path, "utf8"));
    const silentFor = Math.abs(Date.now() - statSync(path).mtimeMs);
    return holder > 0 ? process.kill(holder, 0) && silentFor > SILENT_MAX_MS : silentFor > BEAT_MS;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

function take(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
    if (holderIsGone(path)) rmSync(path, { force: true });
    return false;
  }
}

/** Lets one build at a time work on a project, however long it takes: an editor starts its own beside the user's. */
export async function oneAtATime<T>(path: string, onWait: () => void, work: () => Promise<T>): Promise<T> {
  mkdirSync(dirname(path), { recursive: true });
  for (let attempt = 0; !take(path); attempt++) {
    if (attempt === 20) onWait();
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
