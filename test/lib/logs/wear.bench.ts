import { join } from "node:path";
import { execa } from "execa";
import { test } from "vitest";
import { report } from "../../bench/figures.ts";
import { drivers } from "../../scripts/pack/real-littlefs.ts";
import { venvProgram } from "../../support/programs.js";

const ENDURANCE = 100_000;
const WRITES = 20_000;
const MINUTES_IN_A_YEAR = 365 * 24 * 60;

const boards = {
  esp32dev: { ...drivers.esp32, block_size: 4096, block_count: 0x160000 / 4096 },
  d1_mini: { ...drivers.esp8266, block_size: 8192, block_count: 0xfa000 / 8192 },
};

test.for(Object.entries(boards))("a log's wear on %s", async ([board, config]) => {
  for (const taken of [100_000, 800_000]) {
    const job = JSON.stringify({ config, taken, keep: 500, lineSize: 80, writes: WRITES });
    const { stdout } = await execa(venvProgram("python"), [join(import.meta.dirname, "wear.py"), job]);
    const { total, worst, mostAtOnce } = JSON.parse(stdout);
    const label = `${board}, ${taken / 1000} kB of other files`;
    const lifetime = (ENDURANCE * WRITES) / worst;
    report(`${label}: erases for each write`, total / WRITES);
    report(`${label}: most erases in one write`, mostAtOnce);
    report(`${label}: millions of writes until a block is worn`, lifetime / 1e6);
    report(`${label}: years at one write a minute`, lifetime / MINUTES_IN_A_YEAR);
  }
});
