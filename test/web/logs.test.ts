// Logs on the simulator, behind a login: in the app, the client, the command line, the console and MQTT.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { packageRoot } from "../../scripts/system/package-root.ts";
import { type Client, collectionOf, createClient, logOf } from "../../web/client/index.ts";
import { openHttp } from "../modules/console/terminals.ts";
import { patience, startBroker } from "../modules/mqtt/broker.ts";
import { espalier } from "../support/cli.ts";
import { makeFolder } from "../support/folders.ts";
import { startSimulator } from "../support/simulator.ts";
import { button, eventually, newTab, violationsIn, visit } from "./tabs.ts";

// biome-ignore lint/suspicious/noExplicitAny: this project's types are not generated
type Any = any;

let sim: Awaited<ReturnType<typeof startSimulator>>;
let admin: Client;
let viewer: Client;
let zone: number;

const call = (path: string, body: object) => admin.request<Any>("POST", path, { body });
const water = (times: number) => call("diary/water", { zone, times });
const logAt = (name: string, client = admin) => logOf(client, "diary" as never, name as never) as Any;
const rawsIn = (entries: Any[]) => entries.map(({ raw }) => raw);

beforeAll(async () => {
  sim = await startSimulator(join(packageRoot, "test/web/logbook"), ["--data-dir", makeFolder()]);
  const { url } = sim;
  admin = createClient({ url });
  const [owner, guest] = ["owner", "neighbour"].map((username) => ({ username, password: "a long password" }));
  admin = createClient({ url, token: (await call("auth/setup", owner)).token });
  await call("auth/addUser", { ...guest, role: "viewer" });
  viewer = createClient({ url, token: (await call("auth/login", guest)).token });
  zone = ((await (collectionOf(admin, "diary" as never, "zones" as never) as Any).add({ name: "Front lawn" })) as Any)
    .id;
  await call("diary/setClock", { now: Date.parse("2021-06-01T06:30:00Z") });
});
beforeEach(() => Promise.all(["runs", "notes"].map((name) => logAt(name).clear())));

