// Runs clang-tidy on the library, the test bench and the starter, as one unit each. Board-only code is not seen.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { venvProgram } from "./programs.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const cli = [join(root, "scripts/cli/espalier.js"), "build", "--json"];
const { includeDirs, modules } = JSON.parse((await execa(process.execPath, cli, { cwd: root })).stdout);
const names = modules.map((module) => module.name ?? module);

async function check(name, patterns, flags) {
  const { stdout } = await execa("git", ["ls-files", ...patterns, ":!*.board.cpp"], { cwd: root });
  const unit = join(root, ".pio/espalier", `tidy-${name}.cpp`);
  writeFileSync(
    unit,
    stdout.replace(/^.+$/gm, (path) => `#include "${join(root, path)}"`),
  );
  const folders = [...includeDirs, join(root, "lib/espalier/src"), join(root, "lib/espalier/sim")];
  const args = ["--quiet", unit, "--", "-std=gnu++17", ...flags, ...folders.map((folder) => `-I${folder}`)];
  const { failed } = await execa(venvProgram("clang-tidy"), args, { cwd: root, stdio: "inherit", reject: false });
  if (failed) process.exitCode = 1;
}

await Promise.all([
  check("library", ["lib/espalier/src/*.cpp"], ["-DESPALIER_SIM", "-Xclang", "-analyzer-opt-analyze-headers"]),
  check("bench", ["test/core/bench/*.cpp"], []),
  ...names.map((name) =>
    check(name, [`src/modules/${name}/*.cpp`, `lib/espalier/modules/${name}/*.cpp`], ["-DESPALIER_SIM"]),
  ),
]);
