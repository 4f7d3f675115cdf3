import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { venvProgram } from "./programs.js";

const venv = fileURLToPath(new URL("../../.venv", import.meta.url));
const requirements = fileURLToPath(new URL("requirements.txt", import.meta.url));

export async function run(program, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  const child = spawn(program, args, { stdio: ["ignore", "inherit", "inherit"], env });
  const [status] = await once(child, "close").catch(() => []);
  if (status !== 0) throw new Error(`"${[program, ...args].join(" ")}" failed, and the tests need what it installs`);
}

/** Installs all of requirements.txt into .venv, or only the packages named, in the versions given there. */
export async function installPythonPackages(names) {
  const record = join(venv, names ? "some-requirements.txt" : "requirements.txt");
  const wanted = readFileSync(requirements, "utf8") + (names ?? []).join(" ");
  if (existsSync(record) && readFileSync(record, "utf8") === wanted) return;
  console.error("Installing Python packages into .venv");
  const python = venvProgram("python");
  if (!existsSync(venvProgram("pip")) || !existsSync(python)) {
    await run(process.platform === "win32" ? "python" : "python3", "-m", "venv", venv);
  }
  await run(python, "-m", "pip", "install", "--quiet", names ? "-c" : "-r", requirements, ...(names ?? []));
  writeFileSync(record, wanted);
}
