import { createHash } from "node:crypto";
import { Resolver } from "node:dns/promises";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeFolder } from "./support/folders.ts";
import { copyStarter, startSimulator } from "./support/simulator.ts";
import { button, eventually, field, heading, link, newTab } from "./web/tabs.ts";

const owner = { username: "ada", password: "a long password" };
const asFile = (name: string, buffer: Buffer) => ({ name, buffer, mimeType: "application/octet-stream" });

test("a blank starter goes through portal, Wi-Fi, first administrator, a file and an update, and is repaired", async () => {
  const dataDir = makeFolder({ "surroundings.json": JSON.stringify({ speed: 10 }) });
  const { url, output } = await startSimulator(copyStarter(), ["--data-dir", dataDir]);
  const observed = () => JSON.parse(readFileSync(join(dataDir, "observed.json"), "utf8"));
  const page = await newTab();
  page.on("dialog", (dialog) => dialog.accept());
  const online = () => page.locator("[data-status=online]").waitFor();

  // A phone looks its probe's host up, and follows the redirect.
  await eventually(() => observed().accessPoint).toBeTruthy();
  const resolver = new Resolver();
  resolver.setServers([`127.0.0.1:${observed().ports.dns}`]);
  expect(await resolver.resolve4("probe.test")).toEqual(["127.0.0.1"]);
  await page.goto(`${url}/generate_204`);
  await eventually(() => heading(page)).toBe("Network");

  await button(page, "Scan").click();
  await button(page, "Home").click();
  await page.getByRole("dialog").locator("[type=password]").fill("correct horse");
  await button(page, "Join").click();
  await eventually(async () => (await fetch(`${url}/api/network/connection/value`)).json()).toBe("wifi");

  await page.getByRole("link", { name: "Set a password" }).click();
  await field(page, "User name").fill(owner.username);
  await field(page, "Password").fill(owner.password);
  await field(page, "Password again").fill(owner.password);
  await button(page, "Protect this device").click();
  await button(page, "Log out").waitFor();
  expect((await fetch(`${url}/api/config`)).status).toBe(401);

  await link(page, "Thermostat").click();
  await field(page, "Target").first().fill("23.5");
  await button(page, "Save").click();
  await page.getByText("23.5°").waitFor();

  await link(page, "Files").click();
  await page.locator("[type=file]").setInputFiles(asFile("notes.txt", Buffer.from("hello")));
  await button(page, "Delete notes.txt").waitFor();
  expect(readFileSync(join(dataDir, "fs/notes.txt"), "utf8")).toBe("hello");

  // The simulator runs only programs that it has been told about.
  const firmware = Buffer.concat([readFileSync(join(dataDir, "firmware")), Buffer.from("version 2")]);
  appendFileSync(join(dataDir, "programs.sha256"), `\n${createHash("sha256").update(firmware).digest("hex")}\n`);
  await link(page, "Update").click();
  await page.locator("[type=file]").setInputFiles(asFile("firmware.bin", firmware));
  await Promise.all([page.waitForEvent("load"), button(page, "Install").click()]);
  await online();
  expect([output(), readFileSync(join(dataDir, "firmware")).equals(firmware)]).toEqual([
    expect.stringContaining("Restarting"),
    true,
  ]);

  // An image that arrives damaged has replaced the old files by the time its checksum tells.
  const image = asFile("littlefs.bin", readFileSync(join(dataDir, "filesystem.bin")));
  await page.locator("[type=file]").setInputFiles(image);
  await field(page, "MD5 (optional)").fill("0".repeat(32));
  await button(page, "Install").click();
  await eventually(async () => (await fetch(url)).text()).toContain("<h1>Recovery");
  await page
    .getByText(/MD5|checksum/)
    .nth(1)
    .waitFor();

  await page.goto(url);
  await page.locator("[type=file]").setInputFiles(image);
  await field(page, "User name").fill(owner.username);
  await field(page, "Password").fill(owner.password);
  await button(page, "Upload").click();
  await online();
  await link(page, "Thermostat").click();
  await page.getByText("23.5°").waitFor();
  await eventually(() => observed().station).toBe("Home");
});
