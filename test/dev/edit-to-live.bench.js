// Measures how long a saved edit takes to be live under `espalier dev`, on a copy of the starter project.
// Run: node test/dev/edit-to-live.bench.js
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { execaNode } from "execa";

const ROUNDS = 7;
const root = fileURLToPath(new URL("../..", import.meta.url));
const dir = mkdtempSync(join(tmpdir(), "espalier-bench-"));
for (const name of ["platformio.ini", "src", "web"]) cpSync(join(root, name), join(dir, name), { recursive: true });
mkdirSync(join(dir, "node_modules"));
symlinkSync(root, join(dir, "node_modules/espalier"), "junction");

const secondsSince = (start) => ((performance.now() - start) / 1000).toFixed(2);

async function start(title) {
  const started = performance.now();
  const args = ["dev", "--no-device", "--port", "0", "--json"];
  const child = execaNode(join(root, "scripts/cli/espalier.js"), args, { cwd: dir });
  const [line] = await Promise.race([once(child.stdout, "data"), child]);
  console.log(`${title}: ${secondsSince(started)} s`);
  return { url: JSON.parse(line).url, stop: () => child.kill() && child };
}

/** Adds a new word after `text` in a file each round, and waits until `url` answers with that word. */
async function measure(title, file, text, addition, url) {
  const original = readFileSync(join(dir, file), "utf8");
  if (!original.includes(text)) throw new Error(`${file} no longer has "${text}"`);
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const word = `round${round}`;
    const saved = performance.now();
    writeFileSync(join(dir, file), original.replace(text, text + addition(word)));
    while (!(await (await fetch(url)).text()).includes(word)) await sleep(25);
    times.push(secondsSince(saved));
    await sleep(300);
  }
  times.sort((a, b) => a - b);
  console.log(`${title}: median ${times[ROUNDS >> 1]} s, from ${times[0]} to ${times.at(-1)} s`);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}`);
await (await start("first start")).stop();
const { url, stop } = await start("later start");
try {
  await measure(
    "C++ edit",
    "src/modules/heating/heating.cpp",
    "no such circuit",
    (word) => word,
    `${url}/heating/hc9/flow`,
  );
  // An enum's option changes the module's header, and so recompiles its C++ too.
  await measure(
    "schema edit",
    "src/modules/thermostat/schema.ts",
    '"heat", "auto"',
    (word) => `, "${word}"`,
    `${url}/api/schema`,
  );
  console.log(`load at the end ${loadavg()[0].toFixed(1)}`);
} finally {
  await stop();
  rmSync(dir, { recursive: true, force: true });
}
