// Installs this checkout's npm packages when they are missing or differ from the lock file.
import { fileURLToPath } from "node:url";
import { installPackages } from "../build/npm-packages.js";

const failure = await installPackages(fileURLToPath(new URL("../..", import.meta.url)), console.error);
if (failure) {
  console.error([`error: ${failure.problem}`, ...failure.details, `fix: ${failure.fix}`].join("\n  "));
  process.exitCode = 1;
}
