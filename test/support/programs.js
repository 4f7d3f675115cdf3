import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A program of the tests' Python environment, such as `python` or `pio`. */
export function venvProgram(name) {
  const path = process.platform === "win32" ? `Scripts/${name}.exe` : `bin/${name}`;
  return fileURLToPath(new URL(`../../.venv/${path}`, import.meta.url));
}

export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "google-chrome", "chromium-browser"];
  return process.env.CHROMIUM ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}
