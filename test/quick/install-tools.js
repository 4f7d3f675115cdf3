// Installs what the quick tests need, all of it from PyPI.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/setup/stamp.cjs";
import { installPythonPackages } from "../support/installers.js";
import { needsZig, useZig } from "./zig.js";

const zig = "ziglang==0.17.1";

/** Zig builds its C++ library at the first link, which would outlast a test's time limit. */
function linkOnce() {
  const cwd = join(root, ".pio/espalier", zig.replace("==", "-"));
  if (!existsSync(join(cwd, "probe.exe"))) console.error("Building Zig's C++ library; this takes minutes, once");
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "probe.cpp"), "#include <thread>\nint main() { std::thread([] {}).join(); }\n");
  const args = ["c++", "-pthread", "-fno-sanitize=undefined", "probe.cpp", "-o", "probe.exe"];
  const { status, stderr, error } = spawnSync("zig", args, { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`Zig cannot link a program: ${error?.message ?? stderr.slice(-4000)}`);
}

try {
  await installPythonPackages(["platformio", "scons", "littlefs-python", ...(needsZig ? [zig] : [])]);
  if (needsZig) {
    useZig();
    linkOnce();
  }
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
