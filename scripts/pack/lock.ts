import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { codeOf } from "../system/errors.ts";

/** The work under a lock is brief. After this long, its holder's process id has gone to another program. */
const HELD_MAX_MS = 30_000;
const UNSIGNED_MAX_MS = 1000;

function isAbandoned(path: string): boolean {
  try {
    const holder = Number(readFileSync(path, "utf8"));
    if (Math.abs(Date.now() - statSync(path).mtimeMs) > (holder > 0 ? HELD_MAX_MS : UNSIGNED_MAX_MS)) return true;
    if (holder > 0) process.kill(holder, 0);
    return false;
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "EPERM") return false;
    if (codeOf(error) === "ESRCH") return true;
    throw error;
  }
}

/** Does the work while no other process holds the lock file. The lock of a killed process is taken over. */
export async function withLock<T>(path: string, work: () => T): Promise<T> {
  for (;;) {
    try {
      writeFileSync(path, String(process.pid), { flag: "wx" });
      break;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
      if (isAbandoned(path)) rmSync(path, { force: true });
      else await setTimeout(20);
    }
  }
  try {
    return work();
  } finally {
    rmSync(path, { force: true });
  }
}
