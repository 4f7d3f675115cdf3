import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A program of the tests' Python environment, such as `python` or `pio`. */
export function venvProgram(name) {
  const path = process.platform === "win32" ? `Scripts/${name}.exe` : `bin/${name}`;
  return fileURLToPath(new URL(`../../.venv/${path}`, import.meta.url));
}

function findOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** The headless shell comes first, because it opens a page at a fraction of the full browser's cost. */
export const findChromium = () =>
  process.env.CHROMIUM ?? findOnPath("chromium-headless-shell", "chromium", "google-chrome", "chromium-browser");

/** A Clang that has libFuzzer. */
export function findClang() {
  const clang = findOnPath("clang++", "clang++-14");
  const folder = clang && spawnSync(clang, ["-print-runtime-dir"], { encoding: "utf8" }).stdout?.trim();
  return folder && existsSync(folder) && readdirSync(folder).some((name) => name.includes("fuzzer"))
    ? clang
    : undefined;
}
