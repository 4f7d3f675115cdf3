// Installs the real counterparts that the tests run against: Python packages into .venv, and system packages.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findChromium, venvProgram } from "./programs.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

function run(program, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  if (spawnSync(program, args, { stdio: ["ignore", "inherit", "inherit"], env }).status === 0) return;
  console.error(`error: "${[program, ...args].join(" ")}" failed, and the tests need what it installs`);
  process.exit(1);
}

const requirements = join(root, "test/support/requirements.txt");
const installed = join(root, ".venv/requirements.txt");
if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(requirements))) {
  console.error("Installing Python packages into .venv");
  run(process.platform === "win32" ? "python" : "python3", "-m", "venv", join(root, ".venv"));
  run(venvProgram("python"), "-m", "pip", "install", "--quiet", "-r", requirements);
  writeFileSync(installed, readFileSync(requirements));
}

const missing = [];
if (!findChromium()) missing.push("chromium");
if (spawnSync(process.env.CXX ?? "c++", ["--version"]).status !== 0) missing.push("g++");
if (missing.length > 0) {
  if (process.getuid?.() !== 0 || !existsSync("/usr/bin/apt-get")) {
    console.error(`error: the tests need ${missing.join(" and ")}\n  fix: install that, or set CHROMIUM or CXX`);
    process.exit(1);
  }
  run("apt-get", "update", "-qq");
  run("apt-get", "install", "-y", "-qq", "--no-install-recommends", ...missing);
}
