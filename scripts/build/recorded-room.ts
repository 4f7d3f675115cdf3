import { HISTORIES } from "../codegen/history-file.ts";
import type { RecordedFiles } from "../codegen/log-files.ts";
import { formatSize, sum } from "../system/sizes.ts";
import type { Region } from "./flash.ts";

/** The blocks that the device leaves to the settings. */
const SPARE_BLOCKS = 2;
const LARGER = "board_build.partitions; on ESP8266, board_build.ldscript";

/** Whether the logs and histories at their largest fit beside the `used` bytes of the image: a line of the report, or a warning. */
export function judgeRoom(
  recorded: readonly RecordedFiles[],
  region: Region | undefined,
  used = 0,
): { fits: boolean; text: string } {
  const paths = recorded.map(({ path }) => path).join(", ");
  if (!region) {
    const problem = `warning: the flash layout has no filesystem, so nothing can be stored in ${paths}`;
    return { fits: false, text: `${problem}\n  fix: choose a layout that has one (${LARGER})` };
  }
  const what = [...new Set(recorded.map(({ path }) => (path === HISTORIES ? path : "logs")))].join(" and ");
  const { size, blockSize, label } = region;
  // LittleFS spends under 1 byte in 256 on pointers.
  const inBlocks = (bytes: number): number => Math.ceil((bytes + bytes / 256) / blockSize) * blockSize;
  const needs = recorded.map(({ path, sizes }) => ({ path, bytes: sum(sizes, inBlocks) }));
  const needed = sum(needs, ({ bytes }) => bytes);
  const free = Math.max(0, size - used - SPARE_BLOCKS * blockSize);
  if (needed <= free)
    return { fits: true, text: `${what} take at most ${formatSize(needed)} of the ${formatSize(free)} left` };
  const largest = needs.toSorted((a, b) => b.bytes - a.bytes).slice(0, 3);
  const lines = [
    `warning: the ${what} may need ${formatSize(needed)}, but ${label} has ${formatSize(free)} left`,
    `largest: ${largest.map(({ path, bytes }) => `${path} ${formatSize(bytes)}`).join(", ")}`,
    `fix: lower keep${what === "logs" ? "" : " or history"}, shorten the entries' strings, or choose a larger filesystem (${LARGER})`,
  ];
  return { fits: false, text: lines.join("\n  ") };
}
