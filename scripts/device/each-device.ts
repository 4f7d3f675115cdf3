import pLimit from "p-limit";
import { failuresOf, type Outcome, outcomeFor } from "./outcome.ts";
import { Progress } from "./progress.ts";
import type { Device } from "./selection.ts";

export interface Round {
  /** For the progress line, such as "Checking". */
  title: string;
  parallel: number;
  /** Hears of each device as soon as it is done. */
  tell?(outcome: Outcome): void;
}

/** Notes in `outcome` what it has done, so that a failure halfway still tells that. */
export type Job = (device: Device, outcome: Outcome, step: (text: string) => void) => Promise<void>;

/** Runs a job on several devices at once. One that fails does not stop the rest. */
export function onEachDevice(
  devices: readonly Device[],
  { title, parallel, tell }: Round,
  job: Job,
): Promise<Outcome[]> {
  const progress = new Progress(title, devices.length);
  return pLimit(parallel).map(devices, async (device) => {
    const outcome = outcomeFor(device);
    progress.start(device.name);
    await job(device, outcome, (text) => progress.step(device.name, text)).catch((error) => {
      outcome.status = "failed";
      outcome.errors = failuresOf(error);
    });
    progress.finish(device.name, () => tell?.(outcome));
    return outcome;
  });
}
