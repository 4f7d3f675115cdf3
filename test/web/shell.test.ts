import { once } from "node:events";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { writeFiles } from "../support/folders.ts";
import { type Garden, generateFor, startGarden } from "./garden.ts";
import { button, eventually, field, heading, link, newTab, openTab, reading, violationsIn, visit } from "./tabs.ts";

let garden: Garden;
beforeAll(async () => {
  garden = await startGarden();
});

const phone = { width: 320, height: 640 };

describe("the first load", () => {
  test.each(["/", "/garden", "/system"])("of %s takes four requests, all to the device", async (path) => {
    const page = await newTab();
    const asked: string[] = [];
    page.on("request", (request) => asked.push(request.url()));
    page.on("websocket", (socket) => asked.push(socket.url().replace("ws", "http")));
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000); // later refreshes are no part of it, however slow the machine
    await visit(page, garden.url + path);
    await page.waitForLoadState("networkidle");
    expect(asked.sort()).toEqual([path, "/texts.json", "/theme.css", "/ws"].map((name) => garden.url + name).sort());
  });
});

describe("the dashboard", () => {
  test("shows live values, and a chart that begins before the tab was opened", async () => {
    await eventually(async () => (await garden.client.info()).uptime).toBeGreaterThanOrEqual(5);
    const page = await openTab(garden.url);
    const chart = page.getByRole("img", { name: /^Flow over .+: from [\d.]+\sl\/min to/ });
    const line = await chart.locator(".line").getAttribute("d");
    expect(line?.split(",").length).toBeGreaterThanOrEqual(10);
    await chart.hover();
    await chart.getByText(/l\/min \d+:\d\d:\d\d/).waitFor();
    const first = await reading(page, "Flow");
    await eventually(() => reading(page, "Flow")).not.toBe(first);
    expect(await page.getByRole("row").allTextContents()).toEqual(["NameOpen", "NorthOn", "SouthOff"]);
    expect(await page.getByRole("heading", { level: 3 }).allTextContents()).toEqual(["Tomatoes"]);
  });
});

describe("navigation", () => {
  test("moves the focus to the new page's heading, names the tab, and follows Back", async () => {
    const page = await openTab(garden.url);
    await link(page, "Garden").press("Enter");
    expect(await page.locator("h1:focus").textContent()).toBe("Garden");
    expect(await page.title()).toBe("Garden · project");
    await page.goBack();
    await eventually(() => heading(page)).toBe("Dashboard");
    expect(await heading(await visit(page, `${garden.url}/constructor`))).toBe("Page not found");
  });

  test("on a phone is behind a button, and nothing is wider than the screen", async () => {
    const page = await openTab(garden.url, { viewport: phone });
    for (const name of ["Garden", "System", "Dashboard"]) {
      await button(page, "Menu").click();
      await link(page, name).click();
      await page.getByRole("navigation").waitFor({ state: "hidden" });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(phone.width);
    }
  });

  test("leaves out a module that did not start, which the system page lists with its settings", async () => {
    const page = await openTab(`${garden.url}/system`);
    expect(await page.getByRole("navigation").textContent()).not.toContain("Rain gauge");
    expect(await reading(page, "Chip")).toBe("Simulator");
    await page.getByText("No sensor <b>answers</b>").waitFor();
    await page.getByRole("link", { name: "Rain gauge" }).click();
    await field(page, "Pin").fill("5");
    await field(page, "Pin").press("Enter");
    await eventually(async () => (await garden.client.config("broken")).value).toEqual({ pin: 5 });
  });
});

describe("a module's page file", () => {
  test("gives the menu its entries and the dashboard its card", async () => {
    const page = await openTab(garden.url);
    await page.getByText("Last line: started").waitFor();
    expect(await button(page, "Locked").isDisabled()).toBe(true);
    expect(await link(page, "Raw").getAttribute("target")).toBe("_blank");
    await button(page, "Greet").click();
    await page.getByText("Hello <i>there</i>").waitFor();
    await page.getByText("Hello <i>there</i>").waitFor({ state: "detached" });
    await button(page, "Log (1)").click();
    await link(page, "Lines").waitFor({ state: "detached" });
  });

  test("replaces the generated page, owns its sub-routes, and saves and calls through hooks", async () => {
    const page = await openTab(`${garden.url}/log/lines/all`);
    await eventually(() => heading(page)).toBe("Log at lines/all");
    expect(await page.locator("form").count()).toBe(0);
    await button(page, "Level 0").click();
    await button(page, "Level 1").click();
    await page.getByRole("alert").getByText("log/level: must be a whole number from 0 to 1").waitFor();
    await button(page, "More").click();
    await button(page, "Log (2)").waitFor();
  });

  test("pops up on any page, and has the messages that came before its page was opened", async () => {
    const page = await openTab(`${garden.url}/system`);
    await garden.client.call("log", "add", { text: "pop" });
    await button(page, "Go").click();
    await eventually(() => heading(page)).toBe("Log at popped");
    expect(await page.getByTestId("lines").textContent()).toMatch(/^started .*pop$/);

    await garden.client.call("system", "restart");
    await eventually(() => page.getByTestId("lines").textContent()).toBe("started");
  });

  test("that throws leaves the rest of the app working", async () => {
    const page = await openTab(`${garden.url}/log/faulty`);
    await page.getByText("This part could not be shown: Error: a slip").waitFor();
    await link(page, "Lines").click();
    await page.getByTestId("lines").waitFor();
  });
});