describe("the app", () => {
  async function open(client: Client, log?: string) {
    const page = await newTab({ viewport: { width: 360, height: 640 }, timezoneId: "Europe/Berlin" });
    await page.addInitScript((token) => localStorage.setItem("espalier ", token), client.token as string);
    await visit(page, `${sim.url}/diary`);
    if (log) await button(page, log).click();
    return page;
  }
  const cells = (page: Page, column: number) => page.locator(`.entries td:nth-child(${column})`).allTextContents();
  const litres = async (page: Page) => (await cells(page, 3)).map(Number.parseFloat);
  const ends = async (page: Page) => (await litres(page)).filter((_, row, all) => row === 0 || row === all.length - 1);

  test("a log is one line until it is opened, and then a table as people read it", async () => {
    await water(3);
    const page = await open(admin);
    expect((await page.locator(".log").first().boundingBox())?.height).toBeLessThan(56);
    expect(
      await page.evaluate(() =>
        performance
          .getEntriesByType("resource")
          .map(({ name }) => name)
          .join(),
      ),
    ).not.toContain("diary/runs");
    await button(page, "Runs").click();
    await eventually(() => page.locator(".entries tbody tr").count()).toBe(3);
    expect(await page.locator(".entries th").allTextContents()).toEqual(["When", "Zone", "Water", "Cause"]);
    expect(await page.locator(".entries tbody tr:first-child td").allTextContents()).toEqual([
      expect.stringMatching(/^1 Jun 2021 08:3\d:\d\d$/),
      "Front lawn",
      "37.5\u00a0L",
      "By hand",
    ]);
    expect(await page.locator(".entries .table").evaluate((table) => table.scrollWidth - table.clientWidth)).toBe(0);
    expect(await violationsIn(page)).toEqual([]);
  });

  test("the newest page follows the log, an older one stays, and a clearing by another reaches it", async () => {
    await water(25);
    const page = await open(viewer, "Runs");
    await eventually(() => ends(page)).toEqual([312.5, 200]);
    await button(page, "Older").click();
    await eventually(() => ends(page)).toEqual([187.5, 75]);
    const refreshed = page.waitForResponse(/diary\/runs/);
    await water(1);
    await refreshed;
    await button(page, "Older").click();
    await eventually(() => ends(page)).toEqual([62.5, 12.5]);
    expect(await button(page, "Older").isDisabled()).toBe(true);
    await button(page, "Newer").click();
    await eventually(() => ends(page)).toEqual([187.5, 75]);
    await button(page, "Newer").click();
    await eventually(() => ends(page)).toEqual([12.5, 212.5]);
    await water(2);
    await eventually(() => ends(page)).toEqual([25, 237.5]);
    await button(page, "Older").click();
    await logAt("runs").clear();
    await page.getByText("No entries").waitFor();
    expect([await button(page, "Clear…").count(), await button(page, "Notes").count()]).toEqual([0, 0]);
  });

  test("text stays text, the download has the login, and clearing asks first", async () => {
    const text = '=1+1 <img src=x onerror="throw 1"> {0}\nGießen';
    await call("diary/note", { text });
    const page = await open(admin, "Notes");
    await eventually(() => cells(page, 2)).toEqual([text]);
    expect([...(await cells(page, 3)), ...(await cells(page, 4))]).toEqual(["15 Jan 2027, 09:00", "Mon, Fri"]);
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download CSV").click()]);
    const bytes = readFileSync(await download.path());
    expect(download.suggestedFilename()).toBe("diary-notes.csv");
    expect(bytes.toString()).toMatch(/^\ufeffseq,time,text,due,days\r\n\d+,2021-.*,"'=1\+1 <img/);
    expect(bytes).toEqual(Buffer.from(await (await logAt("notes").csv()).arrayBuffer()));

    await button(page, "Clear…").click();
    await button(page, "Cancel").click();
    expect((await logAt("notes").read()).entries).toHaveLength(1);
    await button(page, "Clear…").click();
    await button(page, "Clear").click();
    await page.getByText("No entries").waitFor();
    expect(await logAt("notes").read()).toEqual({ entries: [] });
  });

  test("the owner learns that the storage is full", async () => {
    const filler = join(sim.dataDir, "fs/filler");
    writeFileSync(filler, Buffer.alloc(2 << 20));
    await water(30);
    writeFileSync(filler, "");
    const page = await open(admin, "Runs");
    await page.getByText(/Entries lost: \d+/).waitFor();
    expect(await violationsIn(page)).toEqual([]);
  });
});

test("the client pages, hears of changes, and rejects as the device does", async () => {
  await water(120);
  const runs = logAt("runs", viewer);
  const { entries } = await runs.read();
  expect(entries).toHaveLength(100);
  expect(rawsIn((await runs.read({ before: entries[99].seq, limit: 2 })).entries)).toEqual([20, 19]);
  await expect(runs.clear()).rejects.toMatchObject({ status: 403 });
  await expect(logAt("notes", viewer).csv()).rejects.toMatchObject({ status: 403, code: "forbidden" });

  const listener = vi.fn();
  const messages = ["runs", "notes"].map((log) => ({ type: "entries", module: "diary", log }));
  runs.watch({ onMessage: (receive: Any) => messages.forEach(receive) }, listener);
  expect(listener).toHaveBeenCalledOnce();
});

test("espalier device prints a log and its CSV, and clears nothing but a log", async () => {
  const run = (...args: string[]) =>
    espalier(["device", "log", ...args, "--url", sim.url, "--token", `${admin.token}`]);
  await water(3);
  const [table, csv, wrong] = await Promise.all([
    run("Diary/runs", "--limit", "2"),
    run("/api/diary/runs", "--csv"),
    run(`diary/zones/${zone}`, "--clear"),
  ]);
  expect(table.stdout.split("\n").map((line) => line.split(/ +/).slice(2))).toEqual([
    ["zone", "litres", "cause", "raw"],
    ["1", "37.5", '"hand"', "3"],
    ["1", "25", '"program"', "2"],
  ]);
  expect(`${csv.stdout.replace(/^\ufeff/, "")}\r\n`).toBe(await (await logAt("runs").csv()).text());
  expect([wrong.exitCode, wrong.stderr]).toEqual([1, expect.stringContaining("name one of diary/runs, diary/notes")]);
  expect((await run("diary/runs", "--clear")).stdout).toBe("cleared");
  expect(await logAt("runs").read()).toEqual({ entries: [] });
});

test("the console shows an entry on each line, and clears for an administrator", async () => {
  const [own, other] = [admin, viewer].map(({ token }) => openHttp(sim, token));
  const show = async (rest: string) =>
    (await other.run(`show diary/runs ${rest}`)).lines.map((line) => JSON.parse(line));
  await water(12);
  const { entries } = await logAt("runs").read();
  expect(await show("")).toEqual(entries.slice(0, 10));
  expect(await show(`2 ${entries[2].seq}`)).toEqual(entries.slice(3, 5));
  expect((await other.run("help diary")).lines.filter((line) => /a log/.test(line))).toEqual([
    expect.stringContaining("runs"),
  ]);
  const refused = ["show diary/runs x", "show diary/runs 101", "show diary/notes", "clear diary/runs"];
  for (const [index, line] of refused.entries()) expect((await other.run(line)).status).toBe(index < 2 ? 400 : 403);
  expect((await own.run("set diary/runs 1")).status).toBe(405);
  expect((await own.run("clear diary/runs")).lines).toEqual(["ok"]);
  expect((await own.run("show diary/runs")).lines).toEqual(["no entries"]);
});

test("MQTT gets each new entry once and in order, also those from before it connected, and can read and clear", async () => {
  const broker = await startBroker();
  const listener = await broker.listen();
  await water(2);
  await call("diary/note", { text: "private" });
  await admin.request("PATCH", "config/mqtt", { body: { host: broker.host, port: broker.port, base: "b" } });
  await listener.until("b/status", "online");
  await water(40);
  const { entries } = await logAt("runs").read();
  await vi.waitUntil(() => listener.on("b/diary/runs").length >= 42, patience);
  expect(listener.on("b/diary/runs").map((text) => JSON.parse(text))).toEqual(entries.toReversed());

  const ask = (log: string, payload?: string) => listener.ask("b", `diary/${log}/set`, payload);
  expect(await ask("runs")).toEqual({ entries: entries.slice(0, 10) });
  expect(await ask("runs", `{"limit":1,"before":${entries[0].seq}}`)).toEqual({ entries: [entries[1]] });
  expect(await ask("runs", "clear")).toMatchObject({ code: "bad_value" });
  for (const payload of ["", "null"]) expect(await ask("notes", payload)).toMatchObject({ code: "forbidden" });
  expect([await ask("runs", "null"), await ask("runs")]).toEqual([{}, { entries: [] }]);
  expect(JSON.stringify(listener.messages)).not.toContain("private");
  const late = await broker.listen();
  await late.until("b/status", "online");
  expect(late.on("b/diary/runs")).toEqual([]);
  await Promise.all([listener.close(), late.close()]);
});
