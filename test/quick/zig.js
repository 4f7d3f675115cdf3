// The compiler of the quick tests, on a computer that has none.
import { execFileSync, spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { venvProgram } from "../support/programs.js";

/** On Windows, a `c++` on the PATH is whatever came with Perl or another tool. */
export const needsZig =
  !process.env.CXX && (process.platform === "win32" || spawnSync("c++", ["--version"]).status !== 0);

/** Makes the Zig in .venv the compiler of this process and its children. */
export function useZig() {
  const program = "import json, ziglang; print(json.dumps(ziglang.__path__[0]))";
  const folder = JSON.parse(execFileSync(venvProgram("python"), ["-c", program], { encoding: "utf8" }));
  process.env.PATH = folder + delimiter + process.env.PATH;
  process.env.CXX = "zig c++";
}
