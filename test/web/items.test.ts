import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { BrowserContextOptions, Page } from "playwright-core";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { type Client, createClient } from "../../web/client/index.ts";
import { copyExample } from "../examples/examples.ts";
import { startSimulator } from "../support/simulator.ts";
import { announced, card, dragOnto, focusedName, labelsIn } from "./lists.ts";
import { button, eventually, field, newTab, reading, violationsIn, visit } from "./tabs.ts";

const phone = { viewport: { width: 360, height: 640 }, hasTouch: true, reducedMotion: "reduce" } as const;
const markup = "<img src=x onerror=a()> {0} $&";
const viewer = { username: "kid", password: "battery staple" };

let url: string;
let admin: Client;
let page: Page;

/** The irrigation controller, with one more module for what that does not have. */
function makeProject() {
  const names = ["schema.ts", "yard.cpp", "page.tsx"];
  const read = (name: string) => readFileSync(join(import.meta.dirname, "yard", name), "utf8");
  return copyExample("irrigation", Object.fromEntries(names.map((name) => [`src/modules/yard/${name}`, read(name)])));
}

beforeAll(async () => {
  ({ url } = await startSimulator(makeProject(), ["--modules", "system,auth,time,garden,yard"]));
  const { token } = await createClient({ url }).call("auth", "setup", { username: "root", password: "correct horse" });
  admin = createClient({ url, token });
  await admin.call("auth", "addUser", { ...viewer, role: "viewer" });
  await admin.update("auth", { publicState: true });
});

async function open(path: string, options: BrowserContextOptions = phone, token = admin.token) {
  const tab = await newTab(options);
  await tab.addInitScript((value) => localStorage.setItem("espalier ", value), token ?? "");
  return visit(tab, url + path);
}

const beds = [
  { id: 1, name: "Front", area: 10, key: "of front", note: "private" },
  { id: 2, name: "Back", area: 20, key: "of back" },
  { id: 3, name: markup, area: 30 },
];
const plans = [{ id: 7, name: "Morning", days: ["mon", "wed"], steps: [{ bed: 2, minutes: 5 }] }];
const probes = [
  { id: 5, name: "North" },
  { id: 2, name: "South" },
];

const stored = async () => (await admin.config("yard")).value;
const namesOf = async (collection: string) => (await stored())[collection].map(({ name }) => name);
const section = (title: string, tab = page) =>
  tab.locator("section", { has: tab.getByRole("heading", { name: title, exact: true }) });
const inside = (label: string) => page.getByRole("group", { name: label, exact: true });
const inDialog = (name: string) => page.getByRole("dialog").getByRole("button", { name, exact: true });
const lineOf = async (label: string, tab = page) => (await card(tab, label).innerText()).replace(/\s+/g, " ").trim();
const wrongField = () =>
  page
    .locator(":focus[aria-invalid=true]")
    .evaluate((box: HTMLInputElement) => [
      box.labels?.[0]?.textContent,
      box.ariaDescribedByElements?.at(-1)?.textContent,
    ]);

async function save(within = page.locator("form", { has: page.locator(".unsaved") })) {
  await within.getByRole("button", { name: /^Save/ }).click();
  await page.locator(".unsaved").waitFor({ state: "detached" });
}

test("the irrigation controller with 8 zones and 3 programs is at most three screens of a small phone", async () => {
  const pins = [4, 5, 12, 13, 14, 16, 17, 18];
  const zones = pins.map((pin, index) => ({ id: index + 1, name: `The bed by the shed no ${index + 1}`, pin }));
  const steps = zones.map(({ id }) => ({ zone: id }));
  const days = ["mon", "wed", "thu", "sat", "sun"];
  const programs = ["Morning", "Noon", "Evening"].map((name, index) => ({ id: index + 1, name, days, steps }));
  await admin.update("garden", { zones, programs, rain: { sensor: "closes", pin: 32 } });
  await admin.request("POST", "garden/programs/1/run");
  page = await open("/garden");
  await eventually(() => lineOf(zones[0].name)).toMatch(/ 10 min Running$/);
  expect(await lineOf("Noon")).toBe("Noon 06:00 · Mon, Wed, Thu, Sat, Sun");
  expect(await page.locator("h2").allTextContents()).toEqual(["Status", "Zones", "Programs", "Settings", "Runs"]);
  const { scrollWidth, scrollHeight } = await page.evaluate(() => {
    const { scrollWidth, scrollHeight } = document.documentElement;
    return { scrollWidth, scrollHeight };
  });
  expect(scrollWidth).toBe(phone.viewport.width);
  expect(scrollHeight).toBeLessThanOrEqual(3 * phone.viewport.height);
  expect(await violationsIn(page)).toEqual([]);

  await button(page, "Stop all").click();
  await eventually(() => lineOf(zones[0].name)).not.toContain("Running");
  await button(page, "Settings").click();
  await field(page, "Seasonal adjustment").fill("5");
  await button(page, "Settings").click();
  await button(page, "Save").click();
  await eventually(wrongField).toEqual(["Seasonal adjustment", expect.stringMatching(/10/)]);
});

