// Installs what the command line itself needs: a checkout's packages, or those of the project that holds the package.
import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { oneAtATime } from "../build/lock.js";
import { installPackages } from "../build/npm-packages.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const [owner = root] = root.split(`${sep}node_modules${sep}`);
const [workspaceDir = ".pio"] = process.argv.slice(2);
const failure = await oneAtATime(workspaceDir, console.log, () => installPackages(owner, console.log));
if (failure) {
  console.error([`error: ${failure.problem}`, ...failure.details, `fix: ${failure.fix}`].join("\n  "));
  process.exitCode = 1;
}
