// Answers an `espalier build` that has nothing to do. It is compiled to one small file, since loading the whole command
// line takes longer than looking at the stamps.
import { writeSync } from "node:fs";
import { buildHere } from "./build-summary.ts";

/** Whether it has answered. Any other flag, any work and any error are left to the whole command line. */
export async function answerIfUpToDate(flags: readonly string[]): Promise<boolean> {
  const [flag, environment, ...more] = flags;
  const namesEnvironment = (flag === "-e" || flag === "--environment") && environment && more.length === 0;
  if (flag !== undefined && !namesEnvironment) return false;
  try {
    writeSync(1, `${await buildHere({ environment }, "none")}\n`);
    return true;
  } catch {
    return false;
  }
}
