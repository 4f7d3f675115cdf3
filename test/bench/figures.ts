import { spawnSync } from "node:child_process";

/** Prints a figure, and whether it is at most the goal. */
export function report(measure: string, value: number, goal?: number) {
  const shown = value.toLocaleString("en", Number.isInteger(value) ? {} : { maximumSignificantDigits: 3 });
  const verdict = goal === undefined ? "" : `  ${value <= goal ? "meets" : "MISSES"} ${goal.toLocaleString("en")}`;
  console.log(`  ${measure.padEnd(76)}${shown.padStart(10)}${verdict}`);
}

export function runOrThrow([command = "", ...args]: string[], cwd?: string) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${error ?? stdout + stderr}`);
}

/** The median time of each job in milliseconds. They take turns, so that the machine's load falls on all alike. */
export async function race<Name extends string>(
  rounds: number,
  jobs: Record<Name, () => unknown>,
  beforeEach: () => unknown = () => {},
): Promise<Record<Name, number>> {
  const runs = Object.entries<() => unknown>(jobs).map(([name, job]) => ({ name, job, times: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { job, times } of runs) {
      await beforeEach();
      const started = performance.now();
      await job();
      times.push(performance.now() - started);
    }
  }
  const medians = runs.map(({ name, times }) => [name, times.sort((a, b) => a - b)[rounds >> 1]]);
  return Object.fromEntries(medians);
}
