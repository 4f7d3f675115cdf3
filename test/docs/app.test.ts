import { join } from "node:path";
import { execa } from "execa";
import { beforeAll, expect, test } from "vitest";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { copyStarter, startSimulator } from "../support/simulator.ts";
import { button, eventually, link, openTab, visit } from "../web/tabs.ts";
import { blocksOf, example } from "./blocks.ts";

let dir: string;
let url: string;

beforeAll(async () => {
  dir = copyStarter({
    "platformio.ini": `[env:test]\n${example("docs/pages.md", "ini").trim()} thermostat\n`,
    "src/main.cpp": example("docs/pages.md", "cpp"),
    "src/clock.cpp": `#include <espalier.h>\n#include <time.h>\nvoid readClock() {\n${example("docs/time.md", "cpp")}}`,
    "src/modules/thermostat/page.tsx": `import { defineFeed } from "espalier/app";
      ${example("docs/app.md", "tsx")}${example("docs/app.md", "tsx", 1)}`,
    "web/index.html": example("docs/app.md", "html").replace("/main.ts", "/both.ts"),
    "web/both.ts": 'import "./main.ts"; import("./client.ts"); import("./schemas.ts");',
    "web/main.ts": example("docs/app.md", "ts"),
    "web/client.ts": example("docs/client.md", "ts").replace("const device", "export const device"),
    "web/schemas.ts": `import { device } from "./client.ts";
      ${blocksOf("docs/client.md", "ts").at(-1)}console.log(outdated, Object.keys(schema).join());`,
    "web/public/theme.css": example("docs/app.md", "css"),
    "web/public/texts.json": example("docs/app.md", "json"),
    "tsconfig.json": JSON.stringify({
      extends: join(packageRoot, "tsconfig.json"),
      compilerOptions: { types: [] },
      include: ["web/*.ts", "src/modules/thermostat", ".pio/espalier/*.d.ts"],
    }),
  });
  ({ url } = await startSimulator(dir));
});

test("the examples of the pages on the app, the client and pages from C++ run together", async () => {
  const page = await openTab(url, { locale: "de" });
  await eventually(async () => (await page.consoleMessages()).map((line) => line.text())).toEqual(
    expect.arrayContaining(["false thermostat,system,pages", expect.stringMatching(/^online \d/)]),
  );
  await page.getByText(/^Up for \d+ s$/).waitFor();
  await button(page, "Blink twice").click();
  await page.getByText("Blinking").waitFor();
  await link(page, "Log (0)").waitFor();
  expect(await page.evaluate("getComputedStyle(document.body).getPropertyValue('--accent')")).toBe("#0b5cad");

  await visit(page, `${url}/thermostat`);
  await page.getByText(/^It is [\d.]+ °C\./).waitFor();
  await button(page, "Speichern").waitFor();
  expect(await page.getByLabel("Sollwert").first().inputValue()).toBe("22");
});

test("their TypeScript is well typed", async () => {
  const tsc = join(packageRoot, "node_modules/typescript/bin/tsc");
  const { stdout, exitCode } = await execa(process.execPath, [tsc], { cwd: dir, reject: false });
  expect([stdout, exitCode]).toEqual(["", 0]);
});
