// How long the flash lasts when values change every minute: erases of the most worn sector, against 100,000.
import { join } from "node:path";
import { execa } from "execa";
import { test } from "vitest";
import { drivers } from "../../scripts/pack/real-littlefs.ts";
import { venvProgram } from "../../support/programs.js";
import { buildBoards, type Change, filling, type Layout, layouts, runBoard } from "./boards/boards.ts";

const COMMITS = 20_000;
/** littlefs moves a folder only after 512 erases, which takes more writes to show. */
const FILE_ROUNDS = 5;
const ENDURANCE = 100_000;
const MINUTES_A_YEAR = 365.25 * 24 * 60;

const loads: Record<string, Change[]> = {
  "1 value": [["garden/total", 0]],
  "3 values": ["garden/total", "garden/today", "garden/zones/3/litres"].map((path) => [path, 0]),
  "8 values": Array.from({ length: 8 }, (_, phase) => [`meter/phase${phase}/energy`, 0]),
};

/** Does the same writes on the real littlefs, a quarter of which is taken. */
async function erasesInFiles({ chip, numbers: [start = 0, end = 0] }: Layout, writes: [string, number][]) {
  if (writes.length === 0) return 0;
  const [size, blockSize] = chip === "esp32" ? [0x160000, 4096] : [end - start, end - start > 0x80000 ? 8192 : 4096];
  const config = { ...drivers[chip], block_size: blockSize, block_count: size / blockSize };
  const script = join(import.meta.dirname, "boards/littlefs_wear.py");
  return Number(
    (
      await execa(venvProgram("python"), [script], {
        input: JSON.stringify({ config, writes: Array(FILE_ROUNDS).fill(writes).flat() }),
      })
    ).stdout,
  );
}

test("wear", async () => {
  const programs = await buildBoards();
  console.log(
    `  years until a sector has had ${ENDURANCE.toLocaleString("en")} erases, at a save a minute; the goal is 10`,
  );
  for (const [name, layout] of Object.entries(layouts).filter(([name]) => name !== "1m64")) {
    const isStock = name === "default.csv" || name === "4m1m";
    const fills =
      name === "default.csv" ? [1024, 3584, layout.room] : [1024, layout.room].slice(0, name.startsWith("4m") ? 2 : 1);
    for (const fill of fills) {
      const results = [];
      for (const [load, changes] of Object.entries(loads).slice(0, isStock ? 3 : 1)) {
        const rest = filling(fill - changes.reduce((sum, [path]) => sum + path.length + 8, 0));
        const answers = runBoard(programs, layout, ["restart", ["commit", rest], [`wear ${COMMITS}`, changes]]);
        const { erases, files } = answers[2];
        const years = (count: number) => ((ENDURANCE * COMMITS) / count / MINUTES_A_YEAR).toFixed(1);
        const inFiles = await erasesInFiles(layout, files);
        results.push(
          `${load}: ${[erases && years(erases), inFiles && `files ${years(inFiles / FILE_ROUNDS)}`].filter(Boolean).join(", ")}`,
        );
      }
      console.log(
        `  ${name.padEnd(12)}${String(fill).padStart(6)} bytes   ${results.map((text) => text.padEnd(30)).join("")}`,
      );
    }
  }
});
