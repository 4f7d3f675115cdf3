import { chromium } from "playwright-core";
import { findChromium } from "../support/programs.js";

export function launchChromium(...flags) {
  const quiet = ["background-networking", "component-update", "sync", "quic"].map((name) => `--disable-${name}`);
  return chromium.launch({ executablePath: findChromium(), args: [...quiet, "--no-first-run", ...flags] });
}
