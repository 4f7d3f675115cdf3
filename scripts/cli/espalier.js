#!/usr/bin/env node
import { ensureBundle } from "../setup/bundle.js";

try {
  await ensureBundle();
} catch (error) {
  const cause = error instanceof Error ? error.message : error;
  console.error(`error: Espalier could not compile itself: ${cause}\n  fix: run "npm ci" in Espalier's folder`);
  process.exit(1);
}
await import(new URL("../../dist/cli.js", import.meta.url).href);
