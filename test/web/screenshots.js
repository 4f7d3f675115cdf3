// Makes the README's picture from the starter project, running in the simulator.
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { launchChromium } from "./browser.js";

const HISTORY_SECONDS = 120;
const root = fileURLToPath(new URL("../..", import.meta.url));
const output = join(root, "docs/images/app.png");

async function shoot(browser, url, viewport, colorScheme) {
  const page = await browser.newPage({ viewport, colorScheme, locale: "en-GB" });
  await page.goto(url);
  // A font that every system has, or has a twin of, so that the picture does not depend on who makes it.
  await page.addStyleTag({ content: ":root { --font: Arial, sans-serif }" });
  await page.locator(".chart .line").waitFor();
  return `<img src="data:image/png;base64,${(await page.screenshot()).toString("base64")}">`;
}

async function compose(browser, url) {
  const desktop = await shoot(browser, url, { width: 1000, height: 640 }, "light");
  const phone = await shoot(browser, `${url}/thermostat`, { width: 340, height: 640 }, "dark");
  const page = await browser.newPage({ viewport: { width: 1368, height: 642 } });
  const style = "body { display: flex; gap: 24px; margin: 0 } img { border: 1px solid #8886; border-radius: 16px }";
  await page.setContent(`<style>${style}</style>${desktop}${phone}`);
  await page.screenshot({ path: output, omitBackground: true });
}

const browser = await launchChromium();
const dataDir = mkdtempSync(join(tmpdir(), "espalier-"));
const options = ["--port", "0", "--json", "--data-dir", dataDir, "--modules", "system,thermostat,heating,network"];
const simulator = execa(process.execPath, ["scripts/cli/espalier.cjs", "sim", ...options], {
  cwd: root,
  stderr: "inherit",
  reject: false,
});
try {
  const [line] = await Promise.race([once(simulator.stdout, "data"), simulator.then(() => [])]);
  if (!line) throw new Error("the simulator did not start");
  const { url } = JSON.parse(line);
  await fetch(`${url}/api/system/name`, { method: "POST", body: '"Living room"' });
  console.log(`Waiting ${HISTORY_SECONDS} s for the chart to fill`);
  await setTimeout(HISTORY_SECONDS * 1000);
  await compose(browser, url);
  console.log(`Wrote ${output}`);
} finally {
  simulator.kill();
  await Promise.all([simulator, browser.close()]);
  rmSync(dataDir, { recursive: true, force: true });
}
