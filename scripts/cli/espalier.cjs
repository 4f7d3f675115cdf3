#!/usr/bin/env node
// CommonJS, because a build with nothing to do is over sooner than Node has started its loader of ES modules.
const { reportNode } = require("../setup/node-version.cjs");
const { isStale, root } = require("../setup/stamp.cjs");

/** The others may well work on a Node that Vite does not. */
const NEED_VITE = ["build", "dev", "init", "sim"];

/** @returns {Promise<void>} */
async function main() {
  const [command = "", ...flags] = process.argv.slice(2);
  reportNode(NEED_VITE.includes(command) ? "error" : "warning");
  try {
    if (isStale()) await (await import("../setup/compile.js")).compile({ install: true });
  } catch (error) {
    const known = (await import("../system/file-errors.js")).explainFileError(error);
    const cause = known?.problem ?? (error instanceof Error ? error.message : error);
    const fix = known?.fix ?? `run "npm install" in ${root}`;
    console.error(`error: Espalier could not compile itself: ${cause}\n  fix: ${fix}`);
    process.exit(1);
  }
  if (process.exitCode) return;
  const dist = "../../dist";
  const answered = command === "build" && (await require(`${dist}/up-to-date.cjs`).answerIfUpToDate(flags));
  if (!answered) await import(`${dist}/cli.js`);
}

main();