describe("the connection", () => {
  test("shows that the device is away, keeps an edit meanwhile, and returns by itself", async () => {
    const page = await openTab(`${garden.url}/garden`);
    await field(page, "Label").fill("Kept");
    await garden.powerOff();
    await page.getByRole("status").getByText("The device does not answer. Trying again…").waitFor();
    await button(page, "Save").click();
    await page.getByRole("alert").getByText("The device does not answer").waitFor();
    await garden.powerOn();
    await page.getByText("Connected", { exact: true }).waitFor();
    await button(page, "Save").click();
    await eventually(async () => (await garden.client.config("garden")).value.label).toBe("Kept");
  });

  test("tells a fifth tab that there is no room, and lets it in when another closes", async () => {
    const tabs = await Promise.all([1, 2, 3, 4].map(() => openTab(`${garden.url}/log`)));
    const fifth = await newTab();
    await fifth.goto(garden.url);
    await fifth.getByText("Too many tabs are open").waitFor();
    await tabs[0]?.close();
    await eventually(() => heading(fifth)).toBe("Dashboard");
  });

  test.each([
    [/"schemaHash":"\w+"/, '"schemaHash":"other"', "This page was built for other firmware."],
    [/"version":"[\d.]+"/, '"version":"2.0.0"', "The device was updated."],
  ])("offers a reload when the device comes back with another %s", async (before, after, text) => {
    const page = await newTab();
    let connections = 0;
    await page.routeWebSocket("**/ws", (tab) => {
      const isUpdated = ++connections > 1;
      tab.connectToServer().onMessage((data) => tab.send(isUpdated ? String(data).replace(before, after) : data));
    });
    await visit(page, garden.url);
    expect(await button(page, "Reload").count()).toBe(0);
    await garden.client.call("system", "restart");
    await page.getByText(text).waitFor();
    await Promise.all([page.waitForEvent("load"), button(page, "Reload").click()]);
  });

  test("offers a reload when the device comes back with another app, and not with the same", async () => {
    const page = await openTab(garden.url);
    const restart = async () => {
      const asked = page.waitForResponse(`${garden.url}/`);
      await garden.client.call("system", "restart");
      return (await asked).text();
    };
    const html = await restart();
    await link(page, "System").click();
    expect(await button(page, "Reload").count()).toBe(0);
    onTestFinished(() => rmSync(join(garden.dataDir, "fs/public"), { recursive: true }));
    writeFiles(join(garden.dataDir, "fs/public"), { "index.html": html.replace("Dashboard", "Overview") });
    await restart();
    await page.getByText("The device was updated.").waitFor();
  });

  test("works from another origin once the device allows it, and not before", async () => {
    const html = await (await fetch(garden.url)).text();
    const server = createServer(({ url }, response) => {
      if (url === "/garden") response.setHeader("Content-Type", "text/html").end(html);
      else response.writeHead(404).end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const page = await newTab();
    await page.addInitScript((url) => sessionStorage.setItem("device", url), garden.url);
    await page.goto(`${origin}/garden`);
    await page.getByText("The device does not answer").waitFor();

    await garden.client.update("system", { origins: [origin] });
    for (const label of ["From afar", "Once more"]) {
      await field(page, "Label").fill(label);
      await button(page, "Save").click();
      await eventually(() => button(page, "Discard").isDisabled()).toBe(true);
      expect((await garden.client.config("garden")).value.label).toBe(label);
    }
    await field(page, "Pulse").fill("7");
    await button(page, "Save").click();
    await page.getByText(/in steps of 5/).waitFor();
  });
});

describe("uploaded files", () => {
  const german = readFileSync(join(packageRoot, "docs/texts.de.json"), "utf8");
  const upload = (files: Record<string, string | Uint8Array>) => writeFiles(join(garden.dataDir, "fs/public"), files);
  afterEach(() => rmSync(join(garden.dataDir, "fs/public"), { recursive: true, force: true }));

  test("a theme overrides the variables in light and in dark", async () => {
    upload({ "theme.css": ":root { --background: rgb(1, 2, 3) }" });
    for (const colorScheme of ["light", "dark"] as const) {
      const page = await openTab(garden.url, { colorScheme });
      expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(1, 2, 3)");
    }
  });

  test("a translation covers the app, the schema and numbers, in the browser's language", async () => {
    upload({ "texts.json": german.replace('"Actions"', '"Flow": "Durchfluss", "Actions"') });
    const page = await openTab(garden.url, { locale: "de-AT" });
    expect([await heading(page), await page.getAttribute("html", "lang")]).toEqual(["Übersicht", "de"]);
    expect(await reading(page, "Durchfluss")).toMatch(/^\d+,\d\sl\/min$/);
    expect(await heading(await openTab(garden.url, { locale: "fr" }))).toBe("Dashboard");
  });

  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${german}`)],
    ["UTF-16", Buffer.from(`\ufeff${german}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${german}`, "utf16le").swap16()],
    ["a tag in capitals", german.replace('"de"', '"DE"')],
  ])("a translation with %s reads the same", async (_, content) => {
    upload({ "texts.json": content });
    expect(await heading(await openTab(garden.url, { locale: "de" }))).toBe("Übersicht");
  });

  test.each([
    ["is no JSON", "{", /texts\.json: .*JSON/],
    ["names no language", '{"Save": "Speichern"}', /texts\.json: it must look like/],
    ["is in a legacy code page", Buffer.from(german, "latin1"), /texts\.json: .*UTF-8/],
  ])("a translation that %s is reported, and the app runs in English", async (_, content, message) => {
    upload({ "texts.json": content });
    const page = await openTab(garden.url, { locale: "de" });
    expect(await page.getByRole("alert").textContent()).toMatch(message);
    expect(await heading(page)).toBe("Dashboard");
  });

  test("the German example has every text of the app and of the built-in modules", async () => {
    const sources = ["web/app", "lib/espalier/modules"].flatMap((folder) =>
      readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
        .filter((name) => /\.tsx?$/.test(name))
        .map((name) => readFileSync(join(packageRoot, folder, name), "utf8")),
    );
    const texts = [...sources.join().matchAll(/(?:\bt\(\s*|\bbox\(| text=| title=)"([^"]+)"/g)].map(([, text]) => text);
    const { webManifest } = await generateFor(packageRoot, readdirSync(join(packageRoot, "lib/espalier/modules")));
    JSON.stringify(JSON.parse(readFileSync(webManifest, "utf8")).schema, (key, value) => {
      if (key === "title" || key === "description") texts.push(value);
      return value?.hidden ? undefined : value;
    });
    expect(texts).toEqual(expect.arrayContaining(["Save", "Download", "Factory reset"]));
    expect(texts.filter((text = "") => !(text in JSON.parse(german).de))).toEqual([]);
  });
});

test.each([
  ["a desktop in light", { colorScheme: "light" }],
  ["a phone in dark", { colorScheme: "dark", viewport: phone }],
] as const)("axe finds no violation on %s", async (_, options) => {
  await garden.client.reset("garden");
  await garden.client.update("garden", {
    baud: 115200,
    networks: [{ ssid: "a", password: "b" }],
    proxy: { host: "h" },
  });
  const page = await newTab({ ...options, reducedMotion: "reduce" });
  for (const path of ["/", "/system", "/broken"]) {
    expect(await violationsIn(await visit(page, garden.url + path)), path).toEqual([]);
  }
  await visit(page, `${garden.url}/garden`);
  if ("viewport" in options) await button(page, "Menu").click();
  await field(page, "Pressure").fill("9");
  await field(page, "Pressure").press("Enter");
  await garden.client.update("garden", { pressure: 3 });
  await button(page, "Use theirs").waitFor();
  await button(page, "Stop").press("Enter");
  await button(page, "Dismiss").waitFor();
  expect(await violationsIn(page), "a form with an error, a conflict and a notice").toEqual([]);
  for (const command of ["Water", "Drain", "Measure"]) {
    await button(page, command).press("Enter");
    await page.getByRole("dialog").waitFor();
    expect(await violationsIn(page), command).toEqual([]);
    await page.keyboard.press("Escape");
  }
});
