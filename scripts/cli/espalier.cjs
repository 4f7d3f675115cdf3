#!/usr/bin/env node
// CommonJS, because a build with nothing to do is over sooner than Node has started its loader of ES modules.
const { isStale } = require("../setup/stamp.cjs");

/** @returns {Promise<void>} */
async function main() {
  try {
    if (isStale()) await (await import("../setup/bundle.js")).ensureBundle();
  } catch (error) {
    const known = (await import("../system/file-errors.js")).explainFileError(error);
    const cause = known?.problem ?? (error instanceof Error ? error.message : error);
    const fix = known?.fix ?? `run "npm ci" in Espalier's folder`;
    console.error(`error: Espalier could not compile itself: ${cause}\n  fix: ${fix}`);
    process.exit(1);
  }
  const dist = "../../dist";
  const [command, ...flags] = process.argv.slice(2);
  const answered = command === "build" && (await require(`${dist}/up-to-date.cjs`).answerIfUpToDate(flags));
  if (!answered) await import(`${dist}/cli.js`);
}

main();