describe("a collection", () => {
  beforeEach(async () => {
    await admin.reset("yard");
    await admin.update("yard", { beds, plans, probes });
    page = await open("/yard");
  });

  test("has one line for each item, which opens into its state, commands and settings", async () => {
    expect(await labelsIn(section("Beds"))).toEqual(["Front", "Back", markup]);
    expect([await lineOf("Front"), await lineOf("Morning")]).toEqual(["Front 0 l/min", "Morning 06:00 · Mon, Wed"]);
    await admin.request("PATCH", "yard/plans/7", { body: { first: 2 } });
    await eventually(() => lineOf("Morning")).toBe("Morning Back · 06:00 · Mon, Wed");
    await card(page, "Front").getByRole("img", { name: "Running: Off" }).waitFor();

    await card(page, "Front").press("Enter");
    await button(page, "Front: Run").click();
    await field(page, "Minutes").fill("13");
    await inDialog("Run").click();
    expect(await wrongField()).toEqual(["Minutes", "Is unlucky"]);
    await field(page, "Minutes").fill("5");
    await inDialog("Run").click();
    await inside("Front")
      .getByRole("img", { name: /^Flow over .* to 10\sl\/min/ })
      .waitFor();
    expect(await reading(page, "Last watered")).toBe("Front");
    await card(page, "Morning").click();
    expect(await violationsIn(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(phone.viewport.width);
    await card(page, "Front").click();
    expect(await lineOf("Front")).toBe("Front 10 l/min Running");

    await visit(page, url);
    const tiles = await section("Yard").locator(".tiles dl").allInnerTexts();
    expect(tiles.map((text) => text.replace(/\s+/g, " ").trim())).toEqual([
      "Front 10 l/min Running",
      "Back 0 l/min",
      `${markup} 0 l/min`,
      "North 45 %",
      "South 42 %",
    ]);
    expect(await violationsIn(page)).toEqual([]);
  });

  test("takes a new item once it has its required settings, until it is full", async () => {
    await button(page, "Add to Beds").click();
    await inDialog("Add").click();
    expect(await wrongField()).toEqual(["Area", expect.stringMatching(/fill/)]);
    await field(page, "Area").fill("1.5");
    await inDialog("Add").click();
    await eventually(wrongField).toEqual(["Area", expect.stringMatching(/whole number/)]);
    expect(await violationsIn(page)).toEqual([]);
    await field(page, "Area").fill("4");
    await field(page, "Name").fill("Front");
    await page.keyboard.press("Enter");
    await page.getByText(/^“Front \(\d+\)” was added\.$/).waitFor();
    expect(await namesOf("beds")).toEqual(["Front", "Back", markup, "Front"]);
    expect([await focusedName(page), await button(page, "Add to Beds").isDisabled()]).toEqual(["Add to Beds", true]);
  });

  test("removes an item after asking, and says who still refers to one", async () => {
    await admin.update("yard", { favourite: 1 });
    await admin.call("yard", "flush", { bed: 3 });
    for (const [label, referrer] of [
      ["Back", "Plans: Morning"],
      ["Front", "Favourite"],
    ]) {
      await card(page, label).click();
      await button(page, `Remove ${label}`).click();
      await inDialog("Remove").click();
      await page.getByRole("alert").getByText(`“${label}” is still used by “${referrer}”.`).waitFor();
      await inDialog("Cancel").click();
    }
    await card(page, markup).click();
    await button(page, `Remove ${markup}`).click();
    await page.getByRole("dialog", { name: `Remove “${markup}”?` }).waitFor();
    expect(await namesOf("beds")).toHaveLength(3);
    await inDialog("Remove").click();
    await eventually(() => focusedName(page)).toBe("Add to Beds");
    expect([await namesOf("beds"), await reading(page, "Last watered")]).toEqual([
      ["Front", "Back"],
      "Bed 3 (removed)",
    ]);
  });

  test("is reordered by keyboard, mouse and touch, and its secrets stay with their items", async () => {
    // As in Safari, where an element that is moved loses the focus.
    await page.addInitScript("delete Element.prototype.moveBefore");
    await visit(page, `${url}/yard`);
    await button(page, "Move Front").focus();
    for (const key of ["ArrowDown", "ArrowDown", "ArrowUp", "ArrowDown"]) await page.keyboard.press(key);
    expect([await focusedName(page), await announced(page)]).toEqual([
      "Move Front",
      "Front is now at position 3 of 3.",
    ]);
    await eventually(() => namesOf("beds")).toEqual(["Back", markup, "Front"]);
    await dragOnto(button(page, "Move Back"), button(page, "Move Front"), "mouse");
    await eventually(() => namesOf("beds")).toEqual([markup, "Front", "Back"]);
    await dragOnto(button(page, "Move Front"), button(page, `Move ${markup}`), "touch");
    await eventually(() => namesOf("beds")).toEqual(["Front", markup, "Back"]);
    const body = { beds: [beds[0], beds[2], beds[1]] };
    expect(await admin.request("PATCH", "config/yard?check=yes", { body })).toMatchObject({ changed: [] });
  });

  test("keeps its order when a drag is given up, and returns to it when a move fails", async () => {
    await button(page, "Move Front").hover();
    await page.mouse.down();
    await button(page, `Move ${markup}`).hover({ force: true });
    await page.locator(".carried").waitFor();
    await page.keyboard.press("Escape");
    await page.mouse.up();
    expect([await announced(page), await page.locator(".carried, .grip > span").count()]).toEqual(["", 0]);

    await page.route("**/api/config/yard", (route) => route.abort());
    await button(page, "Move Front").press("End");
    await page.getByRole("alert").getByText("The device does not answer").waitFor();
    await eventually(() => labelsIn(section("Beds"))).toEqual(["Front", "Back", markup]);
  });

  test("keeps an edit with its item while another tab reorders and removes", async () => {
    await card(page, markup).click();
    await field(page, "Area").fill("33");
    await card(page, markup).click();
    expect(await lineOf(markup)).toContain("Not saved");
    await card(page, "Back").click();
    await inside("Back").getByLabel("Limit").fill("");
    await inside("Back").getByLabel("Name").selectText();
    await page.keyboard.type("Re");
    await admin.update("yard", { beds: [beds[1], beds[0]] });
    await page.getByText(`“${markup}” was removed before your changes were saved.`).waitFor();
    await page.keyboard.type("ar");
    await save();
    expect((await stored()).beds).toMatchObject([
      { id: 2, name: "Rear", area: 20, limit: null, key: { set: true } },
      { id: 1, name: "Front", area: 10, limit: 100 },
    ]);
  });

  test("offers its labels wherever a ref is chosen, and a stale choice is refused beside its list", async () => {
    await card(page, "Morning").click();
    await button(page, "Add to Steps").click();
    const choice = field(page, "Step 2: Bed");
    expect(await choice.locator("option").allTextContents()).toEqual(["Choose…", "Front", "Back", markup]);
    await inside("Morning").getByRole("button", { name: "Save" }).click();
    expect(await wrongField()).toEqual(["Step 2: Bed", expect.stringMatching(/select/)]);
    await choice.selectOption(markup);
    await admin.request("DELETE", "yard/beds/3");
    await eventually(() => choice.locator(":checked").textContent()).toBe("Bed 3 (removed)");
    await inside("Morning").getByRole("button", { name: "Save" }).click();
    await eventually(wrongField).toEqual(["Step 2: Bed", expect.not.stringMatching(/select/)]);
    await choice.selectOption("Front");
    await button(page, "Move Step 2").press("ArrowUp");
    await save();
    expect((await stored()).plans[0].steps).toEqual([
      { bed: 1, minutes: 10 },
      { bed: 2, minutes: 5 },
    ]);

    await button(page, "Flush").click();
    await page.getByRole("dialog").getByLabel("Bed").selectOption("Back");
    await inDialog("Flush").click();
    await eventually(() => reading(page, "Last watered")).toBe("Back");
  });

  test("of short items is a table, whose edits and errors follow the ids", async () => {
    await field(page, "North: Name").fill("Shade");
    await field(page, "South: Name").fill("far too long a name");
    await button(page, "Move South").press("Home");
    await eventually(() => namesOf("probes")).toEqual(["South", "North"]);
    await section("Probes").getByRole("button", { name: "Save" }).click();
    expect(await wrongField()).toEqual(["South: Name", expect.stringMatching(/at most 12/)]);
    expect(await violationsIn(page)).toEqual([]);
    await field(page, "South: Name").fill("Sun");
    await save();
    expect((await stored()).probes).toEqual([
      { id: 2, name: "Sun" },
      { id: 5, name: "Shade" },
    ]);
    expect(await section("Probes").locator(".reading").allTextContents()).toEqual(["42\u00a0%", "45\u00a0%"]);
  });

  test("shows a viewer the settings and the commands for viewers, and a guest only the state", async () => {
    const { token } = await createClient({ url }).call("auth", "login", viewer);
    page = await open("/yard", { ...phone, colorScheme: "dark" }, token);
    await card(page, "Front").click();
    await card(page, "Morning").click();
    expect(await inside("Front").locator("dt").allTextContents()).toEqual([
      "Running",
      "Flow",
      "Peak",
      "Name",
      "Area",
      "Limit",
      "Key",
    ]);
    expect(await inside("Morning").getByRole("cell").allTextContents()).toEqual(["Back", "5"]);
    expect(await page.locator("main :is(input, select, button:not(.opener))").allTextContents()).toEqual(["Stop"]);
    expect(await violationsIn(page)).toEqual([]);

    page = await open("/yard", phone, "");
    expect(await labelsIn(page.locator("main"))).toEqual(["Bed 1", "Bed 2", "Bed 3"]);
    expect(await page.locator("main").textContent()).not.toMatch(/Front|North|Plans|Area/);
    expect(await section("Probes").getByRole("rowheader").allTextContents()).toEqual(["Probes 2", "Probes 5"]);
    expect(await violationsIn(page)).toEqual([]);
  });

  test("is there for a module's own page, with its commands", async () => {
    await visit(page, `${url}/yard/own`);
    await button(page, "Back").click();
    await page.getByRole("button", { name: "Back", pressed: true }).waitFor();
    await admin.update("yard", { beds: [beds[1], beds[0]] });
    await eventually(() => page.locator(".page button").allTextContents()).toEqual(["Back", "Front"]);
  });

  test("that outgrows the storage says so in an owner's words, and the system page shows how full that is", async () => {
    const noise = createHash("shake256", { outputLength: 12_000 }).digest("base64");
    for (let fits = 0, step = 8192; step >= 1; step /= 2) {
      const ballast = noise.slice(0, fits + step).match(/.{1,250}/g);
      fits += await admin.update("yard", { ballast }).then(
        () => step,
        () => 0,
      );
    }
    await button(page, "Add to Beds").click();
    await field(page, "Name").fill(noise.slice(-40));
    await field(page, "Area").fill("4");
    await inDialog("Add").click();
    await page.getByRole("dialog").getByText("The device has no room for this. Remove or shorten").waitFor();
    expect(await field(page, "Area").inputValue()).toBe("4");

    await visit(page, `${url}/system`);
    expect(await reading(page, "Room for settings")).toBe(" 100% used");
    expect(await violationsIn(page)).toEqual([]);
    await admin.reset("yard");
    const { used, size } = (await admin.info()).storage;
    await eventually(() => page.locator("meter").evaluate(({ value }: HTMLMeterElement) => value)).toBeCloseTo(
      used / size,
    );
  });

  test("of 40 items with 8 steps has no control until one is opened, and scrolls under a drag", async () => {
    const steps = Array(8).fill({ bed: 1, minutes: 200 });
    const many = Array.from({ length: 40 }, (_, index) => ({ id: index + 1, name: `Plan ${index + 1}`, steps }));
    await admin.update("yard", { plans: many });
    await card(page, "Plan 40").waitFor();
    expect(await section("Plans").locator("input, select").count()).toBe(0);
    await button(page, "Move Plan 1").hover();
    await page.mouse.down();
    await page.mouse.move(30, phone.viewport.height - 1);
    await eventually(() => card(page, "Plan 40").evaluate((last) => last.getBoundingClientRect().top)).toBeLessThan(
      570,
    );
    await page.mouse.up();
    await eventually(async () => (await namesOf("plans")).at(-1)).toBe("Plan 1");
  });
});
